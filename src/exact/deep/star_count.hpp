// Counts the ways to finish a mapping whose free nodes are one *centre* and its neighbours, where those are
// twins and the centre is next to nothing else. That is what is left of a square once a corner is assigned.
//
// Branching on the twins would intersect two neighbourhoods for each path of two edges. Instead, each choice
// of the twins adds one to each of its neighbours. A target node that reaches k then has k choices next to
// it, so with the centre there, two twins have k * (k - 1) ways.
#pragma once

#include <optional>
#include <vector>

#include "exact/deep/partial_mapping.hpp"

namespace gm::exact {

class StarCount {
public:
    StarCount(Problem& problem, const QueryShape& shape, const CandidateSpace& space,
              const PartialMapping& partial)
        : problem_(problem), shape_(shape), space_(space), partial_(partial) {}

    // Nothing unless the free nodes are such a star.
    std::optional<uint64_t> count();

private:
    Node find_centre() const;
    void tally_neighbours(Node centre);

    Problem& problem_;
    const QueryShape& shape_;
    const CandidateSpace& space_;
    const PartialMapping& partial_;
    std::vector<uint32_t> tallies_;  // by target node, and 0 for all but the tallied
    std::vector<Node> tallied_;
    size_t tallied_count_ = 0;
};

}  // namespace gm::exact
