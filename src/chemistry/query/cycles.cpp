#include "chemistry/query/cycles.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "query/conditions/implied.hpp"

namespace gm::chemistry {
namespace {

// Longer cycles rule out little, and are not followed, which keeps the work linear.
constexpr size_t kLongestCycle = 16;

// For each node, the size of some short cycle through it, or 0. Each node's first edge to a lesser one is
// part of a tree, and every other edge may close a cycle with the tree's path between its ends.
std::vector<size_t> cycle_sizes(const Pattern& pattern) {
    constexpr uint32_t kRoot = UINT32_MAX;
    std::vector<uint32_t> parents(pattern.nodes.size(), kRoot);
    std::vector<size_t> sizes(pattern.nodes.size());
    for (const pattern::PatternEdge& edge : pattern.edges) {
        poll_cancel();
        uint32_t lesser = std::min(edge.from, edge.to);
        uint32_t greater = std::max(edge.from, edge.to);
        if (parents[greater] == kRoot) {
            parents[greater] = lesser;
            continue;
        }
        std::vector<uint32_t> cycle;
        while (lesser != greater && parents[greater] != kRoot && cycle.size() < kLongestCycle) {
            cycle.push_back(std::exchange(greater, parents[greater]));
            if (greater < lesser) std::swap(lesser, greater);
        }
        if (lesser != greater) continue;
        cycle.push_back(lesser);
        for (const uint32_t node : cycle) {
            if (sizes[node] == 0 || sizes[node] > cycle.size()) sizes[node] = cycle.size();
        }
    }
    return sizes;
}

}  // namespace

void confine_to_rings(Pattern& pattern) {
    const std::vector<size_t> sizes = cycle_sizes(pattern);
    // All atoms get the same bound, so that atoms which were interchangeable stay so. That saves the matcher
    // more time than a tight bound for each would.
    const auto largest = static_cast<int>(std::ranges::max(sizes));
    for (size_t node = 0; node < sizes.size(); ++node) {
        Condition& atom = pattern.nodes[node].condition;
        if (sizes[node] == 0 || pattern::implied_labels(atom)) continue;
        atom = pattern::all_of({std::move(atom), within(pattern::property(key::kRingSize), {3, largest})});
    }
}

}  // namespace gm::chemistry
