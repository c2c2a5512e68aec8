#include "exact/quick/order.hpp"

#include <queue>
#include <tuple>

namespace gm::exact {
namespace {

class Ordering {
public:
    Ordering(const Problem& problem, const QueryShape& shape)
        : problem_(problem),
          shape_(shape),
          query_(shape.graph()),
          tests_(problem.compatibility().joint_tests()),
          nodes_(query_.node_count()) {
        for (const JointTest& test : tests_) unplaced_in_scope_.push_back(test.scope.size());
        order_.reserve(nodes_.size());
    }

    std::vector<Node> from(Node root) {
        for (Node node = 0; node < query_.node_count(); ++node) queue(node);
        place(root);
        for (const Label anchor : problem_.compatibility().anchors()) place(query_.nodes_with(anchor).first);
        // A node is queued again whenever its priority rises, so the first of its entries is the true one.
        while (order_.size() < nodes_.size()) {
            const Node node = ~std::get<std::tuple_size_v<Priority> - 1>(queue_.top());
            queue_.pop();
            place(node);
        }
        return std::move(order_);
    }

private:
    struct State {
        uint32_t placed_neighbours = 0;
        uint32_t completed_tests = 0;
        bool is_reached = false;  // by an edge or a path from a placed node
        bool is_placed = false;
    };
    using Priority = std::tuple<bool, bool, uint32_t, uint32_t, bool, uint32_t, uint32_t, Node>;

    void queue(Node node) {
        poll_cancel();
        const State& state = nodes_[node];
        const bool may_fail = query_.degree(node) > 1 || !problem_.joint_tests_of(node).empty();
        queue_.emplace(may_fail, state.is_reached, state.placed_neighbours, state.completed_tests,
                       shape_.in_core(node), ~query_.nodes_with(query_.label(node)).size(),
                       query_.degree(node), ~node);
    }

    void place(Node node) {
        poll_cancel();
        if (std::exchange(nodes_[node].is_placed, true)) return;
        order_.push_back(node);
        for (const Node other : query_.neighbours(node)) {
            ++nodes_[other].placed_neighbours;
            nodes_[other].is_reached = true;
            if (!nodes_[other].is_placed) queue(other);
        }
        for (const uint32_t test : problem_.joint_tests_of(node)) {
            if (--unplaced_in_scope_[test] != 1) continue;
            const Node last =
                *std::ranges::find_if(tests_[test].scope, [&](Node each) { return !nodes_[each].is_placed; });
            ++nodes_[last].completed_tests;
            nodes_[last].is_reached = nodes_[last].is_reached || tests_[test].is_path;
            queue(last);
        }
    }

    const Problem& problem_;
    const QueryShape& shape_;
    const Graph& query_;
    std::span<const JointTest> tests_;
    std::vector<State> nodes_;
    std::vector<uint32_t> unplaced_in_scope_;  // by test
    std::priority_queue<Priority> queue_;
    std::vector<Node> order_;
};

}  // namespace

std::vector<Node> search_order(const Problem& problem, const QueryShape& shape, Node root) {
    return Ordering(problem, shape).from(root);
}

}  // namespace gm::exact
