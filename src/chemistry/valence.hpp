// How many bonds an atom has, and how many hydrogens or unpaired electrons make up the rest.
#pragma once

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

struct Bonding {
    Bonding(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom);

    int orders = 0;       // an aromatic bond counts 1
    int aromatic = 0;     // bonds
    int connections = 0;  // bonds, but for those that the atom donates
    bool vague = false;   // some bond is of any type
};

// Sets the atom's hydrogens, if they are not given, and its valence. Returns false if that is more than the
// element allows.
bool settle_valence(Atom& atom, const Bonding& bonding);

// For an atom whose hydrogens were given: the bonds that it lacks.
int unpaired_electrons_of(const Atom& atom);

}  // namespace gm::chemistry
