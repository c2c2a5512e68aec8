#include "chemistry/stereo/atom_colours.hpp"

#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm::chemistry {

uint64_t own_colour(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom) {
    const Atom& own = molecule.atoms[atom];
    int hydrogens = own.hydrogens.value_or(0);
    for (const Adjacency::Link link : adjacency[atom])
        hydrogens += is_ordinary_hydrogen(molecule, adjacency, link.atom) ? 1 : 0;
    // Each of these has a byte or two to itself.
    const auto bits = [](int value, unsigned place) {
        return uint64_t{static_cast<uint16_t>(value)} << place;
    };
    return hash_combine(bits(own.kind->number(), 0) | bits(own.unpaired_electrons, 8) | bits(own.charge, 16) |
                            bits(own.isotope.value_or(0), 32),
                        hydrogens);
}

AtomColours::AtomColours(const Molecule& molecule, const Adjacency& adjacency)
    : molecule_(molecule), adjacency_(adjacency), colours_(molecule.atoms.size(), kHydrogenColour) {
    for (uint32_t atom = 0; atom < colours_.size(); ++atom) {
        poll_cancel();
        if (is_ordinary_hydrogen(molecule, adjacency, atom)) continue;
        colours_[atom] = own_colour(molecule, adjacency, atom);
        if (molecule.atoms[atom].clockwise)
            centres_.push_back({atom, ligands_of_centre(molecule, adjacency, atom).value()});
    }
    // In a query, the atoms [C,N] and [O,S] are both "any", but they differ.
    for (const QueryFeature& feature : molecule.query_features) {
        if (!feature.of_bond && feature.replaces_kind) colours_[feature.index] += hash_text(feature.smarts);
    }
    for (uint32_t bond = 0; bond < molecule.bonds.size(); ++bond) {
        if (molecule.bonds[bond].cis)
            bonds_.push_back({bond, ligands_of_ends(molecule, adjacency, molecule.bonds[bond]).value()});
    }
    next_ = colours_;
}

uint64_t AtomColours::of(uint32_t ligand) const {
    return is_atom(ligand) ? colours_[ligand] : ligand == kLonePair ? kLonePairColour : kHydrogenColour;
}

size_t AtomColours::count_distinct() const {
    std::vector<uint64_t> sorted = colours_;
    cancellable_sort(sorted);
    return std::unique(sorted.begin(), sorted.end()) - sorted.begin();
}

bool AtomColours::refine() {
    for (uint32_t atom = 0; atom < colours_.size(); ++atom) {
        poll_cancel();
        if (colours_[atom] == kHydrogenColour) continue;
        uint64_t around = 0;
        for (const Adjacency::Link link : adjacency_[atom]) {
            const Bond& bond = molecule_.bonds[link.bond];
            const bool donates = bond.kind == BondKind::Dative && bond.from == atom;
            if (colours_[link.atom] != kHydrogenColour)
                around += mix(colours_[link.atom] + 2 * static_cast<uint64_t>(bond.kind) + (donates ? 1 : 0));
        }
        next_[atom] = hash_combine(colours_[atom], around);
    }
    const auto settles = [&](const auto& open) { return settle(open); };
    const size_t settled = std::erase_if(centres_, settles) + std::erase_if(bonds_, settles);
    colours_.swap(next_);
    return settled > 0;
}

bool AtomColours::settle(const OpenCentre& centre) {
    std::array<uint64_t, 4> around{};
    for (size_t at = 0; at < around.size(); ++at) {
        around[at] = of(centre.ligands[at]);
        if (std::count(around.begin(), around.begin() + at, around[at]) > 0) return false;
    }
    next_[centre.atom] += molecule_.atoms[centre.atom].clockwise == is_odd_order(around) ? mix(1) : mix(2);
    return true;
}

bool AtomColours::settle(const OpenBond& bond) {
    const Bond& own = molecule_.bonds[bond.bond];
    bool cis = own.cis == true;
    for (const auto [first, second] : bond.ligands) {
        if (of(first) == of(second)) return false;
        cis ^= of(first) > of(second);
    }
    for (const uint32_t end : {own.from, own.to}) next_[end] += cis ? mix(3) : mix(4);
    return true;
}

}  // namespace gm::chemistry
