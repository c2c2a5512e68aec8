#include "protein/comparison.hpp"

#include <algorithm>

namespace gm::protein {

Comparison compare(const Structure& query, const Structure& target, const Alignment& pairs, int halvings) {
    const PairedPoints points(query, target, pairs);
    const Fit by_query = points.best_fit(tm_scale(query.size()), halvings);
    const Fit by_target = points.best_fit(tm_scale(target.size()), halvings);
    const auto identical = std::ranges::count_if(pairs, [&](Places pair) {
        const char ours = query.amino_acid(pair.ours);
        return ours != 'X' && ours == target.amino_acid(pair.theirs);
    });
    return {.tm_query = by_query.score / query.size(),
            .tm_target = by_target.score / target.size(),
            .rmsd = points.rmsd(),
            .aligned = static_cast<uint32_t>(pairs.size()),
            .identity = static_cast<double>(identical) / static_cast<double>(pairs.size()),
            .motion = by_query.motion};
}

}  // namespace gm::protein
