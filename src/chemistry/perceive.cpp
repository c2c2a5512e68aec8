#include "chemistry/perceive.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "chemistry/aromaticity.hpp"
#include "chemistry/kekule.hpp"
#include "chemistry/stereo/stereogenic.hpp"
#include "chemistry/valence.hpp"

namespace gm::chemistry {
namespace {

void identify_atoms(Molecule& molecule, const Adjacency& adjacency) {
    std::vector<uint32_t> last_met_by(molecule.atoms.size(), UINT32_MAX);
    for (uint32_t number = 0; number < molecule.atoms.size(); ++number) {
        poll_cancel();
        Atom& atom = molecule.atoms[number];
        atom.kind = atom.element ? find_element(*atom.element) : element_numbered(kAnyAtom);
        if (atom.kind == nullptr) throw InvalidMolecule(molecule, number, "is no element");
        if (atom.isotope == 0) atom.isotope.reset();
        for (const auto [other, bond] : adjacency[number]) {
            if (std::exchange(last_met_by[other], number) == number)
                throw InvalidMolecule(molecule, number, "has two bonds to atom " + std::to_string(other + 1));
            atom.aromatic |= molecule.bonds[bond].kind == BondKind::Aromatic;
        }
    }
}

// Some groups are often drawn with more bonds than their atom can have. They get charges instead:
//   N(=O)=O to [N+]([O-])=O    N=N#N to N=[N+]=[N-]    C=P(=O)C to C=[P+]([O-])C    OCl=O to O[Cl+][O-]
void separate_charges(Molecule& molecule, const Adjacency& adjacency, uint32_t number) {
    Atom& atom = molecule.atoms[number];
    const bool halogen = atom.is(kChlorine) || atom.is(kBromine) || atom.is(kIodine);
    if (atom.charge != 0 || !(halogen || atom.is(kNitrogen) || atom.is(kPhosphorus))) return;
    const auto links = adjacency[number];
    const Bonding bonding(molecule, adjacency, number);
    const int valence = bonding.orders + bonding.aromatic / 2 + atom.hydrogens.value_or(0);

    const auto leads_to = [&](int element, BondKind kind) {
        return [&molecule, element, kind](Adjacency::Link link) {
            const Atom& other = molecule.atoms[link.atom];
            return other.is(element) && other.charge == 0 && molecule.bonds[link.bond].kind == kind;
        };
    };
    const auto separate_one = [&](int element, BondKind kind) {
        const auto link = std::ranges::find_if(links, leads_to(element, kind));
        if (link == links.end()) return false;
        molecule.bonds[link->bond].kind = kind == BondKind::Triple ? BondKind::Double : BondKind::Single;
        molecule.atoms[link->atom].charge = -1;
        ++atom.charge;
        return true;
    };
    const auto is_oxygen = [&](Adjacency::Link link) { return molecule.atoms[link.atom].is(kOxygen); };
    const auto is_ylide = [&](Adjacency::Link link) {
        const Atom& other = molecule.atoms[link.atom];
        return (other.is(kCarbon) || other.is(kNitrogen)) && adjacency[link.atom].size() > 1 &&
               molecule.bonds[link.bond].kind == BondKind::Double;
    };

    if (atom.is(kNitrogen) && valence == 5) {
        if (!separate_one(kOxygen, BondKind::Double)) separate_one(kNitrogen, BondKind::Triple);
    } else if (atom.is(kPhosphorus) && valence == 5 && links.size() == 3) {
        if (std::ranges::any_of(links, is_ylide)) separate_one(kOxygen, BondKind::Double);
    } else if (halogen && valence % 2 == 1 && valence <= 7 && std::ranges::all_of(links, is_oxygen)) {
        while (separate_one(kOxygen, BondKind::Double)) continue;
    }
}

}  // namespace

void perceive(Molecule& molecule) {
    const Adjacency adjacency(molecule);
    const uint32_t count = molecule.atoms.size();
    identify_atoms(molecule, adjacency);
    for (uint32_t number = 0; number < count; ++number) separate_charges(molecule, adjacency, number);
    const std::vector<Ring> rings = find_rings(molecule, adjacency);

    std::vector<bool> hydrogens_given(count);
    for (uint32_t number = 0; number < count; ++number) {
        poll_cancel();
        Atom& atom = molecule.atoms[number];
        hydrogens_given[number] = atom.hydrogens || atom.valence;
        if (atom.aromatic && atom.rings == 0)
            throw InvalidMolecule(molecule, number, "is aromatic, but is in no ring");
        if (!settle_valence(atom, {molecule, adjacency, number})) {
            throw InvalidMolecule(molecule, number,
                                  "cannot have a valence of " + std::to_string(*atom.valence),
                                  "It may lack a charge.");
        }
    }
    kekulise(molecule, adjacency);
    for (uint32_t number = 0; number < count; ++number) {
        Atom& atom = molecule.atoms[number];
        atom.valence = Bonding(molecule, adjacency, number).orders + *atom.hydrogens;
        if (hydrogens_given[number] && atom.unpaired_electrons == 0)
            atom.unpaired_electrons = unpaired_electrons_of(atom);
    }
    mark_aromatic(molecule, adjacency, rings);
    perceive_stereo(molecule, adjacency, rings);
}

}  // namespace gm::chemistry
