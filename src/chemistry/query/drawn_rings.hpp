// Which rings of a drawn query are aromatic, where some of its atoms or bonds are not fixed.
#pragma once

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

// perceive() for a query. Its atoms that are queries become "any", and so do the ring bonds that are aromatic
// for some choice of atoms and bonds only, which get a query feature. Throws InvalidMolecule.
void perceive_query(Molecule& molecule);

}  // namespace gm::chemistry
