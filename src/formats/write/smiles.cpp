// SMILES, of a graph that was read with chemistry. It is not canonical, and leaves out coordinates.
#include <algorithm>
#include <set>

#include "base/cancel.hpp"
#include "chemistry/stereo/marks.hpp"
#include "chemistry/stereo/slashes.hpp"
#include "chemistry/stereo/spelling.hpp"
#include "chemistry/stored.hpp"
#include "chemistry/valence.hpp"
#include "formats/text/scan.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

using chemistry::Atom;
using chemistry::Bond;
using chemistry::BondKind;
using chemistry::Molecule;

[[noreturn]] void refuse_in_smiles(const std::string& what) {
    cannot_hold("smiles", what,
                R"(It takes molecules that were read with {"chemistry": true}. Use graphml or json.)");
}

// The atoms are in the order of their ids.
Molecule molecule_to_write(const Graph& graph) {
    try {
        return chemistry::molecule_from(graph, Properties(graph), graph.nodes_by_id());
    } catch (const chemistry::NoMolecule& obstacle) {
        refuse_in_smiles(obstacle.message);
    }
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
        write_atom(root, {});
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
            write_atom(link.atom, step.atom);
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
        if (bond.is_slash()) return rises_from(bond, atom) ? "/" : "\\";
        const bool both_lower =
            is_lower_case(molecule_.atoms[atom]) && is_lower_case(molecule_.atoms[link.atom]);
        if (bond.kind == (both_lower ? BondKind::Aromatic : BondKind::Single)) return "";
        return kSymbols[static_cast<size_t>(bond.kind)];
    }

    bool needs_brackets(uint32_t number) const {
        const Atom& atom = molecule_.atoms[number];
        if (atom.charge != 0 || atom.isotope || atom.clockwise ||
            !is_one_of(atom.kind->symbol, {"", "B", "C", "N", "O", "P", "S", "F", "Cl", "Br", "I"}))
            return true;
        Atom bare = atom;
        bare.hydrogens.reset();
        bare.unpaired_electrons = 0;
        const bool valid = chemistry::settle_valence(bare, {molecule_, adjacency_, number});
        return !valid || bare.hydrogens != atom.hydrogens;
    }

    std::string_view chirality(uint32_t number, std::optional<uint32_t> parent) const {
        const Atom& atom = molecule_.atoms[number];
        if (!atom.clockwise) return "";
        chemistry::SpelledCentre centre{.has_hydrogen = atom.hydrogens == 1, .starts_chain = !parent};
        if (parent) centre.neighbours.push_back(*parent);
        for (const Link link : adjacency_[number]) {
            centre.saturated &= molecule_.bonds[link.bond].order_at(number) <= 1;
            if (in_tree_[link.bond]) continue;
            centre.neighbours.push_back(link.atom);
            ++centre.ring_digits;
        }
        for (const Link link : children_[number]) centre.neighbours.push_back(link.atom);
        return *atom.clockwise != centre.reverses() ? "@@" : "@";
    }

    void write_atom(uint32_t number, std::optional<uint32_t> parent) {
        const Atom& atom = molecule_.atoms[number];
        if (*atom.hydrogens > 9 || atom.isotope > 999)
            refuse_in_smiles("an atom with more than 9 hydrogens, or a mass over 999");
        std::string symbol(atom.element.value_or("*"));
        if (is_lower_case(atom)) symbol[0] = to_lower(symbol[0]);
        if (needs_brackets(number)) {
            const auto times = [](const char* sign, int count) {
                return count == 0 ? "" : count == 1 ? sign : sign + std::to_string(count);
            };
            symbol = '[' + (atom.isotope ? std::to_string(*atom.isotope) : "") + symbol +
                     std::string(chirality(number, parent)) + times("H", *atom.hydrogens) +
                     times(atom.charge > 0 ? "+" : "-", std::abs(atom.charge)) + ']';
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
    Molecule molecule = molecule_to_write(graph);
    if (!chemistry::add_slashes(molecule)) {
        cannot_hold("smiles", "the configurations of these double bonds",
                    "No slashes state them all without stating another. Use graphml or json.");
    }
    std::string out = SmilesWriter(molecule).run();
    if (!name.empty()) (out += ' ') += name;
    return {std::move(out)};
}

}  // namespace gm::formats
