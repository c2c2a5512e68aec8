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

// How a link's gain is split at the start. An end whose two nodes have this many edges together gets all of
// it, if the other end is a pair of leaves.
inline constexpr int64_t kEdgesForFullShare = 6;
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
// On a hard pair, tightening for longer is better than branching early. So in a dive with more iterations,
// the share of the gap that must be closed is at most this, divided by their number.
inline constexpr double kPatience = 2;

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

// Fewer votes than a node has neighbours make its moves look worse than they are, so only hubs are cut short.
inline constexpr size_t kMostVotesOfOneNode = 256;
inline constexpr size_t kMostLikelyPartners = 512;
// The chance that a visit also weighs a node drawn from all of b.
inline constexpr double kAnywhere = 0.5;
inline constexpr uint32_t kTurnsPerVisitWhenFull = 200;
// A batch is a small part of the nodes, or its moves would often spoil each other.
inline constexpr size_t kBatchesPerSweep = 16;
inline constexpr size_t kSmallestBatch = 32;
inline constexpr size_t kLargestBatch = 256;
// The temperatures for edits and common subgraphs.
inline constexpr double kHot = 0.46;
inline constexpr double kCold = 0.25;
// The length of an annealing, in steps for each pair of the nodes that are to move.
inline constexpr double kPolishSteps = 10;         // in a round of the exact search
inline constexpr double kStepsPerRun = 300;        // many short runs beat one long one
inline constexpr double kStepsOfLongRun = 30'000;  // for a small pair that is too dense for the exact search
// A run may end in a poor arrangement, and a larger graph has more of those. So it gets more runs.
inline constexpr size_t kNodesPerRun = 14;
inline constexpr size_t kLeastRuns = 2;
// The heuristics get this many steps whatever the budget. They take about a tenth of a second.
inline constexpr int64_t kStepsGivenFree = 16'000'000;
// The most steps that the heuristics get if the budget has no limit.
inline constexpr int64_t kMostHeuristicSteps = 200'000'000;
// In graphs that do not fit in the processor's cache, a step takes up to four times as long, and is counted
// as that many.
inline constexpr size_t kEdgesInCache = 100'000;
inline constexpr size_t kMostSlowness = 4;
// In a larger graph only the nodes near a difference move. Random moves of the others would spoil pairs that
// are already right.
inline constexpr size_t kMostNodesToMoveAll = 100;

// Beyond these sizes, the best assignment of the stars that have no equal would take over some tens of
// milliseconds. The bound then only counts those stars.
inline constexpr size_t kMostStarPairs = 40'000;
inline constexpr size_t kMostStarEdges = 8'000'000;

// Induced subgraphs.

inline constexpr int64_t kStepsForInducedStart = 2'000'000;
// A deep search of a large graph with many labels holds classes for every level. These take 80 MB.
inline constexpr size_t kMostClassesHeld = 4'000'000;

// Graduated assignment.

// The weight of a kept edge rises from the first to the last over the rounds. A higher start or fewer rounds
// of balancing freeze the large clusters of a network in the wrong places.
inline constexpr int64_t kSoftassignRounds = 30;
inline constexpr int64_t kBalancingRounds = 10;
inline constexpr double kFirstEdgeWeight = 1.4;
inline constexpr double kLastEdgeWeight = 14;

// Networks. These were chosen on interaction networks and connectomes.

// The long cooling takes so many steps for each node and edge of the smaller graph, and a few for each of
// a, which may be far larger. The last two are limits.
inline constexpr double kNetworkStepsPerNode = 40'000;
inline constexpr double kNetworkStepsPerEdge = 6'000;
inline constexpr double kStepsToLookAround = 50;
inline constexpr double kNetworkStepsPerPair = 2'000;
inline constexpr double kMostNetworkSteps = 400e6;
// The short coolings visit each node so many times, within shares of the long cooling's steps.
inline constexpr double kSweepsToSettle = 3;
inline constexpr double kSweepsToReheat = 0.5;
inline constexpr double kLeastShortShare = 0.01;
inline constexpr double kMostShortShare = 0.5;
inline constexpr double kShareOfShortCoolings = 0.6;
inline constexpr double kShareToGrow = 0.2;
inline constexpr double kShareToAssign = 0.3;
// Each starting mapping is annealed at this temperature, which is low enough not to spoil it.
inline constexpr double kSettlingTemperature = 0.2;
// The long cooling starts where a sample of nodes would give up this share of their gain. That is about 0.5
// for two species, and 3 for the two sides of a brain.
inline constexpr double kShareLostWhenHot = 0.11;
inline constexpr size_t kVisitsToTryTemperature = 300;
inline constexpr double kCoolestStart = 0.5;
inline constexpr double kHottestStart = 1000;
inline constexpr double kHeatingFactor = 1.2;
// Each short cooling starts so much lower than the last, and after some levels from the top again.
inline constexpr double kReheating = 0.6;
inline constexpr int kReheatingLevels = 4;
// A cooling first divides the temperature by kCoolingRange. It then divides it by kFreezingRange, in
// kShareToFreeze times as many further steps.
inline constexpr double kCoolingRange = 8;
inline constexpr double kFreezingRange = 10;
inline constexpr double kShareToFreeze = 0.1;

// In an assignment, a node is offered the neighbours of a few of its neighbours' partners, and at the start
// the nodes of b that are near it when both graphs are ranked by degree.
inline constexpr size_t kMostAnchors = 4;
inline constexpr size_t kMostNextToAnchor = 64;
inline constexpr size_t kNearRanks = 8;
inline constexpr double kHopePerEdge = 0.06;
inline constexpr int kReassignments = 3;

// Graduated assignment takes a second and 20 MB for each million pairs of nodes. It is tried for up to the
// first number of pairs times the effort, and never for more than the second.
inline constexpr double kPairsForSoftassign = 2.5e6;
inline constexpr double kMostPairsForSoftassign = 8e6;
// The cap on an edge's weight, as a multiple of the mean weight. It keeps the sums of floats finite.
inline constexpr double kHeaviestEdge = 1e4;

// For graphs of up to about twenty nodes, the exact search runs last and may improve the result.
inline constexpr double kMostPairsToProve = 400;
inline constexpr double kStepsToProve = 10e6;
inline constexpr size_t kMostLinksToProve = 200'000;
inline constexpr uint32_t kIterationsToProve = 8;

// Growth.

// Nodes are compared by their surroundings up to so many steps away.
inline constexpr int kColourRounds = 6;
// Two nodes with up to so many pairs of free neighbours offer them all.
inline constexpr size_t kMostOffersInFull = 64;

}  // namespace gm::alignment
