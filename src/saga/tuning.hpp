// SAGA's tuning constants. None changes the distance of a match that is proved optimal. Those that share out
// steps change what a search finds where its budget runs out.
//
// All were set by judgement. "Measured" tells what a quarter and four times the value do on the real data of
// docs/benchmarks.md. Where it is absent, no other value has been measured.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gm::saga {

// The steps for one graph, which is also the default of max_steps in SQL. They take some tens of
// milliseconds, and prove 99.9% of the rows optimal among KEGG's pathways.
inline constexpr int64_t kDefaultMaxSteps = 5'000'000;

// Distances.

// The distances that are kept for one graph, 16 MB. A row that was dropped costs steps again, so this is a
// constant and not a share of the memory limit, which would then change results.
inline constexpr size_t kMostDistances = size_t{4} << 20U;
// Up to this many stay allocated for the next graph.
inline constexpr size_t kMostIdleDistances = kMostDistances / 8;

// The search.

// Checking all pairs for hits gets one part in this many of the budget. The rest are checked when they are
// chosen.
inline constexpr int64_t kHitFilterParts = 4;

// The blocks that are still open share one part in `parts` of the steps that are left. Most are easy, and are
// done in the first round, which leaves the rest of the budget to the hard ones.
struct Round {
    int64_t parts;
    bool explore;
};
inline constexpr std::array<Round, 3> kRounds = {{{128, false}, {12, true}, {1, true}}};
// Local search gets one part in this many of a block's steps. It finds closer matches, and proves nothing.
inline constexpr int64_t kExploringParts = 4;
// How often it starts from one random pair, which escapes a bad region, and not from part of the best match.
inline constexpr double kFreshStartChance = 0.6;

// The colouring bound takes time that grows with the square of the options. Beyond this many, the weaker
// bound by nodes is used.
inline constexpr size_t kMostOptionsToColour = 4096;

// The search on bit sets first works out the penalty of every two pairs. With fewer pairs than this, the
// search on lists is done sooner.
inline constexpr size_t kFewestPairsForBits = 32;
// These limit its memory, which is 5 MB at most with the default costs, and 11 MB with any. The nodes are
// those of each graph that are in a pair, and the points those of one pair's gain.
inline constexpr size_t kMostPairsForBits = 2048;
inline constexpr size_t kMostNodesForBitSearch = 256;
inline constexpr int32_t kMostPoints = 8;
// Its colouring works on this many words in about the time that a step takes on lists.
inline constexpr size_t kWordsPerStep = 4;

// With top_k, a graph with this many pairs first gets a short search that only has to beat the last row. With
// fewer, the search itself is as quick. Measured on molecules: a quarter saves up to 10%.
inline constexpr size_t kPairsWorthATrial = 128;
// That search may compare each pair with each other one this often, within one part in this many of the
// budget.
inline constexpr int64_t kTrialPasses = 8;
inline constexpr int64_t kTrialParts = 2;

// The index.

// The edges that are walked around one label: a start, and more for each of its nodes. That keeps a build
// linear in the nodes. A label that needs more counts as near every other, which filters less.
inline constexpr size_t kEdgesPerLabel = 2048;
inline constexpr size_t kEdgesPerNode = 64;
// Past this many pairs of query labels, it is cheaper to assume that one of them is near than to look.
inline constexpr size_t kMostLabelPairs = 64;
// Rows that a thread takes at a time: enough to repay the hand-over, and few enough to share out evenly.
inline constexpr size_t kRowsPerTask = 128;

// Random graphs.

// Each swap moves two arcs, so in a sparse graph about one arc in 20,000 (e^10) is never moved. Another value
// would change every p-value.
inline constexpr size_t kSwapsPerArc = 5;
// Up to this many nodes, the set of arcs is a bit matrix of at most 128 kB, and not a hash table. That halves
// the time of p-values on pathways.
inline constexpr uint32_t kMostNodesForBits = 1024;
// Each graph's shuffles are split into this many tasks for each thread, so that no thread waits long for
// another.
inline constexpr uint64_t kShuffleTasksPerThread = 2;

}  // namespace gm::saga
