// SIGMA's filter: a lower bound on the deletions that a graph needs, from its path counts alone. It holds
// whether or not nodes that lose all their edges are kept.
//
// A *feature* is the label sequence of a path, and a graph's *shortage* of it is how many more occurrences
// the query has. Deleting an edge destroys the occurrences that run through it. So the deleted edges must
// together destroy as many of each feature as the graph is short of, which is a *multicover* problem.
//
// Take the query A-B-C-D-E, and a graph that has every kind of edge but lacks the paths A-B-C and C-D-E. No
// edge is on both, so at least two must go.
//
// The edge test always runs first. A tighter bound may follow, from multicover.hpp, grafil.hpp or
// deletion_sets.hpp.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "query/query.hpp"
#include "segment/segment.hpp"

namespace gm::sigma {

// Each starts with the Edge test, which counts the edges that are missing by their labels.
enum class Method { Multiset, Mom, Grafil, Edge };

// Raises an error that lists the names.
Method method_named(std::string_view name);

struct FilterParameters {
    uint32_t max_deletions = 1;
    Method method = Method::Multiset;
    unsigned path_length = 4;
    // After the Edge test, do what is quickest for the search as a whole: try every deletion set if they are
    // few, do nothing more if the graphs are small, and otherwise use the method.
    bool adaptive = false;
};

struct Candidate {
    uint32_t row;
    uint32_t min_deletions;
};

// The rows of a segment of graph_path_ops whose bound is within max_deletions, ascending. It starts threads.
std::vector<Candidate> filter_segment(const Query& query, const FilterParameters& parameters,
                                      const Segment& segment);

// The same for graphs that no index has seen. Each thread needs its own.
class GraphFilter {
public:
    GraphFilter(const Query& query, const FilterParameters& parameters);
    ~GraphFilter();

    std::optional<uint32_t> min_deletions(const Graph& graph);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace gm::sigma
