// From the configurations of double bonds to the slashes that state them in SMILES.
#pragma once

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

// Marks a bond at each end of each double bond that has a configuration. It may make implicit hydrogens atoms
// for that. Returns false if it finds no slashes that state those configurations and no other.
bool add_slashes(Molecule& molecule);

}  // namespace gm::chemistry
