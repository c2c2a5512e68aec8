// The constants of ordered alignment, in bits unless they are chances. They were tuned, one at a time, on
// every second query of the protein benchmark, which reports the other half. Most are on a wide plateau. None
// knows of amino acids.
#pragma once

#include <array>

namespace gm::tale {

// The table's unit. A finer one would fill its 16 bits sooner.
inline constexpr double kCellsPerBit = 16;

// How a shape changes between relatives: the chance that a near edge comes or goes, and how much less likely
// each step in a count of far edges is than none.
inline constexpr double kNearEdgeChanges = 0.27;
inline constexpr double kFarCountStep = 0.4;
// The shapes of consecutive nodes share their edges, so their log-odds count only in part.
inline constexpr double kShapeWeight = 0.5;
// The chance that a distant relative keeps a label. A higher one misses those that have only their structure
// left.
inline constexpr double kLabelKept = 0.15;

inline constexpr double kGapOpenBits = 4;
inline constexpr double kGapExtendBits = 0.3;

// What the first pass pays for each doubling of a target's length. Independent letters would need only 1, but
// shapes come in long runs, so chance scores grow faster.
inline constexpr double kFirstPassLengthWeight = 4;

// What a pair gains for each far edge that it would conserve, and loses for each that it would not.
inline constexpr double kFarEdgeKeptBits = 0.6;
inline constexpr double kFarEdgeLostBits = 0.125;
// An alignment rarely changes after this many rounds of counting far edges.
inline constexpr int kRealignments = 3;

// From an alignment's score to evidence.

// Far edges tell relatives from look-alikes better than they guide the alignment, so they weigh more in the
// end.
inline constexpr double kFarEdgeEvidenceWeight = 1.4;
// In dense graphs, aligning conserves about this many times the far edges that a blind pairing does.
inline constexpr double kChanceFarEdgesFactor = 2;
// Unrelated chains are built from the same few motifs, so the score overstates the evidence. A score of 0
// gets none of the offset.
inline constexpr double kScorePerBit = 7;
inline constexpr double kEvidenceOffsetBits = 4;
// That discount is too steep for a score that random letters could not reach, which is one above twice the
// cost of choosing a start. It gets back a bit for each so many points, up to a limit. With a higher one,
// whole protein chains would have more false hits than their E-values say.
inline constexpr double kScorePerRefundedBit = 4;
inline constexpr double kMostRefundedBits = 6;

// Labels alone need no such discount. They are weighed at each of these chances of being kept, and with gaps
// that cost what it takes to write them down: so many bits for the place, and 2 log2 of the length.
inline constexpr std::array kLabelKeptLevels = {0.3, 0.6, 0.9};
inline constexpr double kLabelGapBits = 6;
// Less than this is noise, which would only upset the order of weak matches by their structure.
inline constexpr double kLeastLabelEvidenceBits = 6;

// Labels count as depending on their neighbours' if chance would show that once in e^this graphs. A lower
// value would take the noise in a small graph for a pattern, and cost true matches some bits.
inline constexpr double kLeastDependenceNats = 2;

}  // namespace gm::tale
