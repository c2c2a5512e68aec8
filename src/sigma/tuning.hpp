// SIGMA's tuning constants. None changes which graphs match or with how many deletions. Those of the search
// can change which of several equally good mappings is found, and those of the bounds what sigma_filter()
// lets pass.
//
// All were set by judgement. "Measured" tells what a quarter and four times the value do on the real data of
// docs/benchmarks.md. Where it is absent, no other value has been measured.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::sigma {

// The filter.

// Rows that a thread takes at a time: enough to repay the hand-over, and few enough to share out evenly.
inline constexpr size_t kRowsPerTask = 1024;
// The table of counts takes at most this many bytes, and one part in this many of the memory limit. A smaller
// one means reading the index more often.
inline constexpr size_t kMostTableBytes = size_t{64} << 20U;
inline constexpr size_t kTableMemoryParts = 8;
// sigma_match skips the multicover bound if the candidates average fewer edges of the query's kinds, since
// the tree bound rules out such small graphs sooner. Measured on molecules: a quarter is 1.2 to 1.4 times as
// slow, and four times as much changes nothing.
inline constexpr uint64_t kEdgesWorthMulticover = 100;
// Every deletion set is tried if there are at most this many, which is 16 words for each graph and feature,
inline constexpr size_t kMostDeletionSets = 1024;
// and if there are this many candidates for each, to repay making the tables.
inline constexpr size_t kGraphsPerDeletionSet = 8;
// How often the multicover bound may adjust its prices. Each round costs a pass over the shortages. With this
// many, it is no weaker than Grafil's bound on 96% or more of the benchmark's queries.
inline constexpr int kMostRepricings = 12;
// Grafil's branch and bound, whose time is exponential. Beyond these it takes a weaker bound.
inline constexpr uint32_t kGrafilMostDepth = 16;
inline constexpr uint32_t kGrafilMostDeletions = 6;
inline constexpr uint32_t kGrafilMostQueryEdges = 128;

// The plan.

// The nodes that are visited in looking for a short way to close a cycle. Rings in molecules need far fewer.
inline constexpr size_t kMostNodesToCloseCycle = 64;

// The general search.

// The tries before the first restart: enough that a new plan and tree bound add little to their cost.
// Measured on a network: within 5% either way in total, though single queries change by 2.5 times.
constexpr uint64_t tries_before_restart(uint64_t steps, uint64_t target_nodes) {
    return 5000 + 100 * steps + 2 * target_nodes;
}
// Each restart allows a quarter more. Slow growth tries many orders, and makes a long proof start over more
// often.
constexpr uint64_t tries_after_restart(uint64_t tries) {
    return tries + tries / 4;
}
// The exact matcher's steps that are spent on cores for each try. They then get about three quarters of the
// time, since a search that has had to restart is mostly settled by them.
inline constexpr uint64_t kCoreStepsPerTry = 48;
// What making a part of the query and a matcher for it counts as, in those steps.
constexpr uint64_t steps_to_make_part(uint64_t nodes_and_edges) {
    return 2000 + 200 * nodes_and_edges;
}
// A search that shrinks a core may take this many times the steps that refuted the core whole.
inline constexpr uint64_t kShrinkingStepsFactor = 4;
// Shrinking ends once it has found this many edges that must stay, each of which costs several searches. A
// few rough cores often lead to the match, but a proof that there is none takes ever smaller ones. Measured
// on a network: shrinking each core to its end takes up to ten times as long.
constexpr size_t most_needed_edges(size_t known_cores) {
    return 3 + known_cores;
}
// Finding a hitting set takes time that is exponential in its size, and as many levels of recursion.
inline constexpr uint32_t kMostDeletionsByCores = 16;

// The small search.

// The entries of its cache of starts, of up to 96 bytes each. A collision only repeats a trial.
inline constexpr size_t kStartCacheEntries = 256;
// Its counters stop at this value. Each level costs an operation on every count, and gives a tighter bound
// only for a node that lacks as many neighbours.
inline constexpr uint32_t kCounterLevels = 4;
// Adjacency lists of up to this length are read without a branch. That covers the atoms of organic molecules.
inline constexpr size_t kUnrolledNeighbours = 4;

// Relaxed queries. Each costs an exact search in every graph, so they must be few.

// With one number of deletions: for a query of many components, and for any query in a dense target.
inline constexpr size_t kMostRelaxedOfComponents = 128;
inline constexpr size_t kMostRelaxedInDenseTarget = 8;
// What counts as many components, and as dense. Molecules have about one adjacent pair for each node.
inline constexpr uint32_t kManyComponents = 3;
inline constexpr uint64_t kDensePairsPerNode = 2;
// A query counts as symmetric if each single deletion stands for this many edges on average.
inline constexpr uint32_t kLeastEdgesPerRelaxed = 3;
// Listing them takes time that grows with the square of the query's edges.
inline constexpr uint32_t kMostEdgesToRelax = 256;
// Each keeps buffers of the target's size, and a large target has room for every component anyway.
inline constexpr uint32_t kLargestTargetToRelax = 4096;
// The steps to tell whether two are the same. Giving up only costs one relaxed query more.
inline constexpr uint64_t kIsomorphismSteps = 1'000'000;

}  // namespace gm::sigma
