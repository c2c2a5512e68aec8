// From a search's candidates to its best matches.
//
// A graph passes up to three rounds, each dearer than the last: its promise, read from the index; a preview,
// which grows a few short pieces; and the full alignment. Rounds that would drop nothing are skipped.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg/search/search.hpp"
#include "tale/match/plan.hpp"

namespace gm::pg {

struct TaleRow {
    std::string key;
    double score;
    uint32_t nodes;
    uint32_t edges;
    NamedMapping mapping;
};

// Best first, with ties in order of key. Without one of the limits, every candidate is aligned.
std::vector<TaleRow> best_tale_matches(Search& search, const tale::Plan& plan, const IndexKind& kind,
                                       std::optional<size_t> top_k, std::optional<size_t> max_candidates);

}  // namespace gm::pg
