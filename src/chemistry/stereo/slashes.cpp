// A slash between two double bonds speaks for both. So the directions spread from one double bond along a
// conjugated chain, and two things can go wrong. Round a ring they may come back contradicting themselves.
// And a double bond of unknown configuration may get a slash at both ends, as the middle one of a triene
// does. Slashes on bonds to hydrogens touch nothing else, so those are the way out, as in
// C/C=C(\[H])C=CC(/[H])=C/C.
#include "chemistry/stereo/slashes.hpp"

#include "base/cancel.hpp"
#include "chemistry/perceive.hpp"
#include "chemistry/stereo/marks.hpp"

namespace gm::chemistry {
namespace {

class SlashPlanner {
public:
    explicit SlashPlanner(Molecule& molecule)
        : molecule_(molecule),
          adjacency_(molecule),
          carries_(molecule.bonds.size()),
          done_(molecule.bonds.size()) {}

    bool run() {
        // An end that has no choice goes first, as its neighbour can then share the slash.
        for (const size_t degree : {2, 3}) {
            for (const Bond& bond : molecule_.bonds) {
                poll_cancel();
                for (const uint32_t end : {bond.from, bond.to}) {
                    if (bond.cis && adjacency_[end].size() == degree) choose_carrier(end);
                }
            }
        }
        for (uint32_t bond = 0; bond < done_.size(); ++bond) {
            if (molecule_.bonds[bond].cis) spread_from(bond);
        }
        return reads_back();
    }

private:
    using Link = Adjacency::Link;

    std::optional<uint32_t> double_bond_at(uint32_t atom) const {
        if (adjacency_[atom].size() > 3) return std::nullopt;
        for (const Link link : adjacency_[atom]) {
            if (molecule_.bonds[link.bond].kind == BondKind::Double) return link.bond;
        }
        return std::nullopt;
    }

    // The least troublesome: one that is chosen already, leads to no double bond, or leads to a known one.
    void choose_carrier(uint32_t end) {
        constexpr int kCannot = 4;
        const auto trouble = [&](Link link) {
            const BondKind kind = molecule_.bonds[link.bond].kind;
            if (kind != BondKind::Single && kind != BondKind::Aromatic) return kCannot;
            if (carries_[link.bond]) return 0;
            const std::optional<uint32_t> beyond = double_bond_at(link.atom);
            return !beyond ? 1 : molecule_.bonds[*beyond].cis ? 2 : 3;
        };
        const Link best = std::ranges::min(adjacency_[end], {}, trouble);
        if (trouble(best) != kCannot) carries_[best.bond] = true;
    }

    // Calls visit(link, end, on_first_side) for each carrier at the double bond. The first side is that of
    // the first ligand of its atom `from`.
    template <class Visit>
    void for_each_carrier(const Bond& bond, Visit visit) const {
        const auto ligands = ligands_of_ends(molecule_, adjacency_, bond).value();
        for (const size_t at : {0, 1}) {
            const uint32_t end = at == 0 ? bond.from : bond.to;
            for (const Link link : adjacency_[end]) {
                if (carries_[link.bond])
                    visit(link, end, (link.atom == ligands[at][0]) == (at == 0 || bond.cis == true));
            }
        }
    }

    void spread_from(uint32_t start) {
        for (std::vector<uint32_t> waiting = {start}; !waiting.empty();) {
            poll_cancel();
            const uint32_t number = waiting.back();
            waiting.pop_back();
            if (done_[number]) continue;
            done_[number] = true;
            bool first_side_rises = false;
            for_each_carrier(molecule_.bonds[number], [&](Link link, uint32_t end, bool on_first_side) {
                const Bond& carrier = molecule_.bonds[link.bond];
                if (carrier.is_slash()) first_side_rises = rises_from(carrier, end) == on_first_side;
            });
            for_each_carrier(molecule_.bonds[number], [&](Link link, uint32_t end, bool on_first_side) {
                Bond& carrier = molecule_.bonds[link.bond];
                const bool rises = first_side_rises == on_first_side;
                carrier.mark = rises == (carrier.from == end) ? BondMark::Rising : BondMark::Falling;
                const std::optional<uint32_t> beyond = double_bond_at(link.atom);
                if (beyond && molecule_.bonds[*beyond].cis) waiting.push_back(*beyond);
            });
        }
    }

    // Whether the slashes read back as the molecule's configurations. They may also give one to a bond that
    // is not stereogenic, which does no harm.
    bool reads_back() const {
        Molecule read = molecule_;
        for (Bond& bond : read.bonds) bond.cis.reset();
        read_double_bonds(read, adjacency_);
        const auto agrees = [&] {
            return std::ranges::equal(read.bonds, molecule_.bonds, {}, &Bond::cis, &Bond::cis);
        };
        if (agrees()) return true;
        try {
            perceive(read);
        } catch (const InvalidMolecule&) {
            return false;
        }
        return agrees();
    }

    Molecule& molecule_;
    const Adjacency adjacency_;
    std::vector<bool> carries_, done_;
};

// They get the highest numbers, so the standard order of the ligands stays as it was.
void draw_hydrogens_at_double_bonds(Molecule& molecule) {
    for (size_t number = molecule.bonds.size(); number-- > 0;) {
        molecule.bonds[number].mark = BondMark::None;
        if (!molecule.bonds[number].cis) continue;
        for (const uint32_t end : {molecule.bonds[number].from, molecule.bonds[number].to}) {
            if (molecule.atoms[end].hydrogens != 1) continue;
            molecule.atoms[end].hydrogens = 0;
            molecule.bonds.push_back({end, static_cast<uint32_t>(molecule.atoms.size()), BondKind::Single});
            molecule.atoms.push_back({.element = "H", .hydrogens = 0, .kind = element_numbered(kHydrogen)});
        }
    }
}

}  // namespace

bool add_slashes(Molecule& molecule) {
    if (std::ranges::none_of(molecule.bonds, [](const Bond& bond) { return bond.cis.has_value(); }))
        return true;
    if (SlashPlanner(molecule).run()) return true;
    draw_hydrogens_at_double_bonds(molecule);
    return SlashPlanner(molecule).run();
}

}  // namespace gm::chemistry
