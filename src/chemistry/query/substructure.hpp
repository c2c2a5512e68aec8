// A molecule as a substructure query.
#pragma once

#include "chemistry/query/conditions.hpp"

namespace gm::chemistry {

// Of a molecule after perceive_query(). A node's name is its atom's number, from 1.
Pattern substructure_pattern(const Molecule& molecule, bool stereo);

}  // namespace gm::chemistry
