// The constants of TALE's matcher. None affects whether a match is true, only how good it is and how long it
// takes. They were chosen on the planted queries and the edited molecules of the benchmarks.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::tale {

// The search for an exact copy gives up after some tens of milliseconds, which only a hard target reaches.
inline constexpr uint64_t kExactCopySteps = 10'000'000;

// Seeds.

// With refinement at least this many nodes are important, so that a small query does not hang on one node.
inline constexpr size_t kLeastImportantNodes = 8;
// A region gets a trial for every few of its edges, within these limits. Trials take most of the time for a
// small graph, and a large noisy one needs dozens before one starts from a true pair.
inline constexpr size_t kEdgesPerSeed = 4;
inline constexpr size_t kLeastSeeds = 4;
inline constexpr size_t kMostSeeds = 32;
// A true seed shows within a few dozen pairs, because its growth closes cycles and a false one's does not.
inline constexpr size_t kTrialPairs = 24;
inline constexpr size_t kSeedsGrownInFull = 3;
// In a huge target, the less important nodes are not tried as seeds once this many pairs have been weighed.
inline constexpr size_t kMostSeedPairs = size_t{1} << 22U;

// A sketch tries so many seeds, each for so many pairs, and at least so many nodes are important to it. With
// 6 seeds of 24 nodes it misses a fifth of the contact maps that have 30% noise.
inline constexpr size_t kSketchSeeds = 16;
inline constexpr size_t kSketchTrialPairs = 16;
inline constexpr size_t kLeastSketchNodes = 48;

// Growth.

// Regrowth nearly always settles within five rounds. It also stops at a gain of one part in kNegligibleGain.
inline constexpr int kMostRegrowths = 12;
inline constexpr uint64_t kNegligibleGain = 500;
// Two hubs whose neighbours all match would cast the product of their degrees in votes.
inline constexpr size_t kMostVotesPerPair = 65536;
inline constexpr size_t kLeastVotesPerNeighbour = 16;
// A trial takes only a few of a hub's neighbours, so no more than these need an offer.
inline constexpr size_t kMostOffersPerTrialPair = 1024;
// To count kept edges, marking so many neighbours of a target node is quicker than searching among them.
inline constexpr size_t kMostNeighboursToMark = 32;
// A dense table of votes is faster, and this one takes 8 MB. A larger one is hashed.
inline constexpr size_t kMostDenseVotes = size_t{1} << 21U;
// Colouring a target costs a pass over it for each round. That does not pay if the query is a small part of
// it.
inline constexpr uint64_t kMostTargetToQueryForColours = 16;
// A node that keeps no edge gains little from its choice of partner, so it looks at no more than these.
inline constexpr size_t kPartnersForLoneNode = 64;

// Branch and bound.

// The exact search runs if the product of the node counts is at most this. It nearly always finishes within
// its steps, which take about two milliseconds.
inline constexpr size_t kMostPairsForBranching = 100;
inline constexpr int64_t kBranchingSteps = 500'000;
inline constexpr uint32_t kBranchingIterations = 5;  // of the bound, at each branch

// Graduated assignment.

// It takes time and memory for each pair of nodes: about a second and 20 MB for a million.
inline constexpr size_t kMostPairsForSoftassign = size_t{1} << 22U;
// It is not tried on small or sparse graphs, or where labels rule out most pairs. Growth seldom goes wrong
// there.
inline constexpr size_t kLeastNodesForSoftassign = 16;
inline constexpr double kLeastEdgesPerNodeForSoftassign = 1.5;
inline constexpr double kLeastShareOfPairsForSoftassign = 0.25;
// It cannot find a part of a much larger graph.
inline constexpr double kMostSizeRatioForSoftassign = 1.5;
// It is for graphs that growth has shown to be related, by keeping this share of the edges that close cycles.
// Growth keeps over 0.7 of those between noisy copies of a network.
inline constexpr double kLeastCyclesKeptForSoftassign = 0.5;

}  // namespace gm::tale
