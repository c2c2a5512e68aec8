// The screen, which spares most of the work on graphs that have nothing to do with the query.
//
// Any two large graphs with the same labels match in part, and refining such a chance match takes longer than
// refining a true one. So a target first gets a *sketch*, a quick growth from a few seeds. If the sketch
// closes many cycles, or has a piece with more evidence than chance gives, the target is aligned in full.
// Otherwise the sketch is only filled in, and its score is about a tenth lower than refinement would reach.
//
// That depends on the pair alone, so a graph has the same row in every search, and in tale_align().
#pragma once

#include "tale/match/aligner.hpp"

namespace gm::tale {

// Only for a large query whose labels tell a true match from a chance one, and for its one best match.
bool is_worth_screening(const Plan& plan);

// Of the query's edges among the nodes of a connected match, beyond those of a tree.
bool keeps_many_cycles(const Pairing& pairing, const Match& match);

}  // namespace gm::tale
