// The textbook pieces that several searches share, against plain ways to the same answers.
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

#include "algorithms/bipartite_matching.hpp"
#include "algorithms/by_key.hpp"
#include "algorithms/min_cost_matching.hpp"
#include "algorithms/top_k.hpp"
#include "algorithms/twins.hpp"
#include "graph/text.hpp"
#include "support/sketch.hpp"

namespace gm {
namespace {

bool swapping_changes_nothing(const Graph& graph, Node a, Node b) {
    const auto swapped = [&](Node node) { return node == a ? b : node == b ? a : node; };
    const std::vector<Edge> edges = graph.edges();
    const auto is_kept = [&](const Edge& edge) {
        const Node source = swapped(edge.source);
        const Node target = swapped(edge.target);
        return std::ranges::count(edges, Edge{source, target, edge.label}) > 0 ||
               (!graph.directed() && std::ranges::count(edges, Edge{target, source, edge.label}) > 0);
    };
    return graph.label(a) == graph.label(b) && std::ranges::all_of(edges, is_kept);
}

TEST(Twins, AreTheNodesThatCanBeSwapped) {
    Random random(1);
    int adjacent = 0;
    for (int round = 0; round < 3000 && !HasFailure(); ++round) {
        const Graph graph = test::random_sketch(random, test::random_shape(random, 6)).graph();
        const Twins twins(graph);
        for (Node a = 0; a < graph.node_count(); ++a) {
            std::set<Node> expected;
            for (Node b = 0; b < graph.node_count(); ++b) {
                if (swapping_changes_nothing(graph, a, b)) expected.insert(b);
            }
            std::set<Node> ring;
            for (Node b = a; ring.insert(b).second;) b = twins.next(b);
            EXPECT_EQ(ring, expected) << print_graph(graph);
            EXPECT_EQ(twins.class_of(a), *expected.begin()) << print_graph(graph);
            adjacent += graph.adjacent(a, twins.next(a)) ? 1 : 0;
        }
    }
    EXPECT_GT(adjacent, 20);
}

TEST(TopK, KeepsTheStartOfAStableSort) {
    using Item = std::pair<int, int>;  // a score, and the order of arrival
    const auto higher = [](const Item& a, const Item& b) { return a.first > b.first; };
    std::mt19937 random(1);
    for (const std::optional<size_t> k : {std::optional<size_t>(), {0}, {1}, {7}, {100}}) {
        TopK<Item, decltype(higher)> best(k, higher);
        std::vector<Item> expected;
        for (int arrival = 0; arrival < 60; ++arrival) {
            const Item item{random() % 5, arrival};
            best.add(item);
            expected.push_back(item);
            std::ranges::stable_sort(expected, higher);
            expected.resize(std::min(expected.size(), k.value_or(SIZE_MAX)));
            ASSERT_EQ(best.worst() != nullptr, !expected.empty() && expected.size() == k);
            ASSERT_TRUE(best.worst() == nullptr || *best.worst() == expected.back());
        }
        EXPECT_EQ(best.take(), expected);
        EXPECT_EQ(best.size(), 0U);
    }
}

TEST(ByKey, IsAStableSortInByteOrder) {
    std::mt19937 random(2);
    for (int round = 0; round < 200; ++round) {
        // A common prefix, keys that agree in more than eight further bytes, and bytes above 127.
        const std::string prefix(random() % 3 * 5, 'p');
        std::vector<std::pair<std::string, int>> expected;
        ByKey<int> results;
        for (int number = 0; number < round % 50; ++number) {
            std::string key = prefix;
            for (size_t parts = random() % 4; parts > 0; --parts)
                key += std::array{"a", "b", "\xC3\xA9", "123456789"}[random() % 4];
            results.add(key, number);
            expected.emplace_back(key, number);
        }
        std::ranges::sort(expected);
        std::vector<std::pair<std::string, int>> found;
        results.for_each([&](std::string_view key, int number) { found.emplace_back(key, number); });
        ASSERT_EQ(found, expected);
    }
}

constexpr uint32_t kSide = 6;
// By row and column. Nothing where there is no edge.
using Costs = std::array<std::array<std::optional<int64_t>, kSide>, kSide>;

Costs random_costs(std::mt19937& random, int least) {
    Costs costs;
    const unsigned density = 2 + random() % 4;
    for (auto& row : costs) {
        for (std::optional<int64_t>& cost : row) {
            if (random() % 6 < density) cost = least + static_cast<int>(random() % 6);
        }
    }
    return costs;
}

// The least cost at which the first `rows` rows can each have a column.
std::optional<int64_t> cheapest(const Costs& costs, uint32_t rows) {
    std::array<uint32_t, kSide> columns{};
    std::iota(columns.begin(), columns.end(), 0);
    std::optional<int64_t> least;
    do {
        int64_t total = 0;
        uint32_t row = 0;
        for (; row < rows && costs[row][columns[row]]; ++row) total += costs[row][columns[row]].value_or(0);
        if (row == rows) least = std::min(least.value_or(total), total);
    } while (std::ranges::next_permutation(columns).found);
    return least;
}

TEST(BipartiteMatching, AgreesWithBruteForceAndExplainsAFailure) {
    std::mt19937 random(3);
    BipartiteMatching matching;
    for (int round = 0; round < 200; ++round) {
        const Costs costs = random_costs(random, 0);
        const auto list = [&](uint32_t row, auto offer) {
            for (uint32_t column = 0; column < kSide; ++column) {
                if (costs[row][column] && offer(column)) return;
            }
        };
        matching.reset(kSide, kSide);
        uint32_t rows = 0;
        while (rows < kSide && matching.augment(rows, list)) ++rows;
        for (uint32_t row = 0; row < rows; ++row) {
            ASSERT_TRUE(costs[row][matching.column_of(row)]);
            ASSERT_EQ(matching.row_of(matching.column_of(row)), row);
        }
        if (rows == kSide) continue;
        ASSERT_FALSE(cheapest(costs, rows + 1));
        std::set<uint32_t> columns;
        for (const uint32_t row : matching.reached()) {
            list(row, [&](uint32_t column) {
                columns.insert(column);
                return false;
            });
        }
        ASSERT_LT(columns.size(), matching.reached().size());
    }
}

TEST(MinCostMatching, IsTheCheapestAfterEachRow) {
    std::mt19937 random(4);
    MinCostMatching matching;
    for (int round = 0; round < 200; ++round) {
        const bool negative = round % 2 == 0;
        const Costs costs = random_costs(random, negative ? -3 : 0);
        const auto list = [&](uint32_t row, auto offer) {
            for (uint32_t column = 0; column < kSide; ++column) {
                if (const std::optional<int64_t> cost = costs[row][column]) offer(column, *cost);
            }
        };
        matching.reset(kSide);
        int64_t total = 0;
        for (uint32_t row = 0; row < kSide; ++row) {
            std::optional<int64_t> rise = 0;
            if (!negative && costs[row][row] == 0 && matching.is_free(row)) {
                matching.add_row_at(row);
            } else {
                rise = matching.add_row(list);
            }
            ASSERT_EQ(rise ? std::optional(total += *rise) : std::nullopt, cheapest(costs, row + 1));
            if (!rise) break;
            int64_t held = 0;
            for (uint32_t each = 0; each <= row; ++each)
                held += costs[each][matching.column_of(each)].value_or(1000);
            ASSERT_EQ(held, total);
        }
    }
}

}  // namespace
}  // namespace gm
