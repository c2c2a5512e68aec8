#include "saga/rank/ranking.hpp"

#include <atomic>
#include <memory>
#include <mutex>
#include <numeric>
#include <tuple>

#include "algorithms/top_k.hpp"
#include "saga/index/filter.hpp"
#include "saga/match/matcher.hpp"

namespace gm::saga {
namespace {

// The closest matches so far, which any thread may add to or ask about.
class Ranking {
public:
    explicit Ranking(std::optional<size_t> top_k) : best_(top_k) {}

    // No match that is further than this will be kept.
    double distance_to_reach() const {
        const std::lock_guard lock(mutex_);
        const Ranked* last = best_.worst();
        return last != nullptr ? last->score.distance : kInfinity;
    }

    // The same for the graph with this key, which must beat the last row if it would lose a tie with it.
    // Negative if not even a perfect match would be kept.
    double distance_to_reach(std::string_view key, const Model& model) const {
        const std::lock_guard lock(mutex_);
        const Ranked* last = best_.worst();
        if (last == nullptr) return kInfinity;
        return last->key < key ? model.distance_below(last->score.distance) : last->score.distance;
    }

    void add(Ranked row) {
        const std::lock_guard lock(mutex_);
        best_.add(std::move(row));
    }

    // The closest first. Call it last, when no other thread is left.
    std::vector<Ranked> take() { return best_.take(); }

private:
    // A view may have two rows with one key, so the mapping settles the last ties.
    struct Closer {
        bool operator()(const Ranked& a, const Ranked& b) const {
            return std::tie(a.score.distance, a.key, a.mapping) <
                   std::tie(b.score.distance, b.key, b.mapping);
        }
    };

    mutable std::mutex mutex_;
    TopK<Ranked, Closer> best_;
};

FilteredRows<> every_row(const Segment& segment, int /*d_max*/) {
    std::vector<uint32_t> rows(segment.row_count());
    std::iota(rows.begin(), rows.end(), 0);
    return passed_rows(rows);
}

}  // namespace

SegmentFilter<> candidate_filter(const Model& model, const MonteCarlo& monte_carlo) {
    // A graph without a match of its own may still have one in a shuffle.
    if (monte_carlo.wanted()) return every_row;
    return [filter = std::make_shared<Filter>(model)](const Segment& segment, int d_max) {
        return passed_rows(filter->rows(segment, d_max));
    };
}

ClosestMatches closest_matches(const Model& model, std::optional<size_t> top_k, CandidateStream<> candidates,
                               MonteCarlo& monte_carlo, const MappingNamer& name) {
    Ranking ranking(top_k);
    std::atomic<int64_t> undecided = 0;
    PerThread<Graph> graphs;
    PerThread<Matcher> matchers;
    const auto check = [&](const Row& row, unsigned thread) {
        const double distance = ranking.distance_to_reach(row.key, model);
        if (distance < 0) return;
        Graph& graph = graphs.get(thread);
        graph.open(row.graph);
        const auto [match, optimal] = matchers.get(thread, model).match(graph, distance);
        if (match) {
            ranking.add({std::string(row.key), match->score, optimal, name(graph, match->mapping)});
        } else if (!optimal) {
            ++undecided;
        }
    };
    candidates.read_all([&](const CandidateBatch<NoBound>& batch) {
        batch.for_each([&](size_t i, unsigned thread) { check(batch[i], thread); });
        monte_carlo.add(
            batch.size(), [&](size_t i) { return batch[i].graph; }, ranking.distance_to_reach());
    });
    return {ranking.take(), undecided};
}

}  // namespace gm::saga
