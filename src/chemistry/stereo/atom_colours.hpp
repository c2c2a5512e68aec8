// Colour refinement on a molecule, in which configurations count. It tells whether two ligands are alike.
//
// algorithms/colour_refinement.hpp does the same by the labels of a Graph. Building one would take longer
// than all of this, and it could not tell a centre from its mirror image.
//
// Colours do not depend on the order of the atoms, or on whether ordinary hydrogens are atoms. A
// configuration is *settled* in the first round in which its ligands all have different colours. From then on
// it is part of its atoms' colours, stated in the order of the ligands' colours. So in ribitol the two outer
// centres are settled first, and as they are mirror images they make the middle one's arms differ.
//
// Hash indexes hold sums of colours, so their values can never change.
#pragma once

#include <vector>

#include "chemistry/stereo/ligands.hpp"

namespace gm::chemistry {

class AtomColours {
public:
    // Each atom or bond that has a configuration must have its ligands.
    AtomColours(const Molecule& molecule, const Adjacency& adjacency);

    // Returns whether it settled a configuration.
    bool refine();

    // Of any ligand. All ordinary hydrogens have one colour, whether they are atoms or implicit.
    uint64_t of(uint32_t ligand) const;
    bool is_plain_hydrogen(uint32_t ligand) const { return of(ligand) == kHydrogenColour; }
    size_t count_distinct() const;

    struct OpenCentre {
        uint32_t atom;
        CentreLigands ligands;
    };
    struct OpenBond {
        uint32_t bond;
        std::array<EndLigands, 2> ligands;
    };
    // The configurations that are not settled.
    std::span<const OpenCentre> open_centres() const { return centres_; }
    std::span<const OpenBond> open_bonds() const { return bonds_; }

private:
    static constexpr uint64_t kHydrogenColour = 1;
    static constexpr uint64_t kLonePairColour = 0;

    bool settle(const OpenCentre& centre);
    bool settle(const OpenBond& bond);

    const Molecule& molecule_;
    const Adjacency& adjacency_;
    std::vector<uint64_t> colours_, next_;
    std::vector<OpenCentre> centres_;
    std::vector<OpenBond> bonds_;
};

// A hash of the atom's element, charge, isotope, unpaired electrons and hydrogens. The ordinary hydrogens
// among its neighbours count as if they were implicit.
uint64_t own_colour(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom);

}  // namespace gm::chemistry
