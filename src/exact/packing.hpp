// Fits the components of a query side by side, by sweeping the target and deciding what covers each node.
//
// Backtracking over the query's nodes tries every way to fill one end of the target again for every way to
// fill the other. A sweep remembers its dead ends by what is still to be placed and what is taken ahead of
// it, so in a narrow target, such as a molecule, a tree or a lattice, it has few states.
#pragma once

#include "exact/pieces.hpp"

namespace gm::exact {

enum class Packed { Yes, No, Unknown };

// After Yes, `mapping` is a match. Unknown means that the problem's steps ran out, or else the fixed room
// that the sweep has.
Packed pack_components(Problem& problem, const Pattern& pattern, Mapping& mapping);

}  // namespace gm::exact
