// Kekulisation: from aromatic bonds to single and double ones.
#pragma once

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

// Leaves no atom or bond aromatic. Valences and rings must be known. Throws InvalidMolecule if no form
// exists.
void kekulise(Molecule& molecule, const Adjacency& adjacency);

}  // namespace gm::chemistry
