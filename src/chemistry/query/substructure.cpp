// As in RDKit, an atom asks for its element, and for its charge, isotope and unpaired electrons only if it
// has any. A bond asks for its type. So CCN finds an ammonium ion too, and c1ccccc1 finds naphthalene.
#include "chemistry/query/substructure.hpp"

#include "base/cancel.hpp"
#include "chemistry/query/configurations.hpp"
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
    const char letter = feature.smarts[0];
    const auto counts = [&](Adjacency::Link link) {
        if (letter == 'x') return molecule.bonds[link.bond].in_ring;
        return letter == 'H' ? molecule.atoms[link.atom].is(kHydrogen)
                             : molecule.atoms[link.atom].isotope || !molecule.atoms[link.atom].is(kHydrogen);
    };
    const std::string count =
        std::to_string(std::ranges::count_if(adjacency[feature.index], counts) + feature.more);
    return letter + (feature.more > 0 ? '{' + count + "-}" : count);
}

void ask_for_whole_rings(Pattern& pattern, const Molecule& molecule, const std::vector<bool>& merged) {
    std::vector<uint32_t> edges(molecule.bonds.size() + 1);
    for (size_t bond = 0; bond < molecule.bonds.size(); ++bond)
        edges[bond + 1] =
            edges[bond] + (merged[molecule.bonds[bond].from] || merged[molecule.bonds[bond].to] ? 0 : 1);
    for (const auto [one, other] : molecule.aromatic_together) {
        poll_cancel();
        const Condition a = pattern::has_label("aromatic", pattern::Element::edge(edges[one]));
        const Condition b = pattern::has_label("aromatic", pattern::Element::edge(edges[other]));
        pattern.joint.push_back(pattern::any_of(
            {pattern::all_of({a, b}), pattern::all_of({pattern::negation(a), pattern::negation(b)})}));
    }
}

}  // namespace

Pattern substructure_pattern(const Molecule& molecule, bool stereo) {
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
    if (stereo) spare_defining_hydrogens(molecule, merged);
    Pattern pattern = with_hydrogens_merged(drawn, merged);
    if (stereo) ask_for_configurations(pattern, molecule, merged);
    ask_for_whole_rings(pattern, molecule, merged);
    require_chemistry(pattern);
    return pattern;
}

}  // namespace gm::chemistry
