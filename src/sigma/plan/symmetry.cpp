#include "sigma/plan/symmetry.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "algorithms/peeling.hpp"
#include "base/cancel.hpp"

namespace gm::sigma {
namespace {

// A node's label and loops, then a sorted list of (what it is joined to, by which bundle).
using Signature = std::vector<std::pair<uint32_t, uint32_t>>;

// Numbers the shapes of the trees that hang from each node.
class Shapes {
public:
    Shapes(const Graph& query, const Peeling& peeling)
        : query_(query), parents_(peeling.parents), shapes_(query.node_count()) {
        for (const Node node : peeling.removed) number_shape(node);
        for (Node node = 0; node < query.node_count(); ++node) {
            if (peeling.in_core[node] != 0) number_shape(node);
        }
    }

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
    const std::vector<Node>& parents_;
    std::vector<uint32_t> shapes_;
    std::map<Signature, uint32_t> numbers_;
};

}  // namespace

Symmetry::Symmetry(const Graph& query) {
    const Peeling peeling(query);
    const Shapes shapes(query, peeling);
    cyclic.assign(peeling.in_core.begin(), peeling.in_core.end());
    std::map<Signature, Node> apart;
    std::map<Signature, Node> adjacent;
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        Signature signature = shapes.surroundings(node);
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
