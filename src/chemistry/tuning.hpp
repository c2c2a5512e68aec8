// The limits of perception. Each depends on the molecule alone, and not on the order of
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

// A double bond in a smaller ring can only be cis. This too is RDKit's.
inline constexpr size_t kSmallestRingWithTransBond = 8;

// Two ligands are compared for so many bonds, since each bond takes a pass over the molecule. If they may
// still differ further out, the mark is kept.
inline constexpr size_t kMostRoundsForLigands = 1000;
// Counting the colours shows when refinement has ended, but takes a sort. Most marks are settled before this.
inline constexpr size_t kRoundsBeforeCounting = 3;

// Bonds that are within two degrees of a straight line lie on neither side of it.
inline constexpr double kLeastSine = 0.035;
// A molfile is 3D if its atoms' heights differ by more than this.
inline constexpr double kLeastDepth = 1e-3;
// A centre in 3D is flat unless its bonds, at length 1, span more than this. In a regular tetrahedron three
// span 0.77, and four 3.08.
inline constexpr double kLeastVolumeOfThree = 0.03;
inline constexpr double kLeastVolumeOfFour = 0.5;

}  // namespace gm::chemistry
