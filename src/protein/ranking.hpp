// The relatives of a structure in a collection.
//
// TALE's ordered search makes the shortlist and aligns it by the contacts. Each of those alignments is then
// refined with the coordinates. Contacts and labels tell whether a part is shared, and the TM-score whether
// the chains have one fold as wholes, so the two together rank far better than either.
#pragma once

#include "protein/comparison.hpp"
#include "tale/rank/ranking.hpp"

namespace gm::protein {

struct Relative {
    std::string key;
    double evidence;  // in bits, as for tale::e_value()
    Comparison comparison;
    std::string mapping;  // as the caller names it
};

// Best first, with ties in order of key. The forecaster asks for evidence in order, and its query is `query`.
// Raises an error if a graph of the shortlist has no coordinates.
std::vector<Relative> best_relatives(const Structure& query, const tale::Forecaster& forecaster,
                                     tale::Limits limits, CandidateStream<tale::Forecast> candidates,
                                     const MappingNamer& name);

}  // namespace gm::protein
