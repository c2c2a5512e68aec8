// The textbook pieces that several searches share, against plain ways to the same answers.
#include <gtest/gtest.h>

#include <random>

#include "algorithms/top_k.hpp"

namespace gm {
namespace {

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

}  // namespace
}  // namespace gm
