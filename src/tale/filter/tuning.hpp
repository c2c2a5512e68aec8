// The constants of TALE's forecasts. They decide only which graphs are aligned, never what a match is worth.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::tale {

// Features.

// What a shared colour adds to the forecast of coverage, where a shared label or edge adds 1. Anything from
// 0.25 to 1 gave the same recall on edited molecules, to within two points.
inline constexpr double kColourWeight = 0.5;
// An edge whose ends accept more pairs of labels than this, through groups, is taken to be in every graph.
inline constexpr size_t kMostKeysPerEdge = 256;

// Neighbour arrays. These were chosen on the planted queries.

// Each node that is weighed costs a probe of its label's arrays, and further ones hardly change the order.
inline constexpr size_t kMostWeighedNodes = 256;
// An unlabelled query node is probed against every label, so only a few are, and only if most of the query
// has no labels.
inline constexpr size_t kMostUnlabelledWeighed = 32;
// Where labels are few, most neighbourhoods are common, and the arrays are not worth reading.
inline constexpr double kLeastShareOfTellingNodes = 0.75;
// The postings that are held at once for each thread, in nodes.
inline constexpr size_t kNodesPerRound = 256 * 1024;

// The chance that a true partner keeps a neighbour is max(kMostNeighboursKept - rho, kLeastNeighboursKept).
inline constexpr double kMostNeighboursKept = 0.95;
inline constexpr double kLeastNeighboursKept = 0.4;
// The prior odds that a query node has a partner that the probe finds.
inline constexpr float kOddsOfAPartner = 4;
// Lower odds would have the probe pass many more nodes, and higher ones would not fit 16 bits.
inline constexpr double kLeastOdds = 4;
inline constexpr double kMostOdds = 60000;
// These two only keep a sum from overflowing, and a chance from reaching 1.
inline constexpr uint32_t kMostSumOfOdds = uint32_t{1} << 30U;
inline constexpr double kMostLabelFrequency = 0.9;
// For a node whose neighbours have no labels to compare, if its degree and connections agree.
inline constexpr uint32_t kOddsOfSameShape = 8;
// The bits that a graph gets for each query node that can be given a different node with its label.
inline constexpr uint32_t kBitsPerMatchableNode = 2;

}  // namespace gm::tale
