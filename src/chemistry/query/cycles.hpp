// What the cycles of a query imply of its atoms.
#pragma once

#include "chemistry/query/conditions.hpp"

namespace gm::chemistry {

// An atom on a cycle of n can only match one whose smallest ring has n atoms or fewer. This says so for those
// that name no element, as in *1***1, where the matcher would otherwise try every path of every molecule.
// The pattern must have a node.
void confine_to_rings(Pattern& pattern);

}  // namespace gm::chemistry
