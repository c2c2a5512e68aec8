// A ring is aromatic if each atom can take part in a pi system, and they give it 4n + 2 electrons. An atom
// gives one from a double bond, two from a lone pair, or none from an empty orbital. A double bond out of the
// ring to a more electronegative atom takes its electron away. So 2-pyridone, O=c1cccc[nH]1, has
// 0 + 1 + 1 + 1 + 1 + 2.
//
// Rings that share exactly one bond are *fused*, and a connected set of them is tried as one ring too.
// Azulene's rings have 5 and 7 electrons, but together 10. Only the bonds on the rim of such a set become
// aromatic, and an atom in three of its rings lies inside and is not counted.
#include "chemistry/aromaticity.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"
#include "chemistry/tuning.hpp"
#include "chemistry/valence.hpp"

namespace gm::chemistry {
namespace {

constexpr int kCannotJoin = -1;
constexpr int kOneOrTwo = 3;  // the atom "*"

bool is_more_electronegative(const Element& a, const Element& b) {
    return a.outer_electrons != b.outer_electrons ? a.outer_electrons > b.outer_electrons
                                                  : a.number() < b.number();
}

// It must have no more bonds than the element that has as many electrons.
bool may_be_aromatic(const Atom& atom) {
    const int number = atom.kind->number();
    if (!may_ever_be_aromatic(*atom.kind)) return false;
    if (atom.unpaired_electrons > 0 && (number != kCarbon || atom.charge != 0)) return false;
    const Element* alike = element_numbered(number - atom.charge);
    return alike != nullptr && !alike->valences().empty() && *atom.valence <= alike->valences().front();
}

int pi_electrons(const Molecule& molecule, const Adjacency& adjacency, uint32_t number) {
    const Atom& atom = molecule.atoms[number];
    int multiple = 0;
    const Element* outside = nullptr;
    for (const Adjacency::Link link : adjacency[number]) {
        const Bond& bond = molecule.bonds[link.bond];
        if (bond.order_at(number) < 2) continue;
        ++multiple;
        if (!bond.in_ring) outside = molecule.atoms[link.atom].kind;
    }
    if (multiple > 1) return kCannotJoin;
    if (atom.is(kAnyAtom)) return multiple == 1 && outside == nullptr ? 1 : kOneOrTwo;

    const Bonding bonding(molecule, adjacency, number);
    const int connections = bonding.connections + *atom.hydrogens;
    if (connections > 3 || !may_be_aromatic(atom)) return kCannotJoin;
    const int valence = atom.kind->valences().front();
    const int lone = std::max(atom.kind->outer_electrons - valence - atom.charge, 0);
    int spare = valence - connections + lone - atom.unpaired_electrons;
    if (bonding.orders - bonding.connections > 1) spare = std::min(spare, 1);  // a triple bond

    const bool robbed = outside != nullptr && is_more_electronegative(*outside, *atom.kind);
    if (spare > 1) return (spare - (robbed ? 1 : 0)) % 2 == 1 ? 1 : 2;
    if (spare < 0) return kCannotJoin;
    if (multiple > 0) return robbed || (spare == 0 && outside != nullptr) ? 0 : 1;
    return spare == 1 && atom.charge == 1 ? 0 : kCannotJoin;
}

class AromaticityFinder {
public:
    AromaticityFinder(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings)
        : molecule_(molecule),
          electrons_(molecule.atoms.size(), kCannotJoin),
          atom_uses_(molecule.atoms.size()),
          bond_uses_(molecule.bonds.size()),
          bond_done_(molecule.bonds.size()) {
        for (uint32_t atom = 0; atom < electrons_.size(); ++atom) {
            poll_cancel();
            if (molecule.atoms[atom].rings > 0) electrons_[atom] = pi_electrons(molecule, adjacency, atom);
        }
        for (const Ring& ring : rings) {
            poll_cancel();
            const auto joins = [&](uint32_t atom) { return electrons_[atom] != kCannotJoin; };
            const auto is_wildcard = [&](uint32_t atom) { return molecule.atoms[atom].is(kAnyAtom); };
            if (std::ranges::all_of(ring.atoms, joins) && !std::ranges::all_of(ring.atoms, is_wildcard))
                rings_.push_back(&ring);
        }
    }

    void run() {
        for (uint32_t ring = 0; ring < rings_.size(); ++ring) try_set({&ring, 1});
        if (std::ranges::all_of(rings_, [&](const Ring* ring) { return is_done(*ring); })) return;
        find_fusions();
        std::vector<bool> met(rings_.size());
        for (uint32_t start = 0; start < rings_.size(); ++start) {
            if (met[start]) continue;
            met[start] = true;
            std::vector<uint32_t> system = {start};
            for (size_t next = 0; next < system.size(); ++next) {
                for (const uint32_t other : fused_[system[next]]) {
                    if (!met[other]) system.push_back(other);
                    met[other] = true;
                }
            }
            try_sets_in(system);
        }
    }

private:
    bool is_done(const Ring& ring) const {
        return std::ranges::all_of(ring.bonds, [&](uint32_t bond) { return bond_done_[bond]; });
    }

    void find_fusions() {
        std::vector<std::vector<uint32_t>> rings_of_bond(molecule_.bonds.size());
        fused_.resize(rings_.size());
        near_.resize(rings_.size());
        for (uint32_t ring = 0; ring < rings_.size(); ++ring) {
            if (rings_[ring]->bonds.size() > kLargestFusedRing) continue;
            std::vector<uint32_t> sharing;
            for (const uint32_t bond : rings_[ring]->bonds) {
                sharing.insert(sharing.end(), rings_of_bond[bond].begin(), rings_of_bond[bond].end());
                rings_of_bond[bond].push_back(ring);
            }
            cancellable_sort(sharing);
            for (const uint32_t other : sharing) {
                const auto [first, last] = std::equal_range(sharing.begin(), sharing.end(), other);
                if (last - first != 1) continue;
                fused_[ring].push_back(other);
                fused_[other].push_back(ring);
            }
        }
    }

    void try_sets_in(const std::vector<uint32_t>& system) {
        const size_t most = std::min(system.size(), system.size() > kHugeSystemRings ? 2 : kMostFusedRings);
        sets_tried_ = 0;
        for (size_t size = 2; size <= most && sets_tried_ < kMostRingSets; ++size) {
            if (std::ranges::all_of(system, [&](uint32_t ring) { return is_done(*rings_[ring]); })) return;
            sets_tried_ = 0;
            for (const uint32_t least : system) grow(least, {}, size);
        }
    }

    // Meets each connected set once. A ring may join only if it is greater than the first, and is put on
    // offer only by the first member that it is fused to. The recursion is as deep as the set is large.
    void grow(uint32_t added, std::vector<uint32_t> offered, size_t size) {
        set_.push_back(added);
        if (set_.size() == size) {
            try_set(set_);
        } else {
            for (const uint32_t other : fused_[added]) {
                if (near_[other]++ == 0 && other > set_[0]) offered.push_back(other);
            }
            while (!offered.empty()) {
                const uint32_t next = offered.back();
                offered.pop_back();
                grow(next, offered, size);
            }
            for (const uint32_t other : fused_[added]) --near_[other];
        }
        set_.pop_back();
    }

    void try_set(std::span<const uint32_t> set) {
        poll_cancel();
        ++sets_tried_;
        for_each_in(set, &Ring::atoms, [&](uint32_t atom) { ++atom_uses_[atom]; });
        int electrons = 0, wildcards = 0;
        for_each_in(set, &Ring::atoms, [&](uint32_t atom) {
            const int uses = std::exchange(atom_uses_[atom], 0);
            if (uses == 0 || uses > 2) return;
            electrons_[atom] == kOneOrTwo ? ++wildcards : electrons += electrons_[atom];
        });
        if (wildcards > 1 || ((electrons + wildcards) % 4 != 2 && (electrons + 2 * wildcards) % 4 != 2))
            return;

        for_each_in(set, &Ring::atoms, [&](uint32_t atom) { molecule_.atoms[atom].aromatic = true; });
        for_each_in(set, &Ring::bonds, [&](uint32_t bond) { ++bond_uses_[bond]; });
        for_each_in(set, &Ring::bonds, [&](uint32_t bond) {
            if (std::exchange(bond_uses_[bond], 0) != 1) return;
            bond_done_[bond] = true;
            BondKind& kind = molecule_.bonds[bond].kind;
            if (kind == BondKind::Single || kind == BondKind::Double) kind = BondKind::Aromatic;
        });
    }

    template <class Visit>
    void for_each_in(std::span<const uint32_t> set, std::vector<uint32_t> Ring::*list, Visit visit) const {
        for (const uint32_t ring : set) std::ranges::for_each(rings_[ring]->*list, visit);
    }

    Molecule& molecule_;
    std::vector<int> electrons_, atom_uses_, bond_uses_;
    std::vector<bool> bond_done_;
    std::vector<const Ring*> rings_;  // those whose atoms can all join
    std::vector<std::vector<uint32_t>> fused_;
    std::vector<uint32_t> set_, near_;  // near_ counts the members of set_ that a ring is fused to
    size_t sets_tried_ = 0;
};

}  // namespace

void mark_aromatic(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings) {
    if (!rings.empty()) AromaticityFinder(molecule, adjacency, rings).run();
}

}  // namespace gm::chemistry
