#include "chemistry/stored.hpp"

#include "base/cancel.hpp"
#include "chemistry/stereo/ligands.hpp"

namespace gm::chemistry {
namespace {

// Whether the atom has as many neighbours and hydrogens as when it was read.
bool has_all_ligands(const Graph& graph, const Properties& properties, Node node) {
    const PropertyValue connections = properties.node_column(key::kConnections)[node];
    const PropertyValue hydrogens = properties.node_column(key::kHydrogens)[node];
    const int64_t heavy = std::ranges::count_if(
        graph.neighbours(node), [&](Node other) { return graph.label_text(graph.label(other)) != "H"; });
    return connections.is_missing() ||
           (connections.integer() >= heavy && connections.integer() - heavy == hydrogens.integer());
}

// The word, or with `reversed` the other one.
PropertyValue restated(const PropertyValue& stored, const std::array<std::string_view, 2>& words,
                       bool reversed) {
    if (stored.text() != words[0] && stored.text() != words[1]) return {};
    return PropertyValue::of_text(words[(stored.text() == words[1]) != reversed ? 1 : 0]);
}

class StoredMolecule {
public:
    StoredMolecule(const Graph& graph, const Properties& properties, std::span<const Node> order)
        : graph_(graph), properties_(properties), order_(order), places_(order.size()) {
        for (uint32_t place = 0; place < order.size(); ++place) places_[order[place]] = place;
    }

    Molecule read() {
        if (graph_.directed() || graph_.has_loops()) throw NoMolecule("arrows or loops");
        if (properties_.edge_count() != graph_.pair_count()) throw NoMolecule("parallel edges");
        read_atoms();
        read_bonds();
        if (has_configurations_) restate_configurations();
        return std::move(molecule_);
    }

private:
    Node node_of(uint32_t atom) const { return order_.empty() ? atom : order_[atom]; }
    uint32_t atom_of(Node node) const { return order_.empty() ? node : places_[node]; }

    std::optional<int> integer(const Column& column, Node node, int least, int most) const {
        const PropertyValue value = column[node];
        if (value.is_missing()) return std::nullopt;
        if (value.kind() != PropertyValue::Kind::Integer || value.integer() < least || value.integer() > most)
            throw NoMolecule("the " + std::string(column.name()) + " of node " + in_quotes(graph_.id(node)));
        return static_cast<int>(value.integer());
    }

    // Whether it is the second of the two words.
    std::optional<bool> choice(const Column& column, uint32_t element,
                               const std::array<std::string_view, 2>& words) {
        const PropertyValue value = column[element];
        if (value.is_missing()) return std::nullopt;
        if (value.text() != words[0] && value.text() != words[1])
            throw NoMolecule("the " + std::string(column.name()) + " " + in_quotes(plain_text(value)));
        has_configurations_ = true;
        return value.text() == words[1];
    }

    void read_atoms() {
        const auto column = [&](const char* name) -> const Column& { return properties_.node_column(name); };
        const Column &charge = column(key::kCharge), &radicals = column(key::kRadicals),
                     &aromatic = column(key::kAromatic), &isotope = column(key::kIsotope),
                     &hydrogens = column(key::kHydrogens), &chirality = column(key::kChirality);
        molecule_.atoms.resize(graph_.node_count());
        for (Label label = 0; label < graph_.label_count(); ++label) {
            const Element* kind =
                label == kNoLabel ? element_numbered(kAnyAtom) : find_element(graph_.label_text(label));
            if (kind == nullptr)
                throw NoMolecule("the label " + in_quotes(graph_.label_text(label)) +
                                 ", which is no element");
            for (Node node = graph_.nodes_with(label).first; node < graph_.nodes_with(label).last; ++node) {
                poll_cancel();
                Atom& atom = molecule_.atoms[atom_of(node)];
                atom.kind = kind;
                if (label != kNoLabel) atom.element = kind->symbol;
                atom.charge = integer(charge, node, -99, 99).value_or(0);
                atom.unpaired_electrons = integer(radicals, node, 0, 255).value_or(0);
                atom.aromatic = aromatic[node] == PropertyValue::of_boolean(true);
                atom.isotope = integer(isotope, node, 0, 9999);
                atom.hydrogens = integer(hydrogens, node, 0, INT32_MAX);
                atom.clockwise = choice(chirality, node, kChiralityWords);
                if (!atom.hydrogens)
                    throw NoMolecule("node " + in_quotes(graph_.id(node)) +
                                     ", which has no count of hydrogens");
            }
        }
    }

    void read_bonds() {
        std::vector<BondKind> kinds;
        for (Label label = 0; label < graph_.edge_label_count(); ++label) {
            const auto* found = std::ranges::find(kBondLabels, graph_.edge_label_text(label));
            if (found == kBondLabels.end())
                throw NoMolecule("the edge label " + in_quotes(graph_.edge_label_text(label)));
            kinds.push_back(static_cast<BondKind>(found - kBondLabels.begin()));
        }
        const Column &donor = properties_.edge_column(key::kDonor),
                     &stereo = properties_.edge_column(key::kStereo);
        molecule_.bonds.reserve(properties_.edge_count());
        for (NumberedEdge edge : order_.empty() ? properties_.edges() : properties_.edges_by_id()) {
            poll_cancel();
            const BondKind kind = kinds[edge.label];
            if (kind == BondKind::Dative && plain_text(donor[edge.number]) == graph_.id(edge.target))
                std::swap(edge.source, edge.target);
            Bond& bond = molecule_.bonds.emplace_back(Bond{atom_of(edge.source), atom_of(edge.target), kind});
            if (kind == BondKind::Double) bond.cis = choice(stereo, edge.number, kStereoWords);
            // The property counts the hydrogens that are nodes too.
            for (const auto& [one, other] : {std::pair(bond.from, bond.to), std::pair(bond.to, bond.from)}) {
                std::optional<int>& hydrogens = molecule_.atoms[one].hydrogens;
                if (molecule_.atoms[other].is(kHydrogen)) hydrogens = std::max(0, *hydrogens - 1);
            }
        }
    }

    // The graph states them by the order of the ids, and the molecule by the order of its atoms.
    void restate_configurations() {
        const Adjacency adjacency(molecule_);
        const auto is_whole = [&](uint32_t atom) {
            return has_all_ligands(graph_, properties_, node_of(atom));
        };
        const auto by_id = [&](uint32_t a, uint32_t b) {
            return is_atom(a) && is_atom(b) ? graph_.id_less(node_of(a), node_of(b)) : a < b;
        };
        for (uint32_t atom = 0; atom < molecule_.atoms.size(); ++atom) {
            poll_cancel();
            std::optional<bool>& clockwise = molecule_.atoms[atom].clockwise;
            if (!clockwise) continue;
            const auto ligands = ligands_of_centre(molecule_, adjacency, atom);
            clockwise = ligands && is_whole(atom) ? std::optional(*clockwise != is_odd_order(*ligands, by_id))
                                                  : std::nullopt;
        }
        for (Bond& bond : molecule_.bonds) {
            poll_cancel();
            if (!bond.cis) continue;
            const auto ends = ligands_of_ends(molecule_, adjacency, bond);
            if (ends && is_whole(bond.from) && is_whole(bond.to)) {
                bond.cis = *bond.cis == (is_odd_order((*ends)[0], by_id) == is_odd_order((*ends)[1], by_id));
            } else {
                bond.cis.reset();
            }
        }
    }

    const Graph& graph_;
    const Properties& properties_;
    const std::span<const Node> order_;
    std::vector<uint32_t> places_;
    Molecule molecule_;
    bool has_configurations_ = false;
};

}  // namespace

Molecule molecule_from(const Graph& graph, const Properties& properties, std::span<const Node> order) {
    return StoredMolecule(graph, properties, order).read();
}

PropertyValue chirality_of(const Graph& graph, const Properties& properties,
                           const std::array<Node, 4>& nodes) {
    const Node centre = nodes[0];
    if (graph.degree(centre) > 4 || !has_all_ligands(graph, properties, centre)) return {};
    std::array<Node, 4> ligands = {nodes[1], nodes[2], nodes[3], kNoNode};
    int named = 0;
    for (const Node other : graph.neighbours(centre)) {
        if (std::count(nodes.begin() + 1, nodes.end(), other) == 1) {
            ++named;
        } else {
            ligands[3] = other;
        }
    }
    if (named != 3) return {};
    const auto by_id = [&](Node a, Node b) { return a != kNoNode && (b == kNoNode || graph.id_less(a, b)); };
    return restated(properties.node_column(key::kChirality)[centre], kChiralityWords,
                    is_odd_order(ligands, by_id));
}

PropertyValue stereo_of(const Graph& graph, const Properties& properties, const std::array<Node, 4>& nodes) {
    const Node* across = graph.find_neighbour(nodes[1], nodes[2]);
    if (across == nullptr) return {};
    bool reversed = false;
    for (const auto [ligand, end, partner] :
         {std::array{nodes[0], nodes[1], nodes[2]}, std::array{nodes[3], nodes[2], nodes[1]}}) {
        if (ligand == partner || graph.degree(end) > 3 || !graph.adjacent(end, ligand) ||
            !has_all_ligands(graph, properties, end))
            return {};
        for (const Node other : graph.neighbours(end))
            reversed ^= other != partner && graph.id_less(other, ligand);
    }
    PropertyValue stored;
    properties.for_each_edge(nodes[1], *across, [&](Strand, EdgeNumber edge) {
        stored = properties.edge_column(key::kStereo)[edge];
    });
    return restated(stored, kStereoWords, reversed);
}

}  // namespace gm::chemistry
