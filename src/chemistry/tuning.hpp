// The limits of ring and aromaticity perception. Each depends on the molecule alone, and not on the order of
// its atoms, so that every spelling gives the same graph.
#pragma once

#include <cstddef>

namespace gm::chemistry {

// A ring through n para-linked benzenes can pass each on either side, in 2^n ways. Where a ring system has
// more rings of one size than this for each independent one, an atom that lies on any counts one for them
// all.
inline constexpr double kMostRingsForOne = 256;

// These three are RDKit's, and so part of what "aromatic" means. A larger ring is judged alone, a set of
// fused rings has at most so many, and in a huge system at most two.
inline constexpr size_t kLargestFusedRing = 24;
inline constexpr size_t kMostFusedRings = 6;
inline constexpr size_t kHugeSystemRings = 300;

// Larger sets of fused rings are not tried once those of one size are this many. A flake of graphene with
// 300 rings has 50,000 sets of five, so only contrived cages get here.
inline constexpr size_t kMostRingSets = 100'000;

}  // namespace gm::chemistry
