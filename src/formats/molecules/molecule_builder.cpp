#include "formats/molecules/molecule_builder.hpp"

#include "base/cancel.hpp"
#include "formats/molecules/abbreviations.hpp"

namespace gm::formats {
namespace {

using chemistry::AtomClass;
using chemistry::QueryFeature;

// The symbols that stand for a class of atoms. With an H, the class has hydrogen too.
std::optional<AtomClass> class_of(std::string_view symbol) {
    if (symbol == "L") return AtomClass{{}, true};
    if (symbol.empty() || (symbol.size() > 1 && symbol.substr(1) != "H")) return std::nullopt;
    AtomClass among;
    switch (symbol[0]) {
        case 'A':
            among = {{}, true};
            break;
        case 'Q':
            among = {{chemistry::kCarbon}, true};
            break;
        case 'X':
            among = {{9, 17, 35, 53, 85}, false};
            break;
        case 'M':
            among = {{0, 2, 5, 6, 7, 8, 9, 10, 14, 15, 16, 17, 18, 33, 34, 35, 36, 52, 53, 54, 85, 86}, true};
            break;
        default:
            return std::nullopt;
    }
    if (among.negated == (symbol.size() == 1)) among.numbers.push_back(chemistry::kHydrogen);
    return among;
}

bool is_numbered_r_group(std::string_view symbol) {
    return symbol.starts_with('R') && parse_count(symbol.substr(1));
}

// SMARTS for a count that may be none, as drawn, exact, or from `open` on a least one.
std::string count_test(char letter, int count, int open) {
    if (count == -2) return letter + std::string(QueryFeature::kAsDrawn);
    if (count >= open) return letter + ("{" + std::to_string(open) + "-}");
    return letter + std::to_string(std::max(count, 0));
}

// As "NH2" and "H2N" are on a nitrogen.
bool spells_element_and_hydrogens(std::string_view text, std::string_view element) {
    std::string rest(text);
    if (const size_t at = rest.find(element);
        at == 0 || (at != std::string::npos && text.ends_with(element))) {
        rest.erase(at, element.size());
        return is_one_of(rest, {"", "H", "H2", "H3"});
    }
    return false;
}

}  // namespace

MoleculeBuilder::MoleculeBuilder(const Lines& lines, bool strict) : lines_(&lines), strict_(strict) {
    molecule.line = lines.number();
    molecule.is_molfile = true;
}

Atom& MoleculeBuilder::add_atom(std::string_view symbol, const chemistry::Position& position) {
    const uint32_t number = molecule.atoms.size();
    std::string spelled(symbol);
    std::transform(spelled.begin() + 1, spelled.end(), spelled.begin() + 1, to_lower);
    Atom& atom = molecule.atoms.emplace_back(Atom{.element = element_symbol(spelled).value_or(symbol)});
    molecule.positions.push_back(position);
    if (is_one_of(symbol, {"D", "T"})) atom = {.element = "H", .isotope = to_upper(symbol[0]) == 'D' ? 2 : 3};
    const bool is_r_group = symbol == "R" || symbol == "R#" || is_numbered_r_group(symbol);
    if (is_one_of(symbol, {"*", "A"}) || (strict_ && is_r_group)) atom.element = std::nullopt;
    if (strict_ && is_numbered_r_group(symbol)) omit_at_atom(omission::kAttachments, number);
    ask_class(number, symbol);
    return atom;
}

Bond& MoleculeBuilder::add_bond(uint32_t from, uint32_t to, uint32_t type) {
    using enum BondKind;
    constexpr std::array kKinds = {Any, Single, Double, Triple, Aromatic, Any, Any, Any, Any, Dative, Any};
    constexpr uint32_t kFirstQuery = 5;
    constexpr uint32_t kHydrogenBond = 10;
    constexpr std::array kQueries = {"-,=", "-,:", "=,:", "~"};
    if (type >= kKinds.size()) fail("unknown bond type " + std::to_string(type));
    if (from == to) fail("a bond joins an atom to itself");
    if (type - kFirstQuery < kQueries.size())
        ask(true, molecule.bonds.size(), kQueries[type - kFirstQuery], true);
    molecule.bonds.push_back({from, to, kKinds[type]});
    if (kKinds[type] == Aromatic) molecule.atoms[from].aromatic = molecule.atoms[to].aromatic = true;
    if (type == kHydrogenBond) make_weak(molecule.bonds.size() - 1);
    return molecule.bonds.back();
}

void MoleculeBuilder::make_weak(uint32_t bond) {
    molecule.bonds[bond].kind = BondKind::Any;
    molecule.bonds[bond].is_weak = true;
    molecule.omit(omission::kWeakBonds, line(), "bond " + std::to_string(bond + 1));
}

void MoleculeBuilder::set_radical(uint32_t atom, int multiplicity) {
    constexpr int kDoublet = 2;
    molecule.atoms[atom].unpaired_electrons = multiplicity == 0 ? 0 : multiplicity == kDoublet ? 1 : 2;
}

void MoleculeBuilder::set_parity(uint32_t atom, int parity) {
    if (parity == 1 || parity == 2) molecule.atoms[atom].clockwise = parity == 1;
}

void MoleculeBuilder::set_alias(uint32_t atom, std::string_view text) {
    if (!text.empty()) aliases_.push_back({atom, std::string(text), line()});
}

void MoleculeBuilder::add_group(const SGroup& group) {
    // The atoms of an abbreviation or of a multiple group are all in the file.
    if (is_one_of(group.type, {"SUP", "MUL"})) return;
    if (!is_one_of(group.type, {"DAT"}))
        return molecule.omit(omission::kPolymers, group.line, in_quotes(group.type));
    // Marvin says so which atom of an aromatic ring has a hydrogen.
    constexpr std::string_view kPrefix = "IMPL_H";
    const std::string_view data = trim(group.data);
    if (group.field != "MRV_IMPLICIT_H" || data.size() != kPrefix.size() + 1 || !data.starts_with(kPrefix) ||
        !is_digit(data.back()))
        return molecule.omit(omission::kDataGroups, group.line, in_quotes(group.field));
    for (const uint32_t atom : group.atoms) molecule.atoms[atom].hydrogens = data.back() - '0';
}

bool MoleculeBuilder::ask_class(uint32_t atom, std::string_view symbol) {
    std::optional<AtomClass> among = class_of(symbol);
    if (among) ask_among(atom, std::move(*among));
    return among.has_value();
}

void MoleculeBuilder::ask_one_of(uint32_t atom, const std::vector<std::string_view>& symbols, bool negated) {
    AtomClass among{{}, negated};
    for (const std::string_view symbol : symbols) {
        const chemistry::Element* element = chemistry::find_element(symbol);
        if (element == nullptr) fail("a list of atoms has " + in_quotes(symbol) + ", which is no element");
        among.numbers.push_back(element->number());
    }
    if (among.numbers.empty()) fail("a list of atoms is empty");
    ask_among(atom, std::move(among));
}

void MoleculeBuilder::ask_among(uint32_t atom, AtomClass among) {
    std::string smarts = among.numbers.empty() ? "*" : "";
    for (const int number : among.numbers)
        smarts += (among.negated ? "!#" : smarts.empty() ? "#" : ",#") + std::to_string(number);
    ask(false, atom, std::move(smarts), true).among = std::move(among);
}

void MoleculeBuilder::ask_hydrogens(uint32_t atom, int least) {
    if (least != 0) ask(false, atom, "H" + std::string(QueryFeature::kAsDrawn)).more = std::max(least, 0);
}

void MoleculeBuilder::ask_substituents(uint32_t atom, int count) {
    if (count != 0) ask(false, atom, count_test('D', count, 6));
}

void MoleculeBuilder::ask_ring_bonds(uint32_t atom, int count) {
    if (count != 0) ask(false, atom, count_test('x', count, 4));
}

void MoleculeBuilder::ask_unsaturated(uint32_t atom, int flag) {
    if (flag != 0) ask(false, atom, "$(*=,#,:*)");
}

void MoleculeBuilder::ask_topology(uint32_t topology) {
    if (topology == 1 || topology == 2) ask(true, molecule.bonds.size() - 1, topology == 1 ? "@" : "!@");
}

QueryFeature& MoleculeBuilder::ask(bool of_bond, size_t index, std::string smarts, bool replaces_kind) {
    return molecule.query_features.emplace_back(
        QueryFeature{of_bond, static_cast<uint32_t>(index), std::move(smarts), replaces_kind, line()});
}

void MoleculeBuilder::omit(const chemistry::OmissionKind& kind, std::string_view example) {
    molecule.omit(kind, line(), example.empty() ? "" : in_quotes(example));
}

void MoleculeBuilder::omit_at_atom(const chemistry::OmissionKind& kind, uint32_t atom) {
    molecule.omit(kind, line(), "atom " + std::to_string(atom + 1));
}

void MoleculeBuilder::apply_aliases() {
    const chemistry::Adjacency adjacency(molecule);
    std::vector<bool> expanded(molecule.atoms.size());
    for (const auto& [atom, text, line] : aliases_) {
        poll_cancel();
        if (spells_element_and_hydrogens(text, molecule.atoms[atom].element.value_or("*"))) continue;
        const bool is_end =
            adjacency[atom].size() == 1 && molecule.bonds[adjacency[atom][0].bond].kind == BondKind::Single;
        if (strict_ && is_end && !expanded[atom] && expand_abbreviation(molecule, atom, text)) {
            expanded[atom] = true;
        } else {
            molecule.omit(omission::kAliases, line, in_quotes(text) + " on atom " + std::to_string(atom + 1));
        }
    }
    // Some programs put the atom "A" under an alias.
    std::erase_if(molecule.query_features, [&](const QueryFeature& feature) {
        return !feature.of_bond && feature.replaces_kind && expanded[feature.index];
    });
}

Molecule MoleculeBuilder::finish() {
    if (!aliases_.empty()) apply_aliases();
    return std::move(molecule);
}

}  // namespace gm::formats
