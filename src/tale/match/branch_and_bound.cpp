#include "tale/match/branch_and_bound.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {

bool BranchAndBound::suits_pair() const {
    const uint64_t pairs = uint64_t{work_.pairing.query().node_count()} * work_.pairing.target().node_count();
    return pairs > 0 && pairs <= kMostPairsForBranching;
}

// Each next node has the most edges to those before it, so that lost edges show early.
void BranchAndBound::order_nodes() {
    const Graph& query = work_.pairing.query();
    order_ = work_.plan.order;
    std::vector<int> edges_back(order_.size());
    edges_from_.assign(order_.size() + 1, 0);
    for (size_t depth = 0; depth < order_.size(); ++depth) {
        const auto rest = std::span(order_).subspan(depth);
        std::swap(rest[0], *std::ranges::max_element(rest, {}, [&](Node node) { return edges_back[node]; }));
        for (const Node& other : query.neighbours(rest[0])) {
            if (std::ranges::find(rest, other) == rest.end()) continue;
            const auto edges = static_cast<int>(work_.pairing.query_edges(query.link(other)));
            edges_back[other] += edges;
            edges_from_[depth] += edges;
        }
    }
    for (size_t depth = order_.size(); depth-- > 0;) edges_from_[depth] += edges_from_[depth + 1];
}

void BranchAndBound::change_gains(Node ours, Node theirs, int sign) {
    const Pairing& pairing = work_.pairing;
    for (const Node& our_other : pairing.query().neighbours(ours)) {
        for (const Node& their_other : pairing.target().neighbours(theirs)) {
            gain(our_other, their_other) +=
                sign * static_cast<int>(pairing.shared_edges(pairing.query().link(our_other),
                                                             pairing.target().link(their_other)));
        }
    }
}

void BranchAndBound::search(size_t depth, int value, int free_nodes) {
    if (value > best_value_) {
        best_value_ = value;
        best_ = current_;
    }
    if (depth == order_.size() || ++steps_ > kBranchingSteps) return;
    poll_cancel();

    int bound = value + edges_from_[depth];
    int placeable = 0;
    for (const Node ours : std::span(order_).subspan(depth)) {
        int most = 0;
        for (Node theirs = 0; theirs < used_.size(); ++theirs)
            most = std::max(most, used_[theirs] == 0 ? gain(ours, theirs) : 0);
        bound += most;
        placeable += most > 0 ? 1 : 0;
    }
    bound -= std::max(0, placeable - free_nodes);

    const Node ours = order_[depth];
    for (Node theirs = 0; theirs < used_.size() && bound > best_value_; ++theirs) {
        if (used_[theirs] != 0 || gain(ours, theirs) <= 0) continue;
        used_[theirs] = 1;
        current_[ours] = theirs;
        change_gains(ours, theirs, 1);
        search(depth + 1, value + gain(ours, theirs), free_nodes - 1);
        change_gains(ours, theirs, -1);
        current_[ours] = kNoNode;
        used_[theirs] = 0;
    }
    if (bound > best_value_) search(depth + 1, value, free_nodes);
}

void BranchAndBound::improve(Mapping& mapping, uint64_t value) {
    const Pairing& pairing = work_.pairing;
    const Graph& query = pairing.query();
    used_ = work_.taken;
    gains_.assign(query.node_count() * used_.size(), INT32_MIN / 2);
    for (Node ours = 0; ours < query.node_count(); ++ours) {
        work_.for_each_free_partner(ours, [&](Node theirs) {
            gain(ours, theirs) =
                1 + static_cast<int>(pairing.shared_edges(query.loops(ours), pairing.target().loops(theirs)));
        });
    }
    order_nodes();
    current_.assign(mapping.size(), kNoNode);
    best_ = mapping;
    best_value_ = static_cast<int>(value);
    steps_ = 0;
    search(0, 0, static_cast<int>(std::ranges::count(used_, 0)));
    mapping = best_;
}

}  // namespace gm::tale
