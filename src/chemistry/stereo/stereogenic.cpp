// An atom is a stereocentre if it holds its shape and its four ligands differ. A double bond is stereogenic
// if it is in no small ring, and the two ligands of each end differ.
//
// In 1,4-dimethylcyclohexane the two ways round the ring are alike from either marked atom, yet there is a
// cis and a trans form. So a ring atom whose ligands are alike only in the ring keeps its mark if another
// such atom of the same ring system has one too.
#include "chemistry/stereo/stereogenic.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "base/disjoint_sets.hpp"
#include "chemistry/stereo/atom_colours.hpp"
#include "chemistry/stereo/marks.hpp"
#include "chemistry/tuning.hpp"
#include "chemistry/valence.hpp"

namespace gm::chemistry {
namespace {

class StereoFilter {
public:
    StereoFilter(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings)
        : molecule_(molecule), adjacency_(adjacency), rings_(rings) {}

    void run() {
        if (!drop_by_shape()) return;
        AtomColours colours(molecule_, adjacency_);
        if (!refine_to_end(colours)) return;
        for (const AtomColours::OpenBond& open : colours.open_bonds()) molecule_.bonds[open.bond].cis.reset();
        drop_open_centres(colours);
    }

private:
    // Returns whether any configuration is left.
    bool drop_by_shape() {
        for (const Ring& ring : rings_) {
            if (ring.bonds.size() >= kSmallestRingWithTransBond) continue;
            for (const uint32_t bond : ring.bonds) molecule_.bonds[bond].cis.reset();
        }
        bool any =
            std::ranges::any_of(molecule_.bonds, [](const Bond& bond) { return bond.cis.has_value(); });
        for (uint32_t number = 0; number < molecule_.atoms.size(); ++number) {
            poll_cancel();
            std::optional<bool>& clockwise = molecule_.atoms[number].clockwise;
            if (clockwise && !holds_its_shape(number)) clockwise.reset();
            any |= clockwise.has_value();
        }
        return any;
    }

    // A pyramid with a lone pair turns inside out, unless it is of a heavy element or a ring holds it.
    bool holds_its_shape(uint32_t number) {
        const Atom& atom = molecule_.atoms[number];
        if (adjacency_[number].size() + *atom.hydrogens == 4) return true;
        if (atom.aromatic) return false;
        if (atom.is(kSulfur) || atom.is(kSelenium))
            return *atom.hydrogens == 0 && atom.charge >= 0 && *atom.valence + atom.charge == 4;
        if (atom.charge != 0 || *atom.valence != 3) return false;
        if (atom.is(kPhosphorus) || atom.is(kArsenic)) return true;
        return atom.is(kNitrogen) && !has_hydrogen(number) && !is_conjugated(number) &&
               (atom.ring_size == 3 || is_bridgehead(number));
    }

    bool has_hydrogen(uint32_t atom) const {
        return *molecule_.atoms[atom].hydrogens > 0 || std::ranges::any_of(adjacency_[atom], [&](auto link) {
            return is_ordinary_hydrogen(molecule_, adjacency_, link.atom);
        });
    }

    // A lone pair beside a multiple bond is flat, as in an amide. Sulfonyl and phosphoryl groups do not
    // count.
    bool is_conjugated(uint32_t atom) const {
        return std::ranges::any_of(adjacency_[atom], [&](Adjacency::Link link) {
            const Atom& other = molecule_.atoms[link.atom];
            if (other.kind->number() > kOxygen || adjacency_[link.atom].size() > 3) return false;
            const Bonding bonding(molecule_, adjacency_, link.atom);
            return other.aromatic || bonding.orders > bonding.connections;
        });
    }

    // Two of its rings share two bonds or more.
    bool is_bridgehead(uint32_t atom) {
        if (molecule_.atoms[atom].rings < 2) return false;
        if (rings_of_atom_.empty()) {
            rings_of_atom_.resize(molecule_.atoms.size());
            for (const Ring& ring : rings_) {
                for (const uint32_t member : ring.atoms) rings_of_atom_[member].push_back(&ring);
            }
        }
        const std::vector<const Ring*>& own = rings_of_atom_[atom];
        for (size_t later = 1; later < own.size(); ++later) {
            std::vector<uint32_t> bonds = own[later]->bonds;
            cancellable_sort(bonds);
            const auto is_shared = [&](uint32_t bond) { return std::ranges::binary_search(bonds, bond); };
            for (size_t earlier = 0; earlier < later; ++earlier) {
                poll_cancel();
                if (std::ranges::count_if(own[earlier]->bonds, is_shared) >= 2) return true;
            }
        }
        return false;
    }

    // Returns whether some configurations are known to stay open.
    static bool refine_to_end(AtomColours& colours) {
        size_t distinct = 0;
        for (size_t round = 0; round < kMostRoundsForLigands; ++round) {
            const bool settled = colours.refine();
            if (colours.open_centres().empty() && colours.open_bonds().empty()) return false;
            if (round < kRoundsBeforeCounting) continue;
            const size_t before = std::exchange(distinct, colours.count_distinct());
            if (!settled && before == distinct) return true;
        }
        return false;
    }

    bool may_be_cis_or_trans_in_ring(const AtomColours::OpenCentre& centre,
                                     const AtomColours& colours) const {
        std::vector<uint64_t> inside, outside;
        for (const Adjacency::Link link : adjacency_[centre.atom])
            (molecule_.bonds[link.bond].in_ring ? inside : outside).push_back(colours.of(link.atom));
        if (inside.empty()) return false;
        for (const uint32_t ligand : centre.ligands) {
            if (!is_atom(ligand)) outside.push_back(colours.of(ligand));
        }
        if (inside.size() == 2) return outside[0] != outside[1];
        // A bridgehead with a substituent counts, even if its three bridges are alike.
        const auto is_substituent = [&](Adjacency::Link link) {
            return !molecule_.bonds[link.bond].in_ring && !colours.is_plain_hydrogen(link.atom);
        };
        if (std::ranges::any_of(adjacency_[centre.atom], is_substituent)) return true;
        std::ranges::sort(inside);
        return std::unique(inside.begin(), inside.end()) == inside.end() - 1;
    }

    void drop_open_centres(const AtomColours& colours) {
        DisjointSets systems;
        systems.reset(molecule_.atoms.size());
        for (const Bond& bond : molecule_.bonds) {
            if (bond.in_ring) systems.join(bond.from, bond.to);
        }
        std::vector<uint32_t> marked_in_system(molecule_.atoms.size());
        for (const AtomColours::OpenCentre& centre : colours.open_centres()) {
            poll_cancel();
            if (may_be_cis_or_trans_in_ring(centre, colours)) {
                ++marked_in_system[systems.find(centre.atom)];
            } else {
                molecule_.atoms[centre.atom].clockwise.reset();
            }
        }
        for (const AtomColours::OpenCentre& centre : colours.open_centres()) {
            if (marked_in_system[systems.find(centre.atom)] < 2)
                molecule_.atoms[centre.atom].clockwise.reset();
        }
    }

    Molecule& molecule_;
    const Adjacency& adjacency_;
    const std::vector<Ring>& rings_;
    std::vector<std::vector<const Ring*>> rings_of_atom_;
};

// An atom at a slash or a wedge that gave no configuration.
std::optional<uint32_t> atom_at_idle_bond_mark(const Molecule& molecule, const Adjacency& adjacency) {
    const auto is_configured_end = [&](uint32_t atom) {
        return adjacency[atom].size() <= 3 && std::ranges::any_of(adjacency[atom], [&](auto link) {
                   return molecule.bonds[link.bond].cis.has_value();
               });
    };
    for (const Bond& bond : molecule.bonds) {
        poll_cancel();
        if (bond.is_wedge() ? !molecule.atoms[bond.from].clockwise
                            : bond.is_slash() && !is_configured_end(bond.from) && !is_configured_end(bond.to))
            return bond.from;
    }
    return std::nullopt;
}

}  // namespace

void keep_stereogenic(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings) {
    StereoFilter(molecule, adjacency, rings).run();
}

void perceive_stereo(Molecule& molecule, const Adjacency& adjacency, const std::vector<Ring>& rings) {
    std::vector<uint32_t> marked;
    for (uint32_t atom = 0; atom < molecule.atoms.size(); ++atom) {
        if (molecule.atoms[atom].clockwise) marked.push_back(atom);
    }
    const auto has_mark = [](const Bond& bond) { return bond.mark != BondMark::None || bond.cis; };
    if (marked.empty() && molecule.positions.empty() && std::ranges::none_of(molecule.bonds, has_mark))
        return;
    read_marks(molecule, adjacency);
    keep_stereogenic(molecule, adjacency, rings);

    const auto idle =
        std::ranges::find_if(marked, [&](uint32_t atom) { return !molecule.atoms[atom].clockwise; });
    if (const auto atom = idle != marked.end() ? *idle : atom_at_idle_bond_mark(molecule, adjacency))
        molecule.omit(omission::kIdleStereoMarks, molecule.line, "atom " + std::to_string(*atom + 1));
}

}  // namespace gm::chemistry
