// An aromatic atom whose valence exceeds its single bonds *needs* a double bond, and a Kekulé form is a
// perfect matching of those atoms. In pyrrole, c1cc[nH]c1, the four carbons pair off. Written without its
// hydrogen the nitrogen needs one too, and five atoms cannot.
//
// Most atoms pair off with the first free neighbour. Each that is left over looks for a path of alternating
// bonds to another, and swaps them along it. Rings of odd size make that Edmonds' search: such a ring in the
// tree, a *blossom*, can be passed either way, and so counts as one atom, its *base*.
#include "chemistry/kekule.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "chemistry/valence.hpp"

namespace gm::chemistry {
namespace {

constexpr uint32_t kNobody = UINT32_MAX;

bool needs_double_bond(const Atom& atom, const Bonding& bonding) {
    if (!atom.aromatic || atom.kind->valences().empty()) return false;
    const int single = bonding.orders + *atom.hydrogens + atom.unpaired_electrons;
    const int shift = atom.kind->valence_shift(atom.charge);
    for (const int valence : atom.kind->valences()) {
        // It may be left a radical too, as in the phenyl [c]1ccccc1.
        if (valence + shift >= *atom.valence)
            return valence + shift > single && *atom.valence > bonding.orders + *atom.hydrogens;
    }
    return false;
}

class Kekuliser {
public:
    Kekuliser(Molecule& molecule, const Adjacency& adjacency)
        : molecule_(molecule), adjacency_(adjacency), states_(molecule.atoms.size()) {}

    void run() {
        for (uint32_t atom = 0; atom < states_.size(); ++atom) {
            states_[atom].base = atom;
            states_[atom].needs = needs_double_bond(molecule_.atoms[atom], {molecule_, adjacency_, atom});
        }
        for_each_left_over([&](uint32_t atom) { take_free_neighbour(atom); });
        for_each_left_over([&](uint32_t atom) { augment(atom); });
        // The atom "*" may take a double bond, where nothing else will do.
        wildcards_join_ = true;
        for_each_left_over([&](uint32_t atom) {
            if (augment(atom)) return;
            throw InvalidMolecule(molecule_, atom, "is in an aromatic ring that has no Kekulé form",
                                  "A ring nitrogen may lack its hydrogen, as in [nH], or its charge.");
        });
        for (Bond& bond : molecule_.bonds) {
            if (bond.kind == BondKind::Aromatic) bond.kind = BondKind::Single;
            if (states_[bond.from].mate == bond.to) bond.kind = BondKind::Double;
        }
        for (Atom& atom : molecule_.atoms) atom.aromatic = false;
    }

private:
    struct State {
        bool needs = false;
        uint32_t mate = kNobody;
        // In the tree of one search. An outer atom is at an even distance from the root, by some path.
        bool outer = false;
        uint32_t parent = kNobody, base = 0, stamp = 0;
    };

    template <class Visit>
    void for_each_left_over(Visit visit) {
        for (uint32_t atom = 0; atom < states_.size(); ++atom) {
            poll_cancel();
            if (states_[atom].needs && states_[atom].mate == kNobody) visit(atom);
        }
    }

    bool may_pair(uint32_t atom, Adjacency::Link link) const {
        const Bond& bond = molecule_.bonds[link.bond];
        if (!bond.in_ring) return false;
        if (states_[atom].needs && states_[link.atom].needs) return bond.kind == BondKind::Aromatic;
        const auto joins = [&](uint32_t each) {
            return states_[each].needs || molecule_.atoms[each].is(kAnyAtom);
        };
        return wildcards_join_ && joins(atom) && joins(link.atom) &&
               (bond.kind == BondKind::Aromatic || bond.kind == BondKind::Single);
    }

    void take_free_neighbour(uint32_t atom) {
        for (const Adjacency::Link link : adjacency_[atom]) {
            if (!may_pair(atom, link) || states_[link.atom].mate != kNobody) continue;
            states_[atom].mate = link.atom;
            states_[link.atom].mate = atom;
            return;
        }
    }

    bool augment(uint32_t root) {
        for (const uint32_t atom : tree_)
            states_[atom] = {states_[atom].needs, states_[atom].mate, false, kNobody, atom};
        tree_ = {root};
        queue_.clear();
        make_outer(root);
        for (size_t next = 0; next < queue_.size(); ++next) {
            const uint32_t atom = queue_[next];
            for (const Adjacency::Link link : adjacency_[atom]) {
                poll_cancel();
                State& other = states_[link.atom];
                if (!may_pair(atom, link) || other.base == states_[atom].base) continue;
                if (other.outer) {
                    shrink_blossom(atom, link.atom);
                } else if (other.parent == kNobody) {
                    other.parent = atom;
                    tree_.push_back(link.atom);
                    if (other.mate == kNobody) {
                        swap_path(link.atom);
                        return true;
                    }
                    tree_.push_back(other.mate);
                    make_outer(other.mate);
                }
            }
        }
        return false;
    }

    void make_outer(uint32_t atom) {
        if (!std::exchange(states_[atom].outer, true)) queue_.push_back(atom);
    }

    void swap_path(uint32_t end) {
        while (end != kNobody) {
            const uint32_t parent = states_[end].parent;
            states_[end].mate = parent;
            end = std::exchange(states_[parent].mate, end);
        }
    }

    uint32_t common_base(uint32_t a, uint32_t b) {
        const auto above = [&](uint32_t base) {
            return states_[base].mate == kNobody ? kNobody : states_[states_[states_[base].mate].parent].base;
        };
        ++stamp_;
        for (a = states_[a].base; a != kNobody; a = above(a)) states_[a].stamp = stamp_;
        for (b = states_[b].base; states_[b].stamp != stamp_;) b = above(b);
        return b;
    }

    void shrink_blossom(uint32_t a, uint32_t b) {
        const uint32_t base = common_base(a, b);
        ++stamp_;
        // The outer atoms of each side get a parent too, which leads the other way round.
        for (auto [atom, across] : {std::pair(a, b), std::pair(b, a)}) {
            for (; states_[atom].base != base; atom = states_[across].parent) {
                states_[atom].parent = std::exchange(across, states_[atom].mate);
                states_[states_[atom].base].stamp = states_[states_[across].base].stamp = stamp_;
            }
        }
        for (const uint32_t atom : tree_) {
            if (states_[states_[atom].base].stamp != stamp_) continue;
            states_[atom].base = base;
            make_outer(atom);
        }
    }

    Molecule& molecule_;
    const Adjacency& adjacency_;
    std::vector<State> states_;
    std::vector<uint32_t> tree_, queue_;
    uint32_t stamp_ = 0;
    bool wildcards_join_ = false;
};

}  // namespace

void kekulise(Molecule& molecule, const Adjacency& adjacency) {
    if (std::ranges::any_of(molecule.atoms, &Atom::aromatic)) Kekuliser(molecule, adjacency).run();
}

}  // namespace gm::chemistry
