// From what a file shows of stereochemistry to configurations: slashes, wedges, coordinates and parities.
#pragma once

#include "chemistry/stereo/ligands.hpp"

namespace gm::chemistry {

// Sets `clockwise` and `cis` wherever the marks or the coordinates give one, stereogenic or not. Hydrogens
// and the kinds of bonds must be settled.
void read_marks(Molecule& molecule, const Adjacency& adjacency);
// The same for the double bonds alone.
void read_double_bonds(Molecule& molecule, const Adjacency& adjacency);

// Whether a bond with a slash rises from this one of its atoms.
inline bool rises_from(const Bond& bond, uint32_t atom) {
    return (bond.mark == BondMark::Rising) == (bond.from == atom);
}

// Whether the centre is clockwise, if the ligand `raised` lies towards the viewer and the others in the
// plane. `positions` has a place for each atom, with y upwards. Nothing if the drawing does not tell.
std::optional<bool> clockwise_by_wedge(std::span<const Position> positions, uint32_t centre,
                                       const CentreLigands& ligands, uint32_t raised);

// Whether the first ligands of a double bond's ends lie on the same side. Nothing if the drawing does not
// tell.
std::optional<bool> cis_by_positions(std::span<const Position> positions, const Bond& bond,
                                     const std::array<EndLigands, 2>& ligands);

}  // namespace gm::chemistry
