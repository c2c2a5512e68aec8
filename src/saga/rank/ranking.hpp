// From a collection to its closest matches.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "saga/model/model.hpp"
#include "saga/rank/monte_carlo.hpp"
#include "search/candidate_stream.hpp"

namespace gm::saga {

struct Ranked {
    std::string key;
    Score score;
    bool optimal;
    std::string mapping;  // as the caller names it
};

struct ClosestMatches {
    std::vector<Ranked> rows;  // by distance, and then by key
    int64_t undecided = 0;     // graphs in which the steps ran out before any match was found
};

// The filter for a fragment index. Both arguments must outlive it.
SegmentFilter<> candidate_filter(const Model& model, const MonteCarlo& monte_carlo);

// It also gives every graph to `monte_carlo`.
ClosestMatches closest_matches(const Model& model, std::optional<size_t> top_k, CandidateStream<> candidates,
                               MonteCarlo& monte_carlo, const MappingNamer& name);

}  // namespace gm::saga
