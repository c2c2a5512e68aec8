// A query with atom lists or query bonds stands for many molecules, and must find what any of them finds.
// Whether a ring is aromatic may depend on the choice: a five-membered ring with two double bonds and the
// atom [C,O] is cyclopentadiene or furan. So a few telling choices are perceived as molecules, in *trials*. A
// bond that is aromatic in all of them asks for an aromatic bond, one that is so in some asks for that or its
// drawn type, and the rest stay as drawn. A bond that is drawn as aromatic always asks for that.
#include "chemistry/query/drawn_rings.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "chemistry/perceive.hpp"
#include "chemistry/rings.hpp"
#include "chemistry/valence.hpp"

namespace gm::chemistry {
namespace {

constexpr std::string_view kSingleOrDouble = "-,=";
// An element that takes any bonds and is never aromatic.
constexpr std::string_view kInertElement = "Fe";
// Five nitrogens in a saturated ring have ten electrons, but nobody who draws such a ring means an aromatic
// one.
constexpr int kMostDonorsInRing = 2;

// Which of the query bonds a trial makes double, as far as their atoms have no double bond yet.
enum class Doubling { None, BetweenCarbons, InRings, OutOfRingsFirst };

bool is_aromatic_bond(const Bond& bond) {
    return bond.kind == BondKind::Aromatic;
}

bool makes_sense(Molecule molecule) {
    try {
        perceive(molecule);
        return true;
    } catch (const InvalidMolecule&) {
        return false;
    }
}

// After this the bonds need no Kekulé form, which a part of a ring or a ring of atom lists may not have.
void ask_for_aromatic_bonds(Molecule& molecule) {
    for (uint32_t number = 0; number < molecule.bonds.size(); ++number) {
        if (!is_aromatic_bond(molecule.bonds[number])) continue;
        molecule.bonds[number].kind = BondKind::Any;
        molecule.query_features.push_back({true, number, ":", true, molecule.line});
    }
    for (Atom& atom : molecule.atoms) {
        if (!std::exchange(atom.aromatic, false)) continue;
        atom.hydrogens.reset();
        atom.valence.reset();
    }
}

class Trials {
public:
    explicit Trials(const Molecule& drawn)
        : plain_{drawn.atoms, drawn.bonds},
          adjacency_(drawn),
          classes_(drawn.atoms.size()),
          asked_(drawn.bonds.size()),
          aromatic_in_(drawn.bonds.size()) {
        for (const QueryFeature& feature : drawn.query_features) {
            if (feature.replaces_kind && feature.of_bond) asked_[feature.index] = feature.smarts;
            if (feature.replaces_kind && !feature.of_bond) classes_[feature.index].push_back(feature.among);
        }
        rings_ = find_rings(plain_, adjacency_);
        for (Atom& atom : plain_.atoms) atom.rings = 0;
        for (const Doubling doubling :
             {Doubling::None, Doubling::BetweenCarbons, Doubling::InRings, Doubling::OutOfRingsFirst}) {
            for (const bool prefers_carbon : {true, false}) run(doubling, prefers_carbon);
        }
    }

    void apply_to(Molecule& perceived) const {
        if (trials_ == 0) return;
        for (QueryFeature& feature : perceived.query_features) {
            if (feature.of_bond && feature.smarts == kSingleOrDouble && aromatic_in_[feature.index] > 0)
                feature.smarts += ",:";
        }
        for (uint32_t number = 0; number < plain_.bonds.size(); ++number) {
            const Bond& drawn = plain_.bonds[number];
            if (!drawn.in_ring || (drawn.kind != BondKind::Single && drawn.kind != BondKind::Double))
                continue;
            const int times = aromatic_in_[number];
            BondKind& kind = perceived.bonds[number].kind;
            kind = times == 0 ? drawn.kind : times == trials_ ? BondKind::Aromatic : BondKind::Any;
            if (kind == BondKind::Any) {
                perceived.query_features.push_back(
                    {true, number, drawn.kind == BondKind::Single ? "-,:" : "=,:", true, perceived.line});
            }
        }
        tie_rings(perceived);
    }

private:
    // A ring is aromatic as a whole. Otherwise cyclopentadiene's double bond would match the benzene ring of
    // indene. A bond that two such rings share may be aromatic through either, so it stays free.
    void tie_rings(Molecule& perceived) const {
        const auto may_be_aromatic = [&](const Ring& ring) {
            return std::ranges::all_of(ring.bonds, [&](uint32_t bond) { return aromatic_in_[bond] > 0; });
        };
        std::vector<int> rings_of_bond(plain_.bonds.size());
        for (const Ring& ring : rings_) {
            if (!may_be_aromatic(ring)) continue;
            for (const uint32_t bond : ring.bonds) ++rings_of_bond[bond];
        }
        for (const Ring& ring : rings_) {
            poll_cancel();
            if (!may_be_aromatic(ring)) continue;
            std::optional<uint32_t> last;
            for (const uint32_t bond : ring.bonds) {
                const bool is_either =
                    perceived.bonds[bond].kind != plain_.bonds[bond].kind && aromatic_in_[bond] < trials_;
                if (!is_either || rings_of_bond[bond] > 1) continue;
                if (last) perceived.aromatic_together.push_back({*last, bond});
                last = bond;
            }
        }
    }

    void run(Doubling doubling, bool prefers_carbon) {
        Molecule trial = plain_;
        if (doubling == Doubling::OutOfRingsFirst) add_double_bonds(trial, false, false);
        if (doubling != Doubling::None) add_double_bonds(trial, true, doubling == Doubling::BetweenCarbons);
        for (Bond& bond : trial.bonds) {
            if (bond.kind == BondKind::Any && !bond.is_weak) bond.kind = BondKind::Single;
        }
        for (uint32_t atom = 0; atom < trial.atoms.size(); ++atom) {
            poll_cancel();
            if (!plain_.atoms[atom].element)
                trial.atoms[atom].element = stand_in(trial, atom, prefers_carbon);
        }
        keep_saturated_rings_plain(trial);
        try {
            perceive(trial);
        } catch (const InvalidMolecule&) {
            return;
        }
        ++trials_;
        for (size_t bond = 0; bond < trial.bonds.size(); ++bond)
            aromatic_in_[bond] += is_aromatic_bond(trial.bonds[bond]) ? 1 : 0;
    }

    bool is_saturated(const Molecule& trial, uint32_t atom) const {
        const Bonding bonding(trial, adjacency_, atom);
        return bonding.orders == bonding.connections;
    }

    bool allows(uint32_t atom, int number) const {
        return std::ranges::all_of(classes_[atom], [&](const AtomClass& among) { return among.has(number); });
    }

    bool can_take_double_bond(const Molecule& trial, uint32_t atom, bool carbon_only) const {
        const Atom& own = plain_.atoms[atom];
        if (adjacency_[atom].size() > 3 || !is_saturated(trial, atom)) return false;
        if (!own.element) return !carbon_only || allows(atom, kCarbon);
        const Element* element = find_element(*own.element);
        if (element == nullptr || element->valences().empty() ||
            (carbon_only && element->number() != kCarbon))
            return false;
        return static_cast<int>(adjacency_[atom].size()) + own.hydrogens.value_or(0) <
               element->valences().front() + element->valence_shift(own.charge);
    }

    // A whole ring that is drawn with "single or double" bonds is not meant to be aromatic. But a Kekulé ring
    // with one such bond stays aromatic.
    bool may_be_double(uint32_t number) const {
        const Bond& bond = plain_.bonds[number];
        if (bond.kind != BondKind::Any || bond.is_weak) return false;
        const auto is_another = [&](Adjacency::Link link) {
            return link.bond != number && asked_[link.bond] == kSingleOrDouble;
        };
        return asked_[number] != kSingleOrDouble ||
               (std::ranges::none_of(adjacency_[bond.from], is_another) &&
                std::ranges::none_of(adjacency_[bond.to], is_another));
    }

    // An atom that has only one partner left goes first, so a chain of query bonds alternates from its end.
    void add_double_bonds(Molecule& trial, bool in_rings, bool carbons_only) const {
        const auto is_open = [&](Adjacency::Link link) {
            const Bond& bond = trial.bonds[link.bond];
            return bond.in_ring == in_rings && can_take_double_bond(trial, bond.from, carbons_only) &&
                   can_take_double_bond(trial, bond.to, carbons_only) && may_be_double(link.bond);
        };
        const auto pair_off = [&](uint32_t start) {
            for (std::vector<uint32_t> waiting = {start}; !waiting.empty();) {
                poll_cancel();
                const uint32_t atom = waiting.back();
                waiting.pop_back();
                const auto link = std::ranges::find_if(adjacency_[atom], is_open);
                if (link == adjacency_[atom].end()) continue;
                trial.bonds[link->bond].kind = BondKind::Double;
                for (const uint32_t end : {atom, link->atom}) {
                    for (const Adjacency::Link next : adjacency_[end]) {
                        if (std::ranges::count_if(adjacency_[next.atom], is_open) == 1)
                            waiting.push_back(next.atom);
                    }
                }
            }
        };
        for (const bool any_atom : {false, true}) {
            for (uint32_t atom = 0; atom < trial.atoms.size(); ++atom) {
                poll_cancel();
                if (any_atom || std::ranges::count_if(adjacency_[atom], is_open) == 1) pair_off(atom);
            }
        }
    }

    // No element stands for the atom "*", which joins a ring in any way that it can.
    std::optional<std::string_view> stand_in(const Molecule& trial, uint32_t atom,
                                             bool prefers_carbon) const {
        const int orders = Bonding(trial, adjacency_, atom).orders;
        bool may_join = false;
        for (const int number : {prefers_carbon ? kCarbon : kOxygen, kNitrogen, kOxygen, kSulfur, kSelenium,
                                 kTellurium, kPhosphorus, kCarbon, kBoron, kSilicon}) {
            if (!allows(atom, number)) continue;
            may_join = true;
            const Element& element = *element_numbered(number);
            if (orders <= element.valences().front() + element.valence_shift(trial.atoms[atom].charge))
                return element.symbol;
        }
        return may_join && adjacency_[atom].size() <= 3 ? std::nullopt : std::optional(kInertElement);
    }

    void keep_saturated_rings_plain(Molecule& trial) const {
        const auto is_donor = [&](uint32_t atom) {
            return !plain_.atoms[atom].element && is_saturated(trial, atom);
        };
        for (const Ring& ring : rings_) {
            poll_cancel();
            if (std::ranges::count_if(ring.atoms, is_donor) <= kMostDonorsInRing) continue;
            for (const uint32_t atom : ring.atoms) {
                if (is_donor(atom)) trial.atoms[atom].element = kInertElement;
            }
        }
    }

    Molecule plain_;
    const Adjacency adjacency_;
    std::vector<Ring> rings_;
    std::vector<std::vector<AtomClass>> classes_;  // of each atom, all of which it must be in
    std::vector<std::string> asked_;               // of each query bond
    std::vector<int> aromatic_in_;                 // so many trials, for each bond
    int trials_ = 0;
};

}  // namespace

void perceive_query(Molecule& molecule) {
    // In a plain SMILES, the atom "*" keeps the meaning that it has in a molecule.
    bool is_open = molecule.is_molfile &&
                   std::ranges::any_of(molecule.atoms, [](const Atom& atom) { return !atom.element; });
    for (const QueryFeature& feature : molecule.query_features) {
        is_open |= feature.replaces_kind;
        if (feature.replaces_kind && !feature.of_bond) molecule.atoms[feature.index].element.reset();
    }
    is_open |=
        std::ranges::any_of(molecule.bonds, [](const Bond& bond) { return bond.kind == BondKind::Any; });
    is_open = is_open || (molecule.is_molfile && std::ranges::any_of(molecule.bonds, is_aromatic_bond) &&
                          !makes_sense(molecule));
    if (!is_open) return perceive(molecule);
    ask_for_aromatic_bonds(molecule);
    const Trials trials(molecule);
    perceive(molecule);
    trials.apply_to(molecule);
}

}  // namespace gm::chemistry
