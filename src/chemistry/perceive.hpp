// Makes sense of a molecule as it was written, so that all its spellings agree. The meaning is RDKit's
// default.
#pragma once

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

// Settles charges, hydrogens, valences, unpaired electrons, rings, aromaticity and stereochemistry. Throws
// InvalidMolecule.
void perceive(Molecule& molecule);

}  // namespace gm::chemistry
