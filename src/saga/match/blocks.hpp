// Splits a problem into blocks that can be solved one at a time.
//
// Pathways have many components. A path in only one of the graphs costs infinity and a path in neither costs
// nothing. So without direction, a match maps each query component into at most one target component, no two
// into the same, and what it does in one such block has no bearing on the others.
#pragma once

#include <span>
#include <vector>

#include "saga/match/pair_problem.hpp"

namespace gm::saga {

// Two blocks can be part of one match unless they have the same row or the same column.
struct Block {
    std::span<const Pair> pairs;
    uint32_t row;
    uint32_t column;
    Solution best;
    bool solved = false;
};

// Reorders the pairs, which the blocks then refer to.
std::vector<Block> split_into_blocks(const PairProblem& problem, std::vector<Pair>& pairs);

// The most valuable union of the blocks' best matches.
Solution join_blocks(std::span<const Block> blocks);

// The one-to-one set of pairs with the most required nodes, and then the most nodes, whatever it costs. No
// match has more. With direction, it may not be a match itself.
Solution largest_match(const PairProblem& problem, std::vector<Block> blocks);

}  // namespace gm::saga
