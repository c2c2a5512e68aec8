#include "chemistry/stereo/marks.hpp"

#include <cmath>

#include "base/cancel.hpp"
#include "chemistry/tuning.hpp"

namespace gm::chemistry {
namespace {

Position minus(const Position& a, const Position& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

double dot(const Position& a, const Position& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Position cross(const Position& a, const Position& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

// Of length 1, or 0 if the two are in one place.
Position direction(const Position& from, const Position& to) {
    const Position step = minus(to, from);
    const double length = std::sqrt(dot(step, step));
    return length > 1e-6 ? Position{step[0] / length, step[1] / length, step[2] / length} : Position{};
}

class MarkReader {
public:
    MarkReader(Molecule& molecule, const Adjacency& adjacency)
        : molecule_(molecule), adjacency_(adjacency), positions_(molecule.positions) {
        for (const Position& position : positions_) {
            has_layout_ |= position != positions_[0];
            has_depth_ |= std::abs(position[2] - positions_[0][2]) > kLeastDepth;
        }
    }

    void read_centres() {
        for (uint32_t atom = 0; atom < molecule_.atoms.size(); ++atom) {
            poll_cancel();
            molecule_.atoms[atom].clockwise = configuration_of_centre(atom);
        }
    }

    void read_bonds() {
        for (Bond& bond : molecule_.bonds) {
            poll_cancel();
            bond.cis = bond.kind == BondKind::Double ? configuration_of_bond(bond) : std::nullopt;
        }
    }

private:
    bool has_own_mark(uint32_t atom, BondMark mark) const {
        return std::ranges::any_of(adjacency_[atom], [&](Adjacency::Link link) {
            return molecule_.bonds[link.bond].mark == mark && molecule_.bonds[link.bond].from == atom;
        });
    }

    std::optional<bool> configuration_of_centre(uint32_t atom) const {
        const std::optional<bool> given = molecule_.atoms[atom].clockwise;
        if (!given && !has_layout_) return std::nullopt;
        const std::optional<CentreLigands> ligands = ligands_of_centre(molecule_, adjacency_, atom);
        if (!ligands || has_own_mark(atom, BondMark::Wavy)) return std::nullopt;
        if (given && !molecule_.is_molfile) return given;
        if (!has_layout_) return *given != moves_hydrogen_oddly(*ligands);
        return has_depth_ && molecule_.is_molfile ? by_volume(atom, *ligands) : by_wedges(atom, *ligands);
    }

    // A molfile's parity puts a hydrogen last, whatever its number.
    bool moves_hydrogen_oddly(CentreLigands ligands) const {
        for (uint32_t& ligand : ligands) {
            if (is_atom(ligand) && is_ordinary_hydrogen(molecule_, adjacency_, ligand))
                ligand = kImplicitHydrogen;
        }
        return is_odd_order(ligands);
    }

    // As in RDKit, the shape of a pyramid counts only at sulfur and selenium.
    std::optional<bool> by_volume(uint32_t atom, const CentreLigands& ligands) const {
        const Atom& centre = molecule_.atoms[atom];
        if (!is_atom(ligands[2]) || (ligands[3] == kLonePair && !centre.is(kSulfur) && !centre.is(kSelenium)))
            return std::nullopt;
        std::array<Position, 4> tips{};
        for (size_t at = 0; at < tips.size() && is_atom(ligands[at]); ++at)
            tips[at] = direction(positions_[atom], positions_[ligands[at]]);
        const double volume =
            dot(minus(tips[0], tips[3]), cross(minus(tips[1], tips[3]), minus(tips[2], tips[3])));
        const double least = is_atom(ligands[3]) ? kLeastVolumeOfFour : kLeastVolumeOfThree;
        return std::abs(volume) > least ? std::optional(volume < 0) : std::nullopt;
    }

    // Nothing if two wedges contradict each other.
    std::optional<bool> by_wedges(uint32_t atom, const CentreLigands& ligands) const {
        std::optional<bool> agreed;
        for (const Adjacency::Link link : adjacency_[atom]) {
            const Bond& bond = molecule_.bonds[link.bond];
            if (bond.from != atom || !bond.is_wedge()) continue;
            const std::optional<bool> if_raised = clockwise_by_wedge(positions_, atom, ligands, link.atom);
            if (!if_raised) continue;
            const bool clockwise = *if_raised == (bond.mark == BondMark::Wedge);
            if (agreed == !clockwise) return std::nullopt;
            agreed = clockwise;
        }
        return agreed;
    }

    std::optional<bool> configuration_of_bond(const Bond& bond) const {
        const auto ligands = ligands_of_ends(molecule_, adjacency_, bond);
        if (!ligands || bond.mark == BondMark::Crossed) return std::nullopt;
        for (const uint32_t end : {bond.from, bond.to}) {
            for (const Adjacency::Link link : adjacency_[end]) {
                const Bond& other = molecule_.bonds[link.bond];
                if (other.mark == BondMark::Wavy || (&other != &bond && other.kind == BondKind::Double))
                    return std::nullopt;
            }
        }
        if (bond.cis) return bond.cis;
        if (!molecule_.is_molfile) {
            const std::optional<bool> at_from = first_ligand_rises(bond.from, (*ligands)[0][0]);
            const std::optional<bool> at_to = first_ligand_rises(bond.to, (*ligands)[1][0]);
            return at_from && at_to ? std::optional(at_from == at_to) : std::nullopt;
        }
        // Programs put the hydrogen of an imine on either side, so its place says nothing.
        for (const EndLigands& end : *ligands) {
            if (end[1] == kLonePair && is_ordinary_hydrogen(molecule_, adjacency_, end[0]))
                return std::nullopt;
        }
        return has_layout_ ? cis_by_positions(positions_, bond, *ligands) : std::nullopt;
    }

    // Nothing if the end has no slash, or two that contradict each other.
    std::optional<bool> first_ligand_rises(uint32_t end, uint32_t first) const {
        std::optional<bool> agreed;
        for (const Adjacency::Link link : adjacency_[end]) {
            const Bond& bond = molecule_.bonds[link.bond];
            if (!bond.is_slash()) continue;
            const bool rises = rises_from(bond, end) == (link.atom == first);
            if (agreed == !rises) return std::nullopt;
            agreed = rises;
        }
        return agreed;
    }

    Molecule& molecule_;
    const Adjacency& adjacency_;
    const std::span<const Position> positions_;
    bool has_layout_ = false, has_depth_ = false;
};

}  // namespace

void read_marks(Molecule& molecule, const Adjacency& adjacency) {
    MarkReader reader(molecule, adjacency);
    reader.read_centres();
    reader.read_bonds();
}

void read_double_bonds(Molecule& molecule, const Adjacency& adjacency) {
    MarkReader(molecule, adjacency).read_bonds();
}

// The viewer looks from the raised ligand, and sees the other three go round the centre. One that is not
// drawn lies opposite the two that are, or opposite the wedge if those two are in line.
std::optional<bool> clockwise_by_wedge(std::span<const Position> positions, uint32_t centre,
                                       const CentreLigands& ligands, uint32_t raised) {
    if (!is_atom(ligands[2])) return std::nullopt;
    const auto towards = [&](uint32_t atom) {
        return direction(positions[centre], {positions[atom][0], positions[atom][1], positions[centre][2]});
    };
    CentreLigands seen = ligands;
    std::iter_swap(seen.begin(), std::ranges::find(seen, raised));
    const Position first = towards(seen[1]);
    const Position second = towards(seen[2]);
    Position third{};
    if (is_atom(seen[3])) {
        third = towards(seen[3]);
    } else if (dot(first, second) < 0 && std::abs(cross(first, second)[2]) < kLeastSine) {
        third = minus({}, towards(raised));
    } else {
        third = direction(first, minus({}, second));
    }
    const double turn = cross(minus(second, first), minus(third, first))[2];
    if (!(std::abs(turn) > kLeastSine * kLeastSine)) return std::nullopt;
    return (turn < 0) == (seen == ligands);
}

std::optional<bool> cis_by_positions(std::span<const Position> positions, const Bond& bond,
                                     const std::array<EndLigands, 2>& ligands) {
    const Position axis = direction(positions[bond.from], positions[bond.to]);
    // Across the bond, and turned by a right angle about it. With two neighbours it is the step from the
    // second to the first, so one of them may be drawn in line with the bond.
    const auto side_of_first = [&](uint32_t end, const EndLigands& around) {
        const Position second =
            is_atom(around[1]) ? direction(positions[end], positions[around[1]]) : Position{};
        return cross(axis, minus(direction(positions[end], positions[around[0]]), second));
    };
    const Position at_from = side_of_first(bond.from, ligands[0]);
    const Position at_to = side_of_first(bond.to, ligands[1]);
    if (!(std::min(dot(at_from, at_from), dot(at_to, at_to)) > kLeastSine * kLeastSine)) return std::nullopt;
    return dot(at_from, at_to) > 0;
}

}  // namespace gm::chemistry
