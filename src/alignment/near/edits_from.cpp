#include "alignment/near/edits_from.hpp"

#include <cstdlib>

#include "alignment/edit/diff.hpp"
#include "alignment/near/near_search.hpp"

namespace gm::alignment {
namespace {

// The pairs that it tries before it gives up, which take a few times as long as the general solver needs for
// most pairs of this size.
constexpr int64_t kMostNearSteps = 20000;

}  // namespace

struct EditsFrom::Searches {
    std::optional<bool> run(const Graph& smaller, const Graph& larger, uint32_t max_edits) {
        if (larger.node_count() > 128 || max_edits > kMostNearEdits ||
            std::max(smaller.edge_count(), larger.edge_count()) > kMostNearEdges)
            return std::nullopt;
        stars.read(smaller, larger);
        StepBudget budget(kMostNearSteps);
        return larger.node_count() <= 32   ? small.run(stars, max_edits, budget)
               : larger.node_count() <= 64 ? medium.run(stars, max_edits, budget)
                                           : large.run(stars, max_edits, budget);
    }

    Stars stars;
    NearSearch<32> small;
    NearSearch<64> medium;
    NearSearch<128> large;
};

EditsFrom::EditsFrom() : searches_(std::make_unique<Searches>()) {}
EditsFrom::~EditsFrom() = default;

bool EditsFrom::is_within(const Graph& other, uint32_t max_edits) {
    const GraphPair pair(*graph_, other, true);
    const int64_t more_nodes = int64_t{pair.b().node_count()} - pair.a().node_count();
    if (std::abs(more_nodes) + std::abs(int64_t{pair.b().edge_count()} - pair.a().edge_count()) > max_edits)
        return false;
    const std::optional<bool> answer = more_nodes >= 0 ? searches_->run(pair.a(), pair.b(), max_edits)
                                                       : searches_->run(pair.b(), pair.a(), max_edits);
    return answer ? *answer : within_edits(pair, max_edits);
}

}  // namespace gm::alignment
