#include <gtest/gtest.h>

#include "exact/matcher.hpp"
#include "graph/text.hpp"
#include "support/exact_engines.hpp"
#include "support/sketch.hpp"

namespace gm::exact {
namespace {

using namespace gm::test;

// The sizes lie on both sides of one machine word and of two, and the densest have too many edges for bits.
TEST(QuickSearch, AgreesWithTheDeepSearchAtTheLimitsOfBitSets) {
    constexpr uint64_t kLimit = 50;
    Random random(1);
    int matches = 0;
    for (int round = 0; round < 600 && !HasFailure(); ++round) {
        const int nodes = (round % 2 == 0 ? 63 : 127) + round % 3;
        const Shape shape{nodes, nodes + static_cast<int>(random.below(160)), 1 + round % 5};
        const Sketch sketch = random_sketch(random, shape);
        const int size = 2 + static_cast<int>(random.below(7));
        const Sketch pattern =
            random_sketch(random, {size, size + 1, shape.labels, 0, round % 7 == 0 ? 0.3 : 0});
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(pattern.graph(), true, groups);
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));

        const uint64_t expected = EngineMatcher(Engine::Deep, query).count(target, kLimit);
        Matcher matcher(query);
        EXPECT_EQ(matcher.count(target, kLimit), expected);
        const Mapping* mapping = matcher.first(target);
        ASSERT_EQ(mapping != nullptr, expected > 0);
        if (mapping == nullptr) continue;
        ++matches;
        const Oracle oracle(pattern, sketch, true, groups);
        const SketchMapping named = to_sketch_mapping(query.graph(), target, *mapping);
        EXPECT_TRUE(oracle.is_valid(named));
        EXPECT_EQ(oracle.kept_edges(named), pattern.edges.size());
    }
    EXPECT_GT(matches, 200);
}

}  // namespace
}  // namespace gm::exact
