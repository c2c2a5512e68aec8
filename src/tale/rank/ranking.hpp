// From a collection to its best matches.
//
// Aligning a graph takes a thousand times as long as forecasting it from an index. So:
//
//  1. Every graph gets a forecast.
//  2. Those that may hold an exact copy are tried for one, and the most promising of all make the shortlist.
//  3. The shortlist is aligned, the most promising first. A graph is skipped if its bound cannot beat
//     the k-th row so far.
//
// Step 3 skips only what could not have been returned, so the first rows are the same for any k up to
// max_candidates. Without a shortlist, all graphs go through it in the order of their bounds, and the answer
// is that of aligning every one.
#pragma once

#include <any>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "search/candidate_stream.hpp"
#include "tale/rank/forecast.hpp"

namespace gm::tale {

struct Limits {
    std::optional<size_t> top_k;
    std::optional<size_t> max_candidates;

    bool has_shortlist() const { return top_k && max_candidates; }
};

struct Ranked {
    std::string key;
    Figures figures;
    std::string mapping;  // as the caller names it
    std::any details;     // from the Realigner
};

// A row that has just been aligned.
struct Aligned {
    std::string_view key;
    const Graph& graph;
    double least;  // a match whose measure is lower will not be returned
    unsigned thread;
};

// Lets a caller who knows more of the graphs change a match and its evidence before it is ranked. Any thread
// may call it.
using Realigner = std::function<std::any(const Aligned& row, Comparison& match)>;

// Best first by the question's measure, with ties in order of key. The candidates come from the forecaster's
// filter.
std::vector<Ranked> best_matches(const Forecaster& forecaster, Limits limits,
                                 CandidateStream<Forecast> candidates, const MappingNamer& name,
                                 const Realigner& realign = {});

// How many unrelated graphs would have this much evidence, among so many.
double e_value(double evidence, uint64_t graphs);

}  // namespace gm::tale
