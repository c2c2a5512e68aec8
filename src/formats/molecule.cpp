#include "formats/molecule.hpp"

#include <array>

#include "base/cancel.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

constexpr std::string_view kElements =
    " H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr"
    " Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu"
    " Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr"
    " Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og ";

// The elements that take implicit hydrogens.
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

int order_of(BondKind kind) {
    return kind == BondKind::Double ? 2 : kind == BondKind::Triple ? 3 : kind == BondKind::Quadruple ? 4 : 1;
}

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

void add_hydrogens(const Molecule& molecule, GraphBuilder& graph, OptionalText bond_label) {
    std::vector<int> bonded(molecule.atoms.size());
    for (const Bond& bond : molecule.bonds) {
        poll_cancel();
        if (bond.kind != BondKind::Dative) bonded[bond.from] += order_of(bond.kind);
        bonded[bond.to] += order_of(bond.kind);
    }
    for (Node atom = 0; atom < molecule.atoms.size(); ++atom) {
        poll_cancel();
        for (int left = implicit_hydrogens(molecule.atoms[atom], bonded[atom]); left > 0; --left) {
            graph.add_edge(atom, graph.add_node(std::to_string(graph.node_count() + 1), "H"), bond_label);
        }
    }
}

Hydrogens hydrogens_in(const Options& options, Hydrogens by_default) {
    const OptionalText choice = options.text("hydrogens");
    if (!choice) return by_default;
    if (is_one_of(*choice, {"add", "true"})) return Hydrogens::Add;
    if (is_one_of(*choice, {"remove", "false"})) return Hydrogens::Remove;
    if (!is_one_of(*choice, {"keep"})) options.reject("hydrogens", R"("add", "remove" or "keep")");
    return Hydrogens::Keep;
}

}  // namespace

OptionalText find_element(std::string_view symbol) {
    if (symbol.empty() || symbol.size() > 2) return std::nullopt;
    const size_t at = kElements.find(' ' + std::string(symbol) + ' ');
    return at == std::string_view::npos ? OptionalText() : kElements.substr(at + 1, symbol.size());
}

MoleculeStyle::MoleculeStyle(const Options& options, Hydrogens by_default)
    : hydrogens_(hydrogens_in(options, by_default)),
      bond_labels_(options.flag("bond_labels").value_or(options.flag("edge_labels").value_or(false))) {}

GraphBuilder MoleculeStyle::graph_of(const Molecule& molecule) const {
    GraphBuilder graph;
    const std::vector<bool> dropped = atoms_to_drop(molecule);
    std::vector<Node> nodes(molecule.atoms.size(), kNoNode);
    for (size_t atom = 0; atom < nodes.size(); ++atom) {
        if (!dropped[atom])
            nodes[atom] = graph.add_node(std::to_string(atom + 1), molecule.atoms[atom].element);
    }
    for (const Bond& bond : molecule.bonds) {
        if (dropped[bond.from] || dropped[bond.to]) continue;
        graph.add_edge(nodes[bond.from], nodes[bond.to], label_of(bond.kind));
    }
    if (hydrogens_ == Hydrogens::Add) add_hydrogens(molecule, graph, label_of(BondKind::Single));
    return graph;
}

// Folding spares isotopes, ions, bridges and hydrogen molecules, as RDKit does.
std::vector<bool> MoleculeStyle::atoms_to_drop(const Molecule& molecule) const {
    const std::vector<Atom>& atoms = molecule.atoms;
    std::vector<bool> dropped(atoms.size());
    if (hydrogens_ != Hydrogens::Fold && hydrogens_ != Hydrogens::Remove) return dropped;
    std::vector<uint32_t> degree(atoms.size());
    std::vector<uint32_t> neighbour(atoms.size());
    for (const Bond& bond : molecule.bonds) {
        poll_cancel();
        ++degree[neighbour[bond.to] = bond.from];
        ++degree[neighbour[bond.from] = bond.to];
    }
    for (size_t i = 0; i < atoms.size(); ++i) {
        poll_cancel();
        const bool ordinary = degree[i] == 1 && atoms[i].charge == 0 && !atoms[i].isotope &&
                              atoms[neighbour[i]].element.value_or("H") != "H";
        dropped[i] = atoms[i].element == "H" && (ordinary || hydrogens_ == Hydrogens::Remove);
    }
    return dropped;
}

OptionalText MoleculeStyle::label_of(BondKind kind) const {
    constexpr std::array<OptionalText, 7> kLabels = {std::nullopt, "single",   "double", "triple",
                                                     "quadruple",  "aromatic", "dative"};
    return bond_labels_ ? kLabels[static_cast<size_t>(kind)] : std::nullopt;
}

}  // namespace gm::formats
