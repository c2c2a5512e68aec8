// The stream of candidates, and SAGA's ranking over it. TALE's is in tale_search_test.cpp.
#include <gtest/gtest.h>

#include <climits>
#include <set>

#include "saga/index/index.hpp"
#include "saga/match/matcher.hpp"
#include "saga/rank/ranking.hpp"
#include "support/memory_store.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"

namespace gm::test {
namespace {

// Rows with random bounds, of which the last few are in no index and some are hidden.
struct BoundedRows {
    static constexpr uint32_t kRows = 200, kIndexed = 190;

    explicit BoundedRows(int seed) : graphs(kRows) {
        Random random(seed);
        for (uint32_t row = 0; row < kRows; ++row) {
            bounds.push_back(static_cast<int>(random.below(50)));
            hidden.push_back(random.chance(0.2));
        }
        store.emplace(graphs, hidden);
    }

    CandidateStream<int> stream() {
        return store->filter<int>(*saga::make_index_builder(1), 1, kIndexed, [&](const Segment&, int) {
            FilteredRows<int> rows;
            for (uint32_t row = 0; row < kIndexed; ++row) rows.passed.push_back({row, bounds[row]});
            return rows;
        });
    }

    // Checks that no row comes twice, and that each has its own bound.
    CandidateStream<int>::Visitor visitor() {
        return [this](const CandidateBatch<int>& batch) {
            batch.for_each([&](size_t i, unsigned) {
                const uint32_t row = std::stoul(std::string(batch[i].key));
                EXPECT_TRUE(seen.insert(row).second);
                EXPECT_EQ(batch[i].bound != nullptr ? *batch[i].bound : -1,
                          row < kIndexed ? bounds[row] : -1);
            });
        };
    }

    // The visible rows that have no bound, or one below `limit`.
    std::set<uint32_t> below(int limit) const {
        std::set<uint32_t> rows;
        for (uint32_t row = 0; row < kRows; ++row) {
            if (!hidden[row] && (row >= kIndexed || bounds[row] < limit)) rows.insert(row);
        }
        return rows;
    }

    std::vector<Graph> graphs;
    std::vector<int> bounds;
    std::vector<bool> hidden;
    std::optional<MemoryStore> store;
    std::set<uint32_t> seen;
};

TEST(CandidateStream, ReadsEachWantedRowOnce) {
    BoundedRows rows(1);
    CandidateStream<int> stream = rows.stream();
    for (const int limit : {0, 10, 10, 30}) {
        stream.read_if([&](int bound) { return bound < limit; }, rows.visitor());
        EXPECT_EQ(rows.seen, rows.below(limit));
        EXPECT_EQ(stream.listed().size(), BoundedRows::kIndexed);
    }
    stream.read_all(rows.visitor());
    EXPECT_EQ(rows.seen, rows.below(INT_MAX));
}

TEST(CandidateStream, BestFirstReadsAllThatMayCountAndFewOthers) {
    for (int limit = 0; limit <= 50; ++limit) {
        SCOPED_TRACE(limit);
        BoundedRows rows(limit);
        constexpr size_t kFirstRound = 4;
        const auto may_count = [&](int bound) { return bound < limit; };
        rows.stream().read_best_first(kFirstRound, std::less<>(), may_count, rows.visitor());
        EXPECT_TRUE(std::ranges::includes(rows.seen, rows.below(limit)));
        // The rounds double, so the last is about as long as all before it.
        const size_t needed = std::ranges::count_if(rows.bounds, may_count);
        EXPECT_LE(rows.seen.size(), rows.below(0).size() + 2 * needed + kFirstRound);
    }
}

TEST(SagaRankingOnThreads, IsTheMatchOfEachGraphSorted) {
    using Line = std::tuple<double, std::string, std::string>;
    size_t matches = 0;
    for (int seed = 0; seed < rounds(30, 150); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Query query(random_sketch(random, {.nodes = 6, .edges = 8, .labels = 6}).graph(), true,
                          random_groups(random));
        const saga::Model model(query, {});
        std::vector<Graph> graphs;
        std::vector<Line> expected;
        for (int row = 0; row < 150; ++row) {
            const int nodes = 2 + static_cast<int>(random.below(8));
            graphs.push_back(
                random_sketch(random, {.nodes = nodes, .edges = nodes + 2, .labels = 8}).graph());
            if (const auto match = saga::Matcher(model).match(graphs.back()).match)
                expected.emplace_back(match->score.distance, std::to_string(row),
                                      partner_numbers(graphs.back(), match->mapping));
        }
        std::ranges::sort(expected);
        matches += expected.size();
        const std::optional<size_t> top_k =
            seed % 4 == 0 ? std::nullopt : std::optional<size_t>(seed % 7 + 1);
        expected.resize(std::min(expected.size(), top_k.value_or(SIZE_MAX)));

        set_max_threads(1 + seed % 3);
        saga::MonteCarlo none(model, {});
        MemoryStore store(graphs);
        const int d_max = model.d_max();
        const auto candidates = [&] {
            return store.filter(*saga::make_index_builder(d_max), d_max, 140,
                                saga::candidate_filter(model, none));
        };
        const saga::ClosestMatches closest =
            saga::closest_matches(model, top_k, candidates(), none, partner_numbers);
        set_max_threads(1);
        std::vector<Line> found;
        for (const saga::Ranked& row : closest.rows)
            found.emplace_back(row.score.distance, row.key, row.mapping);
        EXPECT_EQ(found, expected);
    }
    EXPECT_GT(matches, 300);
}

}  // namespace
}  // namespace gm::test
