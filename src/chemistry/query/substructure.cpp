// As in RDKit, an atom asks for its element, and for its charge, isotope and unpaired electrons only if it
// has any. A bond asks for its type. So CCN finds an ammonium ion too, and c1ccccc1 finds naphthalene.
#include "chemistry/query/substructure.hpp"

#include "base/cancel.hpp"
#include "chemistry/perceive.hpp"
#include "chemistry/query/smarts.hpp"

namespace gm::chemistry {
namespace {

std::vector<Condition> own_conditions(const Atom& atom) {
    std::vector<Condition> parts;
    if (!atom.is(kAnyAtom)) parts.push_back(is_element(*atom.kind));
    if (atom.charge != 0) parts.push_back(pattern::property_is(key::kCharge, pattern::integer(atom.charge)));
    if (atom.isotope && !atom.is(kAnyAtom))
        parts.push_back(pattern::property_is(key::kIsotope, pattern::integer(*atom.isotope)));
    if (atom.unpaired_electrons > 0)
        parts.push_back(pattern::property_is(key::kRadicals, pattern::integer(atom.unpaired_electrons)));
    // One ring goes without saying.
    if (atom.rings > 1) parts.push_back(within(pattern::property(key::kRings), {atom.rings, {}}));
    return parts;
}

std::string expression_of(const QueryFeature& feature, const Molecule& molecule, const Adjacency& adjacency) {
    if (!feature.smarts.ends_with(QueryFeature::kAsDrawn)) return feature.smarts;
    const auto counts = [&](Adjacency::Link link) {
        return feature.smarts[0] == 'x' ? molecule.bonds[link.bond].in_ring
                                        : !is_ordinary_hydrogen(molecule, adjacency, link.atom);
    };
    return feature.smarts[0] + std::to_string(std::ranges::count_if(adjacency[feature.index], counts));
}

}  // namespace

void prepare_query(Molecule& molecule) {
    for (const QueryFeature& feature : molecule.query_features) {
        if (feature.replaces_kind && !feature.of_bond) molecule.atoms[feature.index].element.reset();
    }
    const auto is_aromatic_bond = [](const Bond& bond) { return bond.kind == BondKind::Aromatic; };
    if (molecule.positions.empty() || std::ranges::none_of(molecule.bonds, is_aromatic_bond)) return;
    Molecule trial = molecule;
    try {
        perceive(trial);
    } catch (const InvalidMolecule&) {
        for (uint32_t number = 0; number < molecule.bonds.size(); ++number) {
            if (!is_aromatic_bond(molecule.bonds[number])) continue;
            molecule.bonds[number].kind = BondKind::Any;
            molecule.query_features.push_back({true, number, ":", true, molecule.line});
        }
        for (Atom& atom : molecule.atoms) atom.aromatic = false;
    }
}

Pattern substructure_pattern(const Molecule& molecule) {
    const Adjacency adjacency(molecule);
    std::vector<std::vector<Condition>> atoms(molecule.atoms.size()), bonds(molecule.bonds.size());
    std::ranges::transform(molecule.atoms, atoms.begin(), own_conditions);
    for (const QueryFeature& feature : molecule.query_features) {
        poll_cancel();
        if (feature.of_bond) {
            bonds[feature.index].push_back(parse_bond_expression(feature.smarts));
        } else {
            atoms[feature.index].push_back(
                parse_atom_expression(expression_of(feature, molecule, adjacency)));
        }
    }

    Pattern drawn;
    std::vector<bool> merged(atoms.size());
    for (uint32_t number = 0; number < atoms.size(); ++number) {
        poll_cancel();
        const Atom& atom = molecule.atoms[number];
        merged[number] = atom.is(kHydrogen) && atoms[number].size() == 1 && adjacency[number].size() == 1 &&
                         !molecule.atoms[adjacency[number][0].atom].is(kHydrogen);
        drawn.add_node(std::to_string(number + 1), pattern::all_of(std::move(atoms[number])));
    }
    for (uint32_t number = 0; number < bonds.size(); ++number) {
        poll_cancel();
        const Bond& bond = molecule.bonds[number];
        if (bond.kind != BondKind::Any)
            bonds[number].push_back(
                pattern::has_label(std::string(kBondLabels[static_cast<size_t>(bond.kind)])));
        drawn.add_edge(bond.from, bond.to, pattern::all_of(std::move(bonds[number])));
    }
    Pattern pattern = with_hydrogens_merged(drawn, merged);
    require_chemistry(pattern);
    return pattern;
}

}  // namespace gm::chemistry
