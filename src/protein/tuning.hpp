// The constants of structural alignment. Distances are in angstroms. They were tuned on every second pair of
// the protein benchmark, which reports the other half.
#pragma once

#include <cstdint>

namespace gm::protein {

// Superposing.

// A climb ends when a step adds less than this share to the score.
inline constexpr double kLeastClimb = 1e-5;
inline constexpr int kMostSteps = 50;
// Each start gets so many steps before the best are chosen.
inline constexpr int kTrialSteps = 2;
// How often the stretches to start from are halved: for a TM-score that is shown, and to start refining.
inline constexpr int kThoroughHalvings = 3;
inline constexpr int kQuickHalvings = 1;

// Seeds.

// A longer fragment fixes the motion better, but is less likely to be free of gaps.
inline constexpr int kFragmentLength = 16;
// The time for seeds grows with kQueryFragments times kPartnersOfFragment.
inline constexpr int kQueryFragments = 32;
inline constexpr int kTargetFragments = 512;
inline constexpr int kPartnersOfFragment = 12;
inline constexpr int kSeedSamples = 32;
// A sample this far from the query's nearest residue counts half.
inline constexpr double kSeedScale = 3;
// Motions that put the samples closer together than this, as an RMSD, would end in the same alignment.
inline constexpr double kSeedsApart = 4;
// How many seeds are aligned, and how many of them are also tried for a circular permutation.
inline constexpr int kSeeds = 6;
inline constexpr int kCircularSeeds = 2;

// Refining.

// Added to d0, so that pairs which are still some way apart attract each other.
inline constexpr double kScaleSlack = 0.8;
// The cost of a gap, where a perfect pair scores 1. A rough superposition needs a high one to keep stretches
// together. The TM-score itself has none.
inline constexpr double kEarlyGapCost = 0.6;
inline constexpr double kLateGapCost = 0.1;
inline constexpr int kStepsPerRound = 4;
// Refining ends when a round adds less than this share to the score.
inline constexpr double kLeastGain = 1e-3;
inline constexpr int kMostRounds = 12;
inline constexpr int kQuickRounds = 1;
// Being free to cut the target anywhere adds a little to the TM-score of most pairs. So a circular
// permutation is reported only if it adds this much.
inline constexpr double kLeastCircularGain = 0.05;

// Ranking. These were fitted to every second query of the benchmark.

// A match's score is its evidence in order, plus this many times the geometric mean of its two TM-scores.
inline constexpr double kTmWeight = 130;
// This line turns the score into bits, so that E-values count the domains of other folds in SCOP40.
inline constexpr double kScoreOfNoEvidence = 32;
inline constexpr double kScorePerBit = 3.3;
// The bits that are taken off the ordered alignment's evidence when it is used without the TM-scores. With
// this many, it adds few false hits.
inline constexpr double kContactsAloneBits = 4;

}  // namespace gm::protein
