// SMILES, of a graph that was read with chemistry. It is not canonical, and leaves out coordinates.
#include <algorithm>
#include <set>

#include "base/cancel.hpp"
#include "chemistry/valence.hpp"
#include "formats/text/scan.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

using chemistry::Atom;
using chemistry::Bond;
using chemistry::BondKind;
using chemistry::Molecule;
namespace key = chemistry::key;

[[noreturn]] void refuse_in_smiles(const std::string& what) {
    cannot_hold("smiles", what,
                R"(It takes molecules that were read with {"chemistry": true}. Use graphml or json.)");
}

Atom atom_from(const Graph& graph, const Properties& properties, Node node) {
    const auto integer = [&](const char* name, int least, int most) -> std::optional<int> {
        const PropertyValue value = properties.node_column(name)[node];
        if (value.is_missing()) return std::nullopt;
        if (value.kind() != PropertyValue::Kind::Integer || value.integer() < least || value.integer() > most)
            refuse_in_smiles("the " + std::string(name) + " of node " + in_quotes(graph.id(node)));
        return static_cast<int>(value.integer());
    };
    Atom atom{.element = graph.optional_label(node),
              .charge = integer(key::kCharge, -99, 99).value_or(0),
              .aromatic = properties.node_column(key::kAromatic)[node] == PropertyValue::of_boolean(true),
              .isotope = integer(key::kIsotope, 0, 999),
              .hydrogens = integer(key::kHydrogens, 0, 9)};
    atom.kind = atom.element ? chemistry::find_element(*atom.element) : chemistry::element_numbered(0);
    if (atom.kind == nullptr)
        refuse_in_smiles("the label " + in_quotes(*atom.element) + ", which is no element");
    if (!atom.hydrogens)
        refuse_in_smiles("node " + in_quotes(graph.id(node)) + ", which has no count of hydrogens");
    return atom;
}

// The atoms are in the order of their ids.
Molecule molecule_from(const Graph& graph) {
    if (graph.directed() || graph.has_loops()) refuse_in_smiles("arrows or loops");
    const Properties properties(graph);
    if (properties.edge_count() != graph.pair_count()) refuse_in_smiles("parallel edges");
    Molecule molecule;
    std::vector<uint32_t> place(graph.node_count());
    for (const Node node : graph.nodes_by_id()) {
        poll_cancel();
        place[node] = molecule.atoms.size();
        molecule.atoms.push_back(atom_from(graph, properties, node));
    }
    for (NumberedEdge edge : properties.edges_by_id()) {
        poll_cancel();
        const auto* label = std::ranges::find(chemistry::kBondLabels, graph.edge_label_text(edge.label));
        if (label == chemistry::kBondLabels.end())
            refuse_in_smiles("the edge label " + in_quotes(graph.edge_label_text(edge.label)));
        if (plain_text(properties.edge_column(key::kDonor)[edge.number]) == graph.id(edge.target))
            std::swap(edge.source, edge.target);
        const Bond bond{place[edge.source], place[edge.target],
                        static_cast<BondKind>(label - chemistry::kBondLabels.begin())};
        molecule.bonds.push_back(bond);
        // The property counts the hydrogens that are nodes too.
        for (const auto& [one, other] : {std::pair(bond.from, bond.to), std::pair(bond.to, bond.from)}) {
            std::optional<int>& hydrogens = molecule.atoms[one].hydrogens;
            if (molecule.atoms[other].is(chemistry::kHydrogen)) hydrogens = std::max(0, *hydrogens - 1);
        }
    }
    return molecule;
}

class SmilesWriter {
public:
    explicit SmilesWriter(const Molecule& molecule)
        : molecule_(molecule),
          adjacency_(molecule),
          met_(molecule.atoms.size()),
          children_(molecule.atoms.size()),
          ring_numbers_(molecule.bonds.size()),
          in_tree_(molecule.bonds.size()) {}

    std::string run() {
        for (uint32_t root = 0; root < met_.size(); ++root) {
            if (met_[root]) continue;
            if (root > 0) out_ += '.';
            span_tree(root);
            write_tree(root);
        }
        return std::move(out_);
    }

private:
    using Link = chemistry::Adjacency::Link;

    // An atom on the path from the root, and how many of its links are done.
    struct Step {
        uint32_t atom, done = 0;
    };

    void span_tree(uint32_t root) {
        met_[root] = true;
        for (std::vector<Step> path = {{root}}; !path.empty();) {
            poll_cancel();
            Step& step = path.back();
            if (step.done == adjacency_[step.atom].size()) {
                path.pop_back();
            } else if (const Link link = adjacency_[step.atom][step.done++]; !met_[link.atom]) {
                met_[link.atom] = in_tree_[link.bond] = true;
                children_[step.atom].push_back(link);
                path.push_back({link.atom});
            }
        }
    }

    // Each child but the last is a branch.
    void write_tree(uint32_t root) {
        write_atom(root);
        for (std::vector<Step> path = {{root}}; !path.empty();) {
            poll_cancel();
            Step& step = path.back();
            const std::vector<Link>& children = children_[step.atom];
            if (step.done == children.size()) {
                path.pop_back();
                continue;
            }
            if (step.done > 0) out_ += ')';
            const Link link = children[step.done++];
            if (step.done < children.size()) out_ += '(';
            out_ += bond_symbol(step.atom, link);
            write_atom(link.atom);
            path.push_back({link.atom});
        }
    }

    static bool is_lower_case(const Atom& atom) {
        return atom.aromatic &&
               is_one_of(atom.kind->symbol, {"B", "C", "N", "O", "P", "S", "Si", "As", "Se", "Te"});
    }

    std::string_view bond_symbol(uint32_t atom, Link link) const {
        constexpr std::array<std::string_view, 6> kSymbols = {"~", "-", "=", "#", "$", ":"};
        const Bond& bond = molecule_.bonds[link.bond];
        if (bond.kind == BondKind::Dative) return bond.from == atom ? "->" : "<-";
        const bool both_lower =
            is_lower_case(molecule_.atoms[atom]) && is_lower_case(molecule_.atoms[link.atom]);
        if (bond.kind == (both_lower ? BondKind::Aromatic : BondKind::Single)) return "";
        return kSymbols[static_cast<size_t>(bond.kind)];
    }

    bool needs_brackets(uint32_t number) const {
        const Atom& atom = molecule_.atoms[number];
        if (atom.charge != 0 || atom.isotope ||
            !is_one_of(atom.kind->symbol, {"", "B", "C", "N", "O", "P", "S", "F", "Cl", "Br", "I"}))
            return true;
        Atom bare = atom;
        bare.hydrogens.reset();
        const bool valid = chemistry::settle_valence(bare, {molecule_, adjacency_, number});
        return !valid || bare.hydrogens != atom.hydrogens;
    }

    void write_atom(uint32_t number) {
        const Atom& atom = molecule_.atoms[number];
        std::string symbol(atom.element.value_or("*"));
        if (is_lower_case(atom)) symbol[0] = to_lower(symbol[0]);
        if (needs_brackets(number)) {
            const auto times = [](const char* sign, int count) {
                return count == 0 ? "" : count == 1 ? sign : sign + std::to_string(count);
            };
            symbol = '[' + (atom.isotope ? std::to_string(*atom.isotope) : "") + symbol +
                     times("H", *atom.hydrogens) + times(atom.charge > 0 ? "+" : "-", std::abs(atom.charge)) +
                     ']';
        }
        out_ += symbol;
        write_ring_bonds(number);
    }

    // A number is free again only after this atom, as C11 would be hard to read.
    void write_ring_bonds(uint32_t atom) {
        std::vector<uint32_t> closed;
        for (const Link link : adjacency_[atom]) {
            poll_cancel();
            if (in_tree_[link.bond]) continue;
            uint32_t& number = ring_numbers_[link.bond];
            if (number != 0) {
                closed.push_back(number);
            } else {
                number = free_.empty() ? ++highest_ : free_.extract(free_.begin()).value();
                out_ += bond_symbol(atom, link);
            }
            const std::string digits = std::to_string(number);
            if (digits.size() > 5) refuse_in_smiles("so many rings");
            out_ += number < 10 ? digits : number < 100 ? '%' + digits : "%(" + digits + ')';
        }
        free_.insert(closed.begin(), closed.end());
    }

    const Molecule& molecule_;
    const chemistry::Adjacency adjacency_;
    std::vector<bool> met_;
    std::vector<std::vector<Link>> children_;
    std::vector<uint32_t> ring_numbers_;
    std::vector<bool> in_tree_;
    std::set<uint32_t> free_;
    uint32_t highest_ = 0;
    std::string out_;
};

}  // namespace

Written write_smiles(const Graph& graph, std::string_view name) {
    if (name.find_first_of("\r\n") != std::string_view::npos)
        cannot_hold("smiles", "the name " + in_quotes(name), "A name must be one line.");
    std::string out = SmilesWriter(molecule_from(graph)).run();
    if (!name.empty()) (out += ' ') += name;
    return {std::move(out)};
}

}  // namespace gm::formats
