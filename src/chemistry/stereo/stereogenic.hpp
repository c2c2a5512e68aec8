// Which configurations mean something. The rules are RDKit's.
#pragma once

#include "chemistry/rings.hpp"

namespace gm::chemistry {

// Reads the molecule's marks and coordinates, and keeps the configurations of stereocentres and stereogenic
// double bonds alone. An omission tells of marks that are left without meaning. All else must be perceived.
void perceive_stereo(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings);

// The second step alone: it clears the configurations that mean nothing.
void keep_stereogenic(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings);

}  // namespace gm::chemistry
