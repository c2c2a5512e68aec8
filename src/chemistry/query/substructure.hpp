// A molecule as a substructure query.
#pragma once

#include "chemistry/query/conditions.hpp"

namespace gm::chemistry {

// Makes the atoms that are queries "any". If the aromatic bonds of a molfile have no Kekulé form, as in a
// drawing of part of a ring, they become queries too. Call it before perceive().
void prepare_query(Molecule& molecule);

// Of a perceived molecule. A node's name is its atom's number, from 1.
Pattern substructure_pattern(const Molecule& molecule);

}  // namespace gm::chemistry
