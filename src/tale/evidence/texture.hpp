// How alike two graphs are built, whatever their labels.
//
// Each edge is described by the degrees of its ends and the triangles that it is in. Distant proteins share
// no piece that equal labels could find, yet one fold gives much the same mix of such edges.
#pragma once

#include "graph/graph.hpp"
#include "similarity/multiset.hpp"

namespace gm::tale {

// Each thread needs its own.
class Texture {
public:
    explicit Texture(const Graph& query);

    // The descriptions that both have, over those that either has. It is above 0, and at most bound().
    double likeness(const Graph& target);
    double bound(const Graph& target) const;

private:
    uint32_t pairs_;
    similarity::Multiset ours_, theirs_;
};

}  // namespace gm::tale
