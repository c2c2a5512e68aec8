// The annealer's bookkeeping, and network alignment on threads. test/sql has it against brute force.
#include <gtest/gtest.h>

#include "alignment/heuristic/annealer.hpp"
#include "alignment/heuristic/crossover.hpp"
#include "alignment/network/align.hpp"
#include "graph/builder.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"

namespace gm::alignment {
namespace {

using namespace test;

struct Networks {
    Networks(Graph first, Graph second, bool directed)
        : a(std::move(first)),
          b(std::move(second)),
          ours(a, directed, {}, "a"),
          theirs(b, directed, {}, "b"),
          objective(ours, theirs, nullptr, 0.7) {}

    Graph a, b;
    WeightedEdges ours, theirs;
    NetworkObjective objective;
};

TEST(Annealer, KnowsTheGainOfEachMoveAndCrossoverNeverLoses) {
    Random random(1);
    for (int round = 0; round < rounds(100, 1000) && !HasFailure(); ++round) {
        const Shape shape = random_shape(random, 12);
        const Networks networks(random_sketch(random, shape).graph(), random_sketch(random, shape).graph(),
                                true);
        const NetworkObjective& objective = networks.objective;
        const Terrain terrain(objective);
        HeldMapping state(objective, terrain, objective.seeds());
        MoveChooser chooser(state);
        Solution best{objective.seeds()};
        for (int visit = 0; visit < 100; ++visit) {
            const auto temperature = static_cast<double>(objective.typical_gain());
            const Move move = chooser.choose(random.below(networks.a.node_count()), temperature, random);
            if (!move.is_change) continue;
            const Gain before = state.gain();
            EXPECT_EQ(state.weigh(move.ours, move.theirs), move.change);
            state.move(move.ours, move.theirs);
            EXPECT_EQ(state.gain(), before + move.change);
            EXPECT_EQ(state.gain(), objective.gain(state.mapping()));

            const Gain earlier = best.gain;
            cross_over(terrain, best, state.mapping());
            EXPECT_GE(best.gain, earlier);
            EXPECT_EQ(best.gain, objective.gain(best.mapping));
        }
    }
}

TEST(NetworksOnThreads, GiveTheSameMapping) {
    Random random(2);
    const auto scattered = [&] {
        GraphBuilder builder;
        for (int node = 0; node < 600; ++node) builder.add_node(std::to_string(node));
        for (int edge = 0; edge < 1500; ++edge) builder.add_edge(random.below(600), random.below(600));
        return builder.build(false);
    };
    Graph first = scattered();
    const Networks networks(std::move(first), scattered(), false);
    const Mapping alone = align_networks(networks.objective, 0.02, 0);
    set_max_threads(4);
    EXPECT_EQ(align_networks(networks.objective, 0.02, 0), alone);
    set_max_threads(1);
    EXPECT_GT(networks.objective.figures(alone).edge_correctness, 0.2);
}

}  // namespace
}  // namespace gm::alignment
