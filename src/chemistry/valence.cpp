#include "chemistry/valence.hpp"

#include <algorithm>

namespace gm::chemistry {
namespace {

// An aromatic bond counts one and a half, though no Kekulé form may give the atom that much: the oxygen of
// furan has 2, and a carbon between two rings has 4. So up to one and a half above a valence is rounded down.
int valence_so_far(const Atom& atom, const Bonding& bonding) {
    const int halves = 2 * (bonding.orders + atom.hydrogens.value_or(0)) + bonding.aromatic;
    if (atom.aromatic) {
        const int shift = atom.kind->valence_shift(atom.charge);
        const std::span<const int> valences = atom.kind->valences();
        for (size_t at = valences.size(); at-- > 0;) {
            const int excess = halves - 2 * (valences[at] + shift);
            if (excess >= 0 && excess <= 3) return valences[at] + shift;
        }
    }
    return (halves + 1) / 2;
}

// Nothing if no valence of the element holds what the atom has.
std::optional<int> implicit_hydrogens(const Atom& atom, int used) {
    const int shift = atom.kind->valence_shift(atom.charge);
    if (atom.is(kHydrogen) && atom.charge != 0) return 0;
    for (const int valence : atom.kind->valences()) {
        // Implicit hydrogens fill an aromatic atom up to its least valence only. A higher one must be written
        // out.
        const bool may_fill = !atom.aromatic || valence == atom.kind->valences().front();
        if (valence + shift == used || (valence + shift > used && may_fill)) return valence + shift - used;
    }
    return std::nullopt;
}

}  // namespace

Bonding::Bonding(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom) {
    for (const Adjacency::Link link : adjacency[atom]) {
        const Bond& bond = molecule.bonds[link.bond];
        orders += bond.order_at(atom);
        connections += bond.order_at(atom) > 0 ? 1 : 0;
        aromatic += bond.kind == BondKind::Aromatic ? 1 : 0;
        vague |= bond.kind == BondKind::Any && !bond.is_weak;
    }
}

bool settle_valence(Atom& atom, const Bonding& bonding) {
    const Element& element = *atom.kind;
    const int used = valence_so_far(atom, bonding);
    const int neutral = element.outer_electrons >= 4 ? used - atom.charge : used + atom.charge;
    const bool limited = !element.valences().empty() && (element.traits & Element::kUnlimited) == 0;
    bool valid = !limited || neutral <= element.valences().back() || element.valences().back() == 0;

    int added = 0;
    if (!atom.hydrogens && atom.valence) {
        added = std::max(0, *atom.valence - used);
    } else if (!atom.hydrogens && !bonding.vague) {
        const std::optional<int> implicit = implicit_hydrogens(atom, used + atom.unpaired_electrons);
        valid &= implicit || !limited;
        added = implicit.value_or(0);
    }
    // A heavy anion may have the bonds of the element with as many electrons, as silicon has in [SiF6]2-.
    if (!valid && atom.charge < 0 && element.number() > kNeon) {
        const Element* alike = element_numbered(element.number() - atom.charge);
        valid = alike != nullptr && std::ranges::count(alike->valences(), used + added) > 0;
    }
    atom.hydrogens = atom.hydrogens.value_or(added);
    atom.valence = used + added;
    return valid;
}

int unpaired_electrons_of(const Atom& atom) {
    const Element& element = *atom.kind;
    const int electrons = element.outer_electrons - atom.charge;
    if (element.valences().empty()) return atom.is(kAnyAtom) ? 0 : std::max(electrons, 0) % 2;

    // The room in its shell, or in the next larger valence, if it has the electrons to put there.
    int room = (element.number() <= 2 ? 2 : 8) - electrons - *atom.valence;
    for (const int valence : element.valences()) {
        if (room < 0 && element.valences().size() > 1) room = valence + atom.charge - *atom.valence;
    }
    const int spare = electrons - *atom.valence;
    return std::max(0, spare >= 0 ? std::min(room, spare) : room);
}

}  // namespace gm::chemistry
