// The search of the test for isomorphism, by individualisation and refinement, as in nauty and bliss.
//
// A node is *fixed* once it is alone in its cell of an equitable partition. In one graph, nodes are
// individualised until all are fixed. That is a *path*: for each step, the cell that the node came from, and
// the trace of the refinement that followed. The other graph is isomorphic if some choice of its nodes from
// the same cells gives the same traces. Three things keep the search for that choice small.
//
// 1. A refinement stops as soon as its trace differs. In a random cubic graph, that is at the first short
//    cycle.
// 2. Parts are matched for good. When a step splits a cell, its largest piece is "the rest", and the other
//    pieces are the step's *part*, which the next steps fix. Then the part is joined to each cell of the rest
//    fully or not at all, so any other match for it would leave the same rest, and the search never returns
//    to it. Ten triangles and a hexagon against twelve triangles fail at the hexagon, and no triangle is
//    tried again. The same holds for the complements, as only the sizes of cells are looked at.
// 3. If a node has failed, so will all that an automorphism maps it to. Automorphisms are found by this same
//    search, with a path from the failed node and another node of its cell in its place.
#pragma once

#include <cstdint>
#include <vector>

#include "algorithms/equitable_partition.hpp"

namespace gm::similarity {

struct Path {
    static constexpr uint32_t kNoStep = UINT32_MAX;

    struct Step {
        EquitablePartition::Cell cell;
        uint32_t parent;     // the step whose part this one lies in
        size_t first_trace;  // a step has one for each splitter
        uint64_t work;       // of this step and of all those in its part
    };

    std::vector<Step> steps;
    std::vector<uint64_t> traces;
};

// Individualises nodes until all are fixed.
Path fix_all_nodes(EquitablePartition& partition);

// Whether some choice of nodes follows the path. If so, the partition is left at its end. It must start with
// its cells in the places that the path's partition had.
bool find_path(EquitablePartition& partition, const Path& path);

}  // namespace gm::similarity
