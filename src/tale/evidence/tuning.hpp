// The constants of evidence for unordered matches.
#pragma once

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
// A match that keeps this much of the query is shown whole even if no piece of it pays.
inline constexpr double kNearCopyCoverage = 0.9;

}  // namespace gm::tale
