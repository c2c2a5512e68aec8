// Whether two graphs that were read with chemistry are the same compound: elements, bonds, charges, isotopes,
// hydrogens, unpaired electrons and configurations. Both functions throw chemistry::NoMolecule.
#pragma once

#include <cstdint>

#include "graph/graph.hpp"

namespace gm::similarity {

bool same_molecule(const Graph& a, const Graph& b);

// Equal for the same compound. Hash indexes hold it, so its value can never change.
uint64_t molecule_hash(const Graph& graph);

}  // namespace gm::similarity
