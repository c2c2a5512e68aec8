#include "sigma/symmetry.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {
namespace {

// A node's label and loops, then a sorted list of (what it is joined to, by which bundle).
using Signature = std::vector<std::pair<uint32_t, uint32_t>>;

// Finds the trees by removing their nodes from the outside in, and numbers their shapes on the way.
class Peeling {
public:
    explicit Peeling(const Graph& query)
        : query_(query),
          cyclic_(query.node_count(), true),
          parents_(query.node_count(), kNoNode),
          shapes_(query.node_count()) {
        std::vector<uint32_t> degrees(query.node_count());
        std::vector<Node> queue;
        for (Node node = 0; node < query.node_count(); ++node) {
            degrees[node] = query.degree(node);
            if (degrees[node] <= 1) queue.push_back(node);
        }
        for (size_t next = 0; next < queue.size(); ++next) {
            const Node node = queue[next];
            number_shape(node);
            cyclic_[node] = false;
            for (const Node other : query.neighbours(node)) {
                if (!cyclic_[other]) continue;
                parents_[node] = other;
                if (--degrees[other] == 1) queue.push_back(other);
            }
        }
        for (Node node = 0; node < query.node_count(); ++node) {
            if (cyclic_[node]) number_shape(node);
        }
    }

    const std::vector<bool>& cyclic() const { return cyclic_; }

    // The node's shape, and the neighbours that do not hang from it.
    Signature surroundings(Node node) const {
        Signature signature{{shapes_[node], 0}};
        for (const Node& other : query_.neighbours(node)) {
            if (parents_[other] != node) signature.emplace_back(other, query_.link(other));
        }
        return signature;
    }

private:
    void number_shape(Node node) {
        poll_cancel();
        Signature signature{{query_.label(node), query_.loops(node)}};
        for (const Node& other : query_.neighbours(node)) {
            if (parents_[other] == node) signature.emplace_back(shapes_[other], query_.link(other));
        }
        std::sort(signature.begin() + 1, signature.end());
        shapes_[node] = numbers_.emplace(std::move(signature), numbers_.size()).first->second;
    }

    const Graph& query_;
    std::vector<bool> cyclic_;
    std::vector<Node> parents_;
    std::vector<uint32_t> shapes_;
    std::map<Signature, uint32_t> numbers_;
};

}  // namespace

Symmetry::Symmetry(const Graph& query) {
    const Peeling peeling(query);
    cyclic = peeling.cyclic();
    std::map<Signature, Node> apart;
    std::map<Signature, Node> adjacent;
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        Signature signature = peeling.surroundings(node);
        Node first = apart.emplace(signature, node).first->second;
        // Adjacent twins, as in a clique, have the same neighbours once each counts as its own.
        if (first == node && cyclic[node] && !query.directed()) {
            const Bundle bundle = signature.back().second;
            const auto differs = [&](const auto& entry) { return entry.second != bundle; };
            if (std::none_of(signature.begin() + 1, signature.end(), differs)) {
                signature.emplace_back(node, bundle);
                std::sort(signature.begin() + 1, signature.end());
                first = adjacent.emplace(std::move(signature), node).first->second;
            }
        }
        twin_class.push_back(first);
    }
}

}  // namespace gm::sigma
