// The exact matcher's tuning constants. None changes a count, or whether a graph matches. They can change
// which mapping is found first, and what a search with a step budget reaches.
//
// All were set by judgement. "Measured" tells what a quarter and four times the value do on the real data of
// docs/benchmarks.md. Where it is absent, no other value has been measured.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/memory.hpp"

namespace gm::exact {

// The steps that the quick search may take before the deep search starts afresh. They are about what the deep
// search needs to set up, so that a wrong guess at most doubles the time. Measured: a quarter makes counts in
// molecules twice as slow, and four times as many change the time by less than a fifth.
constexpr uint64_t quick_search_steps(uint64_t query_nodes_and_pairs, uint64_t target_nodes,
                                      uint64_t target_pairs) {
    return 256 + 16 * query_nodes_and_pairs + 4 * target_nodes + target_pairs / 2;
}

// The quick search keeps an order for each label that it has started from, unless labels times nodes are more
// than this. Then it keeps one, which saves memory and costs sorting.
inline constexpr uint64_t kMostPlannedSteps = 1 << 16;

// In a target of this many nodes, a pattern lists the nodes that meet each condition, to start from the
// rarest. In a molecule that would take longer than the search.
inline constexpr uint32_t kLeastNodesToList = 256;
// A list is given up if it would hold more than one node in this many, as it then saves little.
inline constexpr uint32_t kLeastListGain = 4;

// From this many labels on, a pattern looks up the labels that it names, and does not pass over the target's.
inline constexpr uint32_t kManyLabels = 1024;

// The deep search's symmetries and shortcuts do not apply to the nodes of joint tests, and it cannot look
// ahead along a chain of conditions. So with such tests the quick search runs to its end, up to this many
// nodes. Beyond that, its lack of backjumping would be a risk.
inline constexpr uint32_t kMostNodesOfPatientSearch = 8;
// An EXISTS refines its candidates once it has taken this many steps for each of its nodes and each node and
// pair of the target. Refining takes about one such step, and gains nothing where there are no hubs.
inline constexpr uint64_t kStepsBeforeNarrowing = 8;
// Trying a candidate is taken to cost as much as marking this many nodes, or testing their marks.
inline constexpr uint64_t kMarksPerTry = 32;

// Refining the candidates stops after a round that removes less than one in this many. More rounds cost a
// pass over the target each, and leave less to search. Measured: within 10% either way.
inline constexpr uint64_t kLeastRefinementGain = 50;

// A binary search in an adjacency list is taken to cost as much as reading this many of its entries. That
// decides whether a domain is intersected with a list by look-ups or by a merge.
inline constexpr size_t kStepsPerLookUp = 6;

// When the deep search gives up one way of searching for another.
struct Schedule {
    // The failures before the first restart; each later round allows twice as many. Fewer escape a bad first
    // choice sooner, and throw away more of a proof that there is no match.
    uint64_t failures_before_restart = 200;
    // A count that passes this many steps, and this many times those of its set-up, starts again as a long
    // one: with hubs first, and on all threads. The steps take about a millisecond, which repays starting a
    // thread.
    uint64_t steps_of_long_count = 200'000;
    uint64_t set_ups_of_long_count = 2;
};

// The dense style is allowed this many times the failures of the sparse one, since the searches that need it
// must mostly run to their end. A round's probes together are allowed as many as the sparse style.
inline constexpr uint64_t kDenseShare = 2;
inline constexpr uint64_t kFailuresOfProbe = 400;

// In the dense style, an option's chance to come first doubles with each this many neighbours that it has. A
// node with more neighbours leaves more choice.
inline constexpr float kDegreesPerDoubling = 1;

// Rows of bits are built once the search has taken as many steps as they cost, so at worst they double its
// time. They and the dense style only save time, so they are left out if they could take more than this many
// words: 32 MB, which is the adjacency of 16,384 nodes, or a sixteenth of the memory limit.
inline uint64_t most_optional_words() {
    return std::min<uint64_t>(1 << 22, memory_limit() / 16 / sizeof(uint64_t));
}
// Common neighbours are counted up to this many, each with rows as large again.
inline constexpr size_t kMostCommonNeighbours = 4;
// A relation that holds for more than this share of the target's pairs narrows too little to be worth using.
// Measured: 0.15 loses sparse random pairs, and 0.9 slows dense ones.
inline constexpr double kFullestRelation = 0.4;
// Only this many degrees of a sequence are compared, which bounds the work for a pair of hubs.
inline constexpr size_t kDegreeSequenceLength = 64;
// Colour refinement of two graphs takes about this many steps for each node and pair of one.
inline constexpr uint64_t kStepsToColour = 16;

// An induced count is found from plain ones for queries of up to this many nodes, which takes at most 8 of
// them. Five nodes would take 64.
inline constexpr uint32_t kMostNodesToSubtract = 4;
// In a target with fewer adjacent pairs than this, making those queries takes longer than the search.
inline constexpr uint32_t kLeastPairsToSubtract = 500;

// Subtraction and long counts suit a count that runs to its end, and not one that a limit below this would
// soon stop.
inline constexpr uint64_t kLargeLimit = 1 << 20;

// The deep search takes next the node with the least score. These factors put off the nodes whose choice
// tells least about the rest. They are powers of two, and only their rough size matters.
inline constexpr float kUnattachedPenalty = 16;  // no neighbour is assigned, so it could go anywhere
inline constexpr float kTreePenalty = 4;         // it closes no cycle, so it seldom fails
inline constexpr float kLeafPenalty = 16;        // it needs no branching once its neighbour is assigned

// A level looks for its node's orbit once its remaining work is likely to pass this many steps for each node
// and pair of the query, which is about what looking costs. Measured: within 10% either way.
inline constexpr uint64_t kOrbitStepsPerElement = 64;
// After a try that ran out of steps, it waits until the work is this many times greater.
inline constexpr uint64_t kOrbitRetryFactor = 4;
// Individualising a node and comparing the result takes about this many steps for each node and pair.
inline constexpr uint64_t kStepsToIndividualise = 4;

// Looking for equivalent target nodes costs about this many steps for each untried one. It is done only after
// a branch that cost more.
inline constexpr uint64_t kStepsPerEquivalenceTest = 2;

// Leaves are counted with a table of at most 2 to this power entries, which take 8 kB. Beyond that one of
// them is branched on.
inline constexpr size_t kMostTwinSets = 10;

}  // namespace gm::exact
