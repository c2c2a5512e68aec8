// The constants of the alignment's searches. None affects whether a bound is true, only how good a mapping is
// and how long it takes. They were chosen on samples of the molecules in the benchmarks.
//
// A step is about one look at a candidate, a link or an edge, which takes a few nanoseconds. Gains and
// temperatures are given as multiples of Objective::typical_gain().
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::alignment {

// The relaxation.

// Strides above 2 overshoot, which at first is the quickest way out of the many ties of an even split.
inline constexpr double kFirstStride = 2.5;
inline constexpr double kLastStride = 0.5;
inline constexpr double kFirstStrideInDive = 2;
inline constexpr double kLastStrideInDive = 0.7;
// Aiming a little below what is wanted keeps the last steps from dwindling. A gap is capped because a wide
// one more often means a poor mapping than a poor bound.
inline constexpr double kAimBelow = 0.05;
inline constexpr double kWidestGap = 1.5;
// A look at all candidates costs about as much as an iteration.
inline constexpr uint32_t kIterationsPerSweep = 4;
// Levelling saves a quarter of the steps on molecules. On a very small problem it costs more than it saves.
inline constexpr size_t kLeastLinksToLevel = 450;
inline constexpr int64_t kLevellingDivisor = 4;
// In a dive it is better to branch than to go on, once so many iterations close less than this share of the
// gap.
inline constexpr uint32_t kIterationsPerCheck = 5;
inline constexpr double kLeastProgress = 0.15;

// The rounds of the exact search.

inline constexpr double kFirstIterationsPerNode = 0.55;
inline constexpr double kGrowthPerRound = 3;
// A dive may take so many times the steps that the round's tightening took.
inline constexpr int64_t kDiveToTightening = 30;
// A limited search is not begun unless its steps would last for this many passes over the problem.
inline constexpr int64_t kLeastPasses = 100;
// The levels of a dive may together be so many times as large as the largest problem that is begun.
inline constexpr size_t kLevelsHeld = 4;
// What a candidate or a link takes, with room for vectors that have grown.
inline constexpr size_t kBytesPerElement = 64;

// Annealing.

inline constexpr double kHot = 0.48;
inline constexpr double kCold = 0.22;
// These are steps for each pair of the nodes that are to move.
inline constexpr double kPolishSteps = 6;       // in a round of the exact search
inline constexpr double kStepsPerRun = 150;     // many short runs beat one long one
inline constexpr double kHeuristicSteps = 900;  // all runs together
// So much is spent whatever the budget, which takes about a tenth of a second.
inline constexpr int64_t kStepsGivenFree = 16'000'000;
// So much is the most where the budget has no limit.
inline constexpr int64_t kMostHeuristicSteps = 200'000'000;
// In a larger graph only the nodes near a difference move. Moving all would melt what is already right.
inline constexpr size_t kMostNodesToMoveAll = 100;

// The bound by stars is given up where the stars without an equal would take over some tens of milliseconds.
inline constexpr size_t kMostStarPairs = 40'000;
inline constexpr size_t kMostStarEdges = 8'000'000;

// Induced subgraphs.

inline constexpr int64_t kStepsForInducedStart = 2'000'000;
// A deep search of a large graph with many labels holds classes for every level. These take 80 MB.
inline constexpr size_t kMostClassesHeld = 4'000'000;

// Growth.

// Nodes are compared by their surroundings up to so many steps away.
inline constexpr int kColourRounds = 6;
// Two nodes with up to so many pairs of free neighbours offer them all.
inline constexpr size_t kMostOffersInFull = 64;

}  // namespace gm::alignment
