#include "protein/ranking.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "protein/aligner.hpp"
#include "protein/tuning.hpp"

namespace gm::protein {
namespace {

struct Workspace {
    explicit Workspace(const Structure& query) : aligner(query) {}

    Aligner aligner;
    Structure target;
};

// One domain of a long chain has a low TM-score however well it matches. So the evidence from the contacts
// alone is used, at a discount, if that is more.
double evidence_of(double by_contacts, const Comparison& comparison) {
    const double score = by_contacts + kTmWeight * std::sqrt(comparison.tm_query * comparison.tm_target);
    return std::max((score - kScoreOfNoEvidence) / kScorePerBit, by_contacts - kContactsAloneBits);
}

}  // namespace

std::vector<Relative> best_relatives(const Structure& query, const tale::Forecaster& forecaster,
                                     tale::Limits limits, CandidateStream<tale::Forecast> candidates,
                                     const MappingNamer& name) {
    PerThread<Workspace> workspaces;
    const auto realign = [&](const tale::Aligned& row, tale::Comparison& match) -> std::any {
        auto& [aligner, target] = workspaces.get(row.thread, query);
        target.read(row.graph, "graph " + in_quotes(row.key));
        const Alignment pairs = aligner.refine(target, pairs_of(match.mapping, query, target));
        match.mapping = mapping_of(pairs, query, target);
        match.figures.evidence = evidence_of(match.figures.evidence, compare(query, target, pairs, 0));
        // Only a row that may be returned is worth the search for its very best superposition.
        if (match.figures.evidence < row.least) return {};
        return compare(query, target, pairs, kThoroughHalvings);
    };
    std::vector<Relative> relatives;
    for (tale::Ranked& row : tale::best_matches(forecaster, limits, std::move(candidates), name, realign)) {
        relatives.push_back({std::move(row.key), row.figures.evidence, std::any_cast<Comparison>(row.details),
                             std::move(row.mapping)});
    }
    return relatives;
}

}  // namespace gm::protein
