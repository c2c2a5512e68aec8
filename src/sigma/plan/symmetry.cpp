#include "sigma/plan/symmetry.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {
namespace {

// Two nodes get one number if they are alike, and so are the trees that hang from them.
std::vector<uint64_t> number_shapes(const Graph& query, const Peeling& peeling) {
    // A node's label and loops, then a sorted list of (the shape of what hangs from it, by which bundle).
    using Signature = std::vector<std::pair<uint64_t, Bundle>>;
    std::map<Signature, uint64_t> numbers;
    std::vector<uint64_t> shapes(query.node_count());
    const auto number = [&](Node node) {
        poll_cancel();
        Signature signature{{query.label(node), query.loops(node)}};
        for (const Node& other : query.neighbours(node)) {
            if (peeling.parents[other] == node) signature.emplace_back(shapes[other], query.link(other));
        }
        std::sort(signature.begin() + 1, signature.end());
        shapes[node] = numbers.emplace(std::move(signature), numbers.size()).first->second;
    };
    for (const Node node : peeling.removed) number(node);
    for (Node node = 0; node < query.node_count(); ++node) {
        if (peeling.in_core[node] != 0) number(node);
    }
    return shapes;
}

}  // namespace

Symmetry::Symmetry(const Graph& query)
    : peeling(query), twins(query, number_shapes(query, peeling), peeling.parents) {}

}  // namespace gm::sigma
