// The constants of evidence for unordered matches.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::tale {

// A piece stops growing once it is this far below its best, as in BLAST's X-drop. A true piece seldom dips by
// 10 bits. It was set once and not tuned.
inline constexpr double kDropOffBits = 20;
// About what a lost edge costs a piece. It only orders the growth.
inline constexpr double kLostEdgeBits = 0.7;
// No event is taken as certain, so that one that fails has a finite cost.
inline constexpr double kMostChance = 0.99;
// A node that has been in so many pieces that came to nothing joins no more. Otherwise each leaf of a star
// would lead to the hub, and so to all the other leaves.
inline constexpr uint8_t kMostTries = 8;
// A match that keeps this much of the query is shown whole even if none of its pieces has more than 0 bits.
inline constexpr double kNearCopyCoverage = 0.9;

// The screen.

// A smaller query is quick to align in full. So is one with fewer bits in a label than this, among which a
// true match may have no more evidence than a chance one. Amino acids have 4.2.
inline constexpr uint64_t kLeastSizeToScreen = 256;
inline constexpr double kLeastLabelBitsToScreen = 3;
// A sketch that keeps this share of the cycles among its nodes is no chance match, and is not weighed.
inline constexpr double kCyclesOfRelatedSketch = 0.5;
// If it also keeps this much of the query, more seeds would only find it again, and refinement starts from
// it.
inline constexpr double kScoreOfSureSketch = 0.6;
// Of any other sketch, the densest few pieces are weighed. One must have so many bits before it pays for its
// first pair. Between unrelated contact maps one sketch in a hundred has that, and with 30% noise a true one
// has 40 or more.
inline constexpr size_t kPiecesOfSketch = 3;
inline constexpr double kPromisingBits = 8;

}  // namespace gm::tale
