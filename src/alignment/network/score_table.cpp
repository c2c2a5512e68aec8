#include "alignment/network/score_table.hpp"

#include <numeric>
#include <tuple>

#include "base/cancel.hpp"

namespace gm::alignment {

ScoreTable::ScoreTable(std::vector<ScoredPair> pairs, size_t our_nodes, size_t their_nodes)
    : filter_(our_nodes, their_nodes, pairs.size()), starts_(our_nodes + 1) {
    cancellable_sort(pairs, [](const ScoredPair& x, const ScoredPair& y) {
        return std::tie(x.ours, x.theirs, y.score) < std::tie(y.ours, y.theirs, x.score);
    });
    const ScoredPair* kept = nullptr;
    for (const ScoredPair& pair : pairs) {
        poll_cancel();
        if (kept != nullptr && kept->ours == pair.ours && kept->theirs == pair.theirs) {
            outscored_ += pair.score < kept->score ? 1 : 0;
            continue;
        }
        kept = &pair;
        if (pair.score == 0) continue;
        filter_.add(pair.ours, pair.theirs);
        partners_.push_back(pair.theirs);
        scores_.push_back(pair.score);
        ++starts_[pair.ours + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

}  // namespace gm::alignment
