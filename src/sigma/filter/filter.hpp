// A lower bound on the deletions that a graph needs, from its path counts alone. It holds whether or not
// nodes that lose all their edges are kept.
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
    // After the Edge test, go by what is quickest for the search as a whole: trying every set of deletions,
    // the method, or nothing more.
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
