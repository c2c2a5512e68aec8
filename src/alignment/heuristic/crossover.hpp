// Takes the better parts of a second mapping into a first.
//
// Two good mappings differ in several places that have nothing to do with each other, and each may be the
// better in some. A place often has to change as a whole, as two symmetric branches do. So the parts that are
// tried are, in turn: the nodes that differ and are adjacent or hold each other's new partners, those that do
// the latter, and each node alone.
#pragma once

#include "alignment/heuristic/working_mapping.hpp"

namespace gm::alignment {

// Gives nodes their partners in `other` wherever that gains no less. Both mappings hold the seeds, and no
// other barred pair.
void cross_over(const Terrain& terrain, Solution& solution, const Mapping& other);

}  // namespace gm::alignment
