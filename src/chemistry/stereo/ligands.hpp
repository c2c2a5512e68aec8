// The terms in which a configuration is stated.
//
// A *ligand* of an atom is a neighbour, an implicit hydrogen or a lone pair. Their *standard order* is the
// neighbours by their numbers, then the hydrogen, then the lone pair.
//
// A tetrahedral centre has four ligands. It is *clockwise* if, seen from the first in the standard order, the
// other three run clockwise. Each exchange of two ligands reverses that. So the centre of N[C@@H](C)C(=O)O,
// whose SMILES says that from N the order H, C, COOH is clockwise, is clockwise too: H passes two others on
// its way to the end.
//
// Each end of a double bond has two ligands beside the other end. The bond is *cis* if the first ligands of
// its two ends lie on the same side.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

inline constexpr uint32_t kImplicitHydrogen = UINT32_MAX - 1;
inline constexpr uint32_t kLonePair = UINT32_MAX;

using CentreLigands = std::array<uint32_t, 4>;
using EndLigands = std::array<uint32_t, 2>;

inline bool is_atom(uint32_t ligand) {
    return ligand < kImplicitHydrogen;
}

// In the standard order. Nothing if the atom has too many or too few, or two implicit hydrogens. The count of
// its hydrogens must be known.
std::optional<CentreLigands> ligands_of_centre(const Molecule& molecule, const Adjacency& adjacency,
                                               uint32_t atom);
// The same for the ends `from` and `to` of a double bond.
std::optional<std::array<EndLigands, 2>> ligands_of_ends(const Molecule& molecule, const Adjacency& adjacency,
                                                         const Bond& bond);

// Whether it takes an odd number of exchanges to sort the items.
template <class Items, class Less = std::less<>>
bool is_odd_order(const Items& items, Less less = {}) {
    bool odd = false;
    for (size_t later = 1; later < items.size(); ++later) {
        for (size_t earlier = 0; earlier < later; ++earlier) odd ^= less(items[later], items[earlier]);
    }
    return odd;
}

// Whether the atom is the hydrogen of an imine whose configuration is known. Such a one stays an atom, as its
// end of the double bond has no other neighbour to state the configuration by.
bool defines_configuration(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom);

}  // namespace gm::chemistry
