// Ring perception.
#pragma once

#include <vector>

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

struct Ring {
    std::vector<uint32_t> atoms, bonds;  // in no order
};

// The smallest rings. Also sets each bond's in_ring, and each atom's rings and ring_size.
std::vector<Ring> find_rings(Molecule& molecule, const Adjacency& adjacency);

}  // namespace gm::chemistry
