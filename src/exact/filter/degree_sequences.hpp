// A node's *neighbourhood degree sequence* is its neighbours' degrees, greatest first. Each neighbour of a
// query node needs an image of its own with at least its degree. So a node with the sequence 4, 4, 1 can map
// to one with 5, 4, 2, 2, and not to one with 9, 3, 3, 3. The same holds in every relation of relations.hpp.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "base/bit_set.hpp"
#include "exact/problem/problem.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

class DegreeSequences {
public:
    // The relation must be symmetric.
    DegreeSequences(Problem& problem, const BitMatrix& relation, uint32_t nodes)
        : degrees_(nodes), sequences_(size_t{nodes} * kDegreeSequenceLength) {
        std::vector<Node> by_degree(nodes);
        std::iota(by_degree.begin(), by_degree.end(), 0);
        for (Node node = 0; node < nodes; ++node) degrees_[node] = relation[node].count();
        cancellable_sort(by_degree, [&](Node a, Node b) { return degrees_[a] > degrees_[b]; });
        // Handing out the degrees in that order leaves every sequence sorted.
        std::vector<uint32_t> lengths(nodes);
        for (const Node node : by_degree) {
            problem.spend(degrees_[node] / 2 + 1);
            relation[node].for_each([&](Node other) {
                if (lengths[other] < kDegreeSequenceLength)
                    sequences_[other * kDegreeSequenceLength + lengths[other]++] = degrees_[node];
            });
        }
    }

    bool fits(Node node, const DegreeSequences& target, Node image) const {
        const uint32_t* ours = &sequences_[node * kDegreeSequenceLength];
        const uint32_t* theirs = &target.sequences_[image * kDegreeSequenceLength];
        const size_t length = std::min<size_t>(degrees_[node], kDegreeSequenceLength);
        return degrees_[node] <= target.degrees_[image] &&
               std::equal(ours, ours + length, theirs, std::less_equal<>());
    }

private:
    std::vector<uint32_t> degrees_;
    std::vector<uint32_t> sequences_;  // the start of each node's
};

}  // namespace gm::exact
