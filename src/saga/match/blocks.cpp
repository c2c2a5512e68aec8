#include "saga/match/blocks.hpp"

#include <algorithm>
#include <utility>

#include "algorithms/weighted_matching.hpp"
#include "base/disjoint_sets.hpp"

namespace gm::saga {
namespace {

// At this weight, heaviest_matching() keeps every digit of a value.
constexpr double kHeaviest = 1e7;

// Tells a pair's block by the components of both graphs, whatever the direction. The target's nodes are
// numbered after the query's.
class BlockFinder {
public:
    BlockFinder(const PairProblem& problem, std::span<const Pair> pairs)
        : problem_(problem), offset_(problem.query_topology().node_count()) {
        sets_.reset(offset_ + problem.target_topology().node_count());
        // With w_e = 0 there are no penalties. Each pair is then a block, and joining them solves the
        // problem.
        if (problem.model().parameters().w_e == 0) return;
        add(problem.query_topology(), 0);
        add(problem.target_topology(), offset_);
        // With direction, two nodes of one component may have no path between them, and then their partners
        // may lie in different components. So components that any pair joins stay together.
        if (!problem.directed()) return;
        for (const Pair& pair : pairs) {
            poll_cancel();
            sets_.join(pair.query, offset_ + problem.target_node(pair.target));
        }
    }

    std::pair<uint32_t, uint32_t> of(const Pair& pair) {
        return {sets_.find(pair.query), sets_.find(offset_ + problem_.target_node(pair.target))};
    }

private:
    void add(const Topology& graph, uint32_t offset) {
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            for (const Node other : graph.successors(node)) sets_.join(offset + node, offset + other);
        }
    }

    const PairProblem& problem_;
    uint32_t offset_;
    DisjointSets sets_;
};

}  // namespace

std::vector<Block> split_into_blocks(const PairProblem& problem, std::vector<Pair>& pairs) {
    BlockFinder components(problem, pairs);
    const auto by_block = [&](const Pair& a, const Pair& b) {
        poll_cancel();
        return components.of(a) < components.of(b);
    };
    if (!std::is_sorted(pairs.begin(), pairs.end(), by_block))
        std::stable_sort(pairs.begin(), pairs.end(), by_block);

    std::vector<Block> blocks;
    for (auto first = pairs.begin(); first != pairs.end();) {
        const auto last = std::upper_bound(first, pairs.end(), *first, by_block);
        const auto [row, column] = components.of(*first);
        blocks.push_back({{first, last}, row, column, {}});
        first = last;
    }
    return blocks;
}

Solution join_blocks(std::span<const Block> blocks) {
    if (blocks.size() == 1) return blocks[0].best;
    double most = 0;
    for (const Block& block : blocks) most = std::max(most, block.best.value);
    std::vector<WeightedPair> choices;
    for (const Block& block : blocks) {
        if (block.best.value > 0)
            choices.push_back({block.row, block.column, block.best.value / most * kHeaviest});
    }
    Solution joined;
    for (const WeightedPair& choice : heaviest_matching(std::move(choices))) {
        const Block& block = *std::partition_point(blocks.begin(), blocks.end(), [&](const Block& each) {
            return std::pair(each.row, each.column) < std::pair(choice.ours, choice.theirs);
        });
        joined.pairs.insert(joined.pairs.end(), block.best.pairs.begin(), block.best.pairs.end());
        joined.value += block.best.value;
    }
    return joined;
}

Solution largest_match(const PairProblem& problem, std::vector<Block> blocks) {
    const double optional_weight = 1 / static_cast<double>(problem.paired_nodes().size() + 1);
    for (Block& block : blocks) {
        std::vector<WeightedPair> choices;
        choices.reserve(block.pairs.size());
        for (const Pair& pair : block.pairs)
            choices.push_back(
                {pair.query, pair.target, problem.is_required(pair.query) ? 1 : optional_weight});
        block.best = {};
        for (const WeightedPair& choice : heaviest_matching(std::move(choices))) {
            block.best.pairs.push_back({choice.ours, choice.theirs, choice.weight});
            block.best.value += choice.weight;
        }
    }
    return join_blocks(blocks);
}

}  // namespace gm::saga
