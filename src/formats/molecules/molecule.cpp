#include "formats/molecules/molecule.hpp"

#include <array>
#include <utility>

#include "base/cancel.hpp"
#include "chemistry/perceive.hpp"
#include "chemistry/stereo/ligands.hpp"
#include "chemistry/valence.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

namespace key = chemistry::key;

// The elements that take implicit hydrogens where there is no chemistry. Stored graphs were made by this
// rule, so it stays apart from that of perceive().
struct Shell {
    std::string_view element;
    int electrons;
    bool expands;  // may have two or four bonds more than an octet allows
};

constexpr std::array<Shell, 15> kShells = {{{"C", 4, false},
                                            {"N", 5, true},
                                            {"O", 6, false},
                                            {"S", 6, true},
                                            {"F", 7, false},
                                            {"Cl", 7, false},
                                            {"Br", 7, false},
                                            {"I", 7, false},
                                            {"P", 5, true},
                                            {"B", 3, false},
                                            {"Si", 4, false},
                                            {"Ge", 4, false},
                                            {"As", 5, true},
                                            {"Se", 6, true},
                                            {"Te", 6, true}}};

// Fills the atom up to its least valence that holds its bonds. An ion is like the element that has as many
// electrons, and an aromatic atom spends one of them on the ring.
int implicit_hydrogens(const Atom& atom, int bonded) {
    if (atom.hydrogens) return *atom.hydrogens;
    bonded += atom.aromatic ? 1 : 0;
    if (atom.valence) return std::max(0, *atom.valence - bonded);
    const auto* shell = std::find_if(kShells.begin(), kShells.end(),
                                     [&](const Shell& known) { return known.element == atom.element; });
    if (shell == kShells.end()) return 0;
    bonded += atom.unpaired_electrons;
    const int electrons = shell->electrons - atom.charge;
    int valence = std::min(electrons, 8 - electrons);
    while (valence < bonded && shell->expands && !atom.aromatic && valence + 2 <= electrons) valence += 2;
    return std::max(0, valence - bonded);
}

Hydrogens hydrogens_in(const Options& options, Hydrogens by_default) {
    const OptionalText choice = options.text("hydrogens");
    if (!choice) return by_default;
    if (is_one_of(*choice, {"add", "true"})) return Hydrogens::Add;
    if (is_one_of(*choice, {"remove", "false"})) return Hydrogens::Remove;
    if (!is_one_of(*choice, {"keep"})) options.reject("hydrogens", R"("add", "remove" or "keep")");
    return Hydrogens::Keep;
}

void set_integer(GraphBuilder& graph, Node node, std::string_view name, int value) {
    graph.set_node_property(node, name, PropertyValue::of_integer(value));
}

// `hydrogen_atoms` are those among its `neighbours`, whether or not they become nodes.
void add_chemistry(GraphBuilder& graph, Node node, const Atom& atom, int neighbours, int hydrogen_atoms) {
    graph.set_node_property(node, key::kAromatic, PropertyValue::of_boolean(atom.aromatic));
    set_integer(graph, node, key::kCharge, atom.charge);
    if (atom.clockwise) {
        graph.set_node_property(node, key::kChirality,
                                PropertyValue::of_text(chemistry::kChiralityWords[*atom.clockwise ? 1 : 0]));
    }
    set_integer(graph, node, key::kConnections, neighbours + *atom.hydrogens);
    set_integer(graph, node, key::kHydrogens, hydrogen_atoms + *atom.hydrogens);
    if (atom.isotope) set_integer(graph, node, key::kIsotope, *atom.isotope);
    if (atom.unpaired_electrons > 0) set_integer(graph, node, key::kRadicals, atom.unpaired_electrons);
    set_integer(graph, node, key::kRingSize, atom.ring_size);
    set_integer(graph, node, key::kRings, atom.rings);
    set_integer(graph, node, key::kValence, *atom.valence);
}

// Restates each configuration for the graph, in which the hydrogens that are no nodes are implicit.
void restate_configurations(Molecule& molecule, const chemistry::Adjacency& adjacency,
                            const std::vector<Node>& nodes) {
    const auto restate = [&](std::optional<bool>& configuration, auto ligands, uint32_t atom) {
        for (uint32_t& ligand : ligands) {
            if (chemistry::is_atom(ligand) && nodes[ligand] == kNoNode) ligand = chemistry::kImplicitHydrogen;
        }
        if (std::ranges::count(ligands, chemistry::kImplicitHydrogen) > 1 ||
            std::ranges::none_of(ligands, chemistry::is_atom)) {
            configuration.reset();
            molecule.omit(omission::kRemovedHydrogens, molecule.line, "atom " + std::to_string(atom + 1));
        }
        if (configuration) configuration = *configuration != chemistry::is_odd_order(ligands);
    };
    for (uint32_t atom = 0; atom < nodes.size(); ++atom) {
        std::optional<bool>& clockwise = molecule.atoms[atom].clockwise;
        if (clockwise) restate(clockwise, ligands_of_centre(molecule, adjacency, atom).value(), atom);
    }
    for (Bond& bond : molecule.bonds) {
        if (!bond.cis) continue;
        const auto ends = ligands_of_ends(molecule, adjacency, bond).value();
        restate(bond.cis, ends[0], bond.from);
        restate(bond.cis, ends[1], bond.to);
    }
}

}  // namespace

void perceive_at_line(Molecule& molecule, void (*perceive)(Molecule&)) {
    try {
        perceive(molecule);
    } catch (const chemistry::InvalidMolecule& fault) {
        throw Malformed(molecule.line, fault.message,
                        fault.hint + (fault.hint.empty() ? "" : " ") + kSkipErrorsHint);
    }
}

MoleculeStyle::MoleculeStyle(Reading& reading, Hydrogens by_default)
    : reading_(reading),
      chemistry_(reading.options.flag("chemistry").value_or(false)),
      hydrogens_(hydrogens_in(reading.options, chemistry_ ? Hydrogens::Fold : by_default)),
      bond_labels_(reading.options.flag("bond_labels")
                       .value_or(reading.options.flag("edge_labels").value_or(chemistry_))) {
    const Options& options = reading.options;
    for (const char* name : {"bond_labels", "edge_labels", "node_labels"}) {
        if (chemistry_ && options.flag(name) == false) options.reject(name, "true with chemistry");
    }
    reading.holds_molecules = true;
}

GraphBuilder MoleculeStyle::graph_of(Molecule molecule) {
    check_query_features(molecule);
    if (chemistry_) perceive_at_line(molecule, chemistry::perceive);
    const chemistry::Adjacency adjacency(molecule);
    GraphBuilder graph;
    std::vector<Node> nodes(molecule.atoms.size(), kNoNode);
    for (uint32_t number = 0; number < nodes.size(); ++number) {
        if (is_node(molecule, adjacency, number))
            nodes[number] = graph.add_node(std::to_string(number + 1), molecule.atoms[number].element);
    }
    if (chemistry_ && graph.node_count() < nodes.size()) restate_configurations(molecule, adjacency, nodes);
    for (uint32_t number = 0; number < nodes.size(); ++number) {
        if (nodes[number] == kNoNode) continue;
        const Atom& atom = molecule.atoms[number];
        if (reading_.properties.wants_any()) add_atom_properties(graph, nodes[number], molecule, number);
        if (!chemistry_) continue;
        const auto is_hydrogen = [&](auto link) {
            return molecule.atoms[link.atom].is(chemistry::kHydrogen);
        };
        add_chemistry(graph, nodes[number], atom, static_cast<int>(adjacency[number].size()),
                      static_cast<int>(std::ranges::count_if(adjacency[number], is_hydrogen)));
    }
    for (const Bond& bond : molecule.bonds) {
        if (nodes[bond.from] != kNoNode && nodes[bond.to] != kNoNode)
            add_bond(graph, nodes[bond.from], nodes[bond.to], bond);
    }
    if (hydrogens_ == Hydrogens::Add) add_hydrogens(graph, molecule, adjacency);
    omissions_.count(molecule, chemistry_);
    return graph;
}

bool MoleculeStyle::is_node(const Molecule& molecule, const chemistry::Adjacency& adjacency,
                            uint32_t atom) const {
    if (hydrogens_ == Hydrogens::Remove) return molecule.atoms[atom].element != "H";
    return hydrogens_ != Hydrogens::Fold || !is_ordinary_hydrogen(molecule, adjacency, atom) ||
           defines_configuration(molecule, adjacency, atom);
}

void MoleculeStyle::check_query_features(const Molecule& molecule) {
    constexpr const char* kHint = "To search by such a drawing, pass it to molecule_query().";
    for (const chemistry::QueryFeature& feature : molecule.query_features) {
        const std::string subject = (feature.of_bond ? "bond " : "atom ") + std::to_string(feature.index + 1);
        if (chemistry_ && feature.replaces_kind)
            throw Malformed(feature.line, subject + " is a query, and no part of a molecule", kHint);
        if (std::exchange(told_of_query_, true)) continue;
        reading_.notify("query features are ignored, the first on " + subject + " at line " +
                            std::to_string(feature.line),
                        kHint);
    }
}

void MoleculeStyle::add_atom_properties(GraphBuilder& graph, Node node, const Molecule& molecule,
                                        uint32_t number) {
    const Atom& atom = molecule.atoms[number];
    PropertyChoice& choice = reading_.properties;
    choice.offer_for_node(graph, node, key::kCharge, PropertyValue::of_integer(atom.charge));
    choice.offer_for_node(graph, node, key::kIsotope,
                          atom.isotope ? PropertyValue::of_integer(*atom.isotope) : PropertyValue());
    for (size_t axis = 0; axis < 3 && !molecule.positions.empty(); ++axis) {
        choice.offer_for_node(graph, node, std::string_view("xyz").substr(axis, 1),
                              PropertyValue::of_real(molecule.positions[number][axis]));
    }
}

void MoleculeStyle::add_bond(GraphBuilder& graph, Node from, Node to, const Bond& bond) const {
    const std::string_view label = chemistry::kBondLabels[static_cast<size_t>(bond.kind)];
    const uint32_t edge = graph.add_edge(from, to, bond_labels_ ? unless_empty(label) : std::nullopt);
    if (!chemistry_) return;
    graph.set_edge_property(edge, key::kInRing, PropertyValue::of_boolean(bond.in_ring));
    if (bond.cis) {
        graph.set_edge_property(edge, key::kStereo,
                                PropertyValue::of_text(chemistry::kStereoWords[*bond.cis ? 1 : 0]));
    }
    if (bond.kind == BondKind::Dative)
        graph.set_edge_property(edge, key::kDonor, PropertyValue::of_text(graph.id(from)));
}

void MoleculeStyle::add_hydrogens(GraphBuilder& graph, const Molecule& molecule,
                                  const chemistry::Adjacency& adjacency) const {
    for (Node atom = 0; atom < molecule.atoms.size(); ++atom) {
        poll_cancel();
        const int bonded = chemistry::Bonding(molecule, adjacency, atom).orders;
        for (int left = implicit_hydrogens(molecule.atoms[atom], bonded); left > 0; --left) {
            const Node node = graph.add_node(std::to_string(graph.node_count() + 1), "H");
            add_bond(graph, atom, node, {atom, node, BondKind::Single});
            const int on_hydrogen = molecule.atoms[atom].element == "H" ? 1 : 0;
            if (chemistry_)
                add_chemistry(graph, node, {.element = "H", .hydrogens = 0, .valence = 1}, 1, on_hydrogen);
        }
    }
}

}  // namespace gm::formats
