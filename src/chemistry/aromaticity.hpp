// Aromaticity, by RDKit's default model.
#pragma once

#include "chemistry/rings.hpp"

namespace gm::chemistry {

// Marks the aromatic atoms and bonds of a Kekulé form whose valences are known.
void mark_aromatic(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings);

}  // namespace gm::chemistry
