#include "formats/molecules/molfile.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace gm::formats {
namespace {

constexpr std::string_view kHalogens = "#9,#17,#35,#53,#85";
constexpr std::string_view kNoNonMetal =
    "!#0!#2!#5!#6!#7!#8!#9!#10!#14!#15!#16!#17!#18!#33!#34!#35!#36!#52!#53!#54!#85!#86";

// The symbols that stand for a class of atoms. With an H, the class has hydrogen too.
std::optional<std::string> class_of(std::string_view symbol) {
    if (symbol == "A") return "!#1";
    if (symbol == "AH" || symbol == "L") return "*";
    if (symbol == "Q") return "!#6!#1";
    if (symbol == "QH") return "!#6";
    if (symbol == "X") return std::string(kHalogens);
    if (symbol == "XH") return std::string(kHalogens) + ",#1";
    if (symbol == "M") return std::string(kNoNonMetal) + "!#1";
    if (symbol == "MH") return std::string(kNoNonMetal);
    return std::nullopt;
}

bool is_r_group(std::string_view symbol) {
    return symbol == "R" || symbol == "R#" || (symbol.starts_with('R') && parse_count(symbol.substr(1)));
}

class V2000Reader {
public:
    V2000Reader(Lines& lines, MolfileBuilder& builder)
        : lines_(lines), out_(builder), atoms_(builder.molecule.atoms) {}

    void read() {
        const uint32_t atoms = lines_.count_in(columns(lines_.raw(), 1, 3), "the atom count");
        const uint32_t bonds = lines_.count_in(columns(lines_.raw(), 4, 6), "the bond count");
        for (uint32_t i = 0; i < atoms; ++i) add_atom(next_line("the last atom"));
        for (uint32_t i = 0; i < bonds; ++i) add_bond(next_line("the last bond"));
        while (lines_.next_filled() && !ends_record(lines_) && !lines_.text().starts_with("M  END")) {
            add_property(lines_.raw());
        }
    }

private:
    std::string_view next_line(std::string_view what) {
        lines_.expect(what);
        return lines_.raw();
    }

    void add_atom(std::string_view line) {
        if (!is_atom_line(line))
            out_.fail("expected an atom in fixed columns, found " + in_quotes(trim(line)));
        const auto real = [&](size_t first, size_t last) {
            return parse_number(columns(line, first, last)).value_or(0);
        };
        const auto count = [&](size_t first) {
            return static_cast<int>(parse_count(columns(line, first, first + 2)).value_or(0));
        };
        Atom& atom = out_.add_atom(columns(line, 31, 34), {real(1, 10), real(11, 20), real(21, 30)});

        constexpr int kRadical = 4;
        constexpr int kNoValence = 15;
        const int charge_code = count(37);
        if (charge_code == kRadical) atom.unpaired_electrons = 1;
        if (charge_code > 0 && charge_code < 8) atom.charge = 4 - charge_code;
        if (const int valence = count(49); valence > 0 && valence <= kNoValence)
            atom.valence = valence % kNoValence;
        const chemistry::Element* element = chemistry::find_element(atom.element.value_or(""));
        if (const auto heavier = static_cast<int>(real(35, 36)); heavier != 0 && element != nullptr)
            atom.isotope = element->mass + heavier;
        if (const int code = count(43); code > 0)
            out_.ask_hydrogens(atoms_.size() - 1, code == 1 ? -1 : code - 1);
    }

    void add_bond(std::string_view line) {
        const uint32_t from = atom_number(columns(line, 1, 3));
        const uint32_t to = atom_number(columns(line, 4, 6));
        out_.add_bond(from, to, lines_.count_in(columns(line, 7, 9), "the type of a bond"));
        out_.ask_topology(parse_count(columns(line, 16, 18)).value_or(0));
    }

    void add_property(std::string_view line) {
        if (!after_bonds_ && has_counts(line) && parse_count(columns(line, 7, 9))) {
            out_.fail("there are more bonds than the counts line says");
        }
        after_bonds_ = true;
        if (line.starts_with("M  CHG") || line.starts_with("M  RAD")) return add_charges(line);
        try {
            add_detail(line);
        } catch (const Malformed&) {
            if (out_.is_strict()) throw;
        }
    }

    // Once charges or radicals are listed, those of the atom block are void.
    void add_charges(std::string_view line) {
        if (!std::exchange(charges_listed_, true)) {
            for (Atom& atom : atoms_) atom.charge = atom.unpaired_electrons = 0;
        }
        for (const auto& [atom, value] : pairs_in(line, 15)) {
            if (line.starts_with("M  CHG")) atoms_[atom].charge = value;
            if (line.starts_with("M  RAD")) out_.set_radical(atom, value);
        }
    }

    void add_detail(std::string_view line) {
        const std::string_view kind = line.substr(0, 6);
        if (kind == "M  ALS") return add_atom_list(line.substr(6));
        if (kind != "M  ISO" && kind != "M  SUB" && kind != "M  RBC" && kind != "M  UNS") return;
        for (const auto& [atom, value] : pairs_in(line, 999)) {
            if (kind == "M  ISO" && value > 0) atoms_[atom].isotope = value;
            if (kind == "M  SUB") out_.ask_substituents(atom, value);
            if (kind == "M  RBC") out_.ask_ring_bonds(atom, value);
            if (kind == "M  UNS") out_.ask_unsaturated(atom, value);
        }
    }

    void add_atom_list(std::string_view rest) {
        const uint32_t atom = atom_number(take_word(rest));
        take_word(rest);
        const bool negated = take_word(rest) == "T";
        std::vector<std::string_view> symbols;
        while (!trim(rest).empty()) symbols.push_back(take_word(rest));
        out_.ask_one_of(atom, symbols, negated);
    }

    std::vector<std::pair<uint32_t, int>> pairs_in(std::string_view line, double most) const {
        std::vector<std::pair<uint32_t, int>> pairs;
        std::string_view rest = trim(line.substr(6));
        for (take_word(rest); !rest.empty();) {
            const uint32_t atom = atom_number(take_word(rest));
            const std::optional<double> value = parse_number(take_word(rest));
            if (!value || std::abs(*value) > most)
                out_.fail("expected pairs of an atom and a value in " + in_quotes(line));
            pairs.emplace_back(atom, static_cast<int>(*value));
        }
        return pairs;
    }

    uint32_t atom_number(std::string_view field) const {
        const uint32_t number = lines_.count_in(field, "the number of an atom");
        if (number == 0 || number > atoms_.size())
            out_.fail("there is no atom " + std::to_string(number) + " among " +
                      std::to_string(atoms_.size()));
        return number - 1;
    }

    Lines& lines_;
    MolfileBuilder& out_;
    std::vector<Atom>& atoms_;
    bool after_bonds_ = false;
    bool charges_listed_ = false;
};

// SMARTS for a count that may be none, as drawn, exact, or from `open` on a least one.
std::string count_test(char letter, int count, int open) {
    if (count == -2) return letter + std::string(chemistry::QueryFeature::kAsDrawn);
    if (count >= open) return letter + ("{" + std::to_string(open) + "-}");
    return letter + std::to_string(std::max(count, 0));
}

}  // namespace

bool has_counts(std::string_view line) {
    return parse_count(columns(line, 1, 3)) && parse_count(columns(line, 4, 6));
}

bool is_atom_line(std::string_view line) {
    return parse_number(columns(line, 1, 10)) && parse_number(columns(line, 11, 20)) &&
           parse_number(columns(line, 21, 30)) && !columns(line, 31, 34).empty();
}

Molecule read_molfile(Lines& lines, bool strict) {
    MolfileBuilder builder(lines, strict);
    builder.molecule.line = lines.number();
    lines.text().ends_with("3000") ? read_v3000(lines, builder) : V2000Reader(lines, builder).read();
    return std::move(builder.molecule);
}

Atom& MolfileBuilder::add_atom(std::string_view symbol, const std::array<double, 3>& position) {
    std::string spelled(symbol);
    std::transform(spelled.begin() + 1, spelled.end(), spelled.begin() + 1, to_lower);
    Atom& atom = molecule.atoms.emplace_back(Atom{.element = element_symbol(spelled).value_or(symbol)});
    molecule.positions.push_back(position);
    if (is_one_of(symbol, {"D", "T"})) atom = {.element = "H", .isotope = to_upper(symbol[0]) == 'D' ? 2 : 3};
    if (is_one_of(symbol, {"*", "A"}) || (strict_ && is_r_group(symbol))) atom.element = std::nullopt;
    if (std::optional<std::string> smarts = class_of(symbol))
        ask(false, molecule.atoms.size() - 1, *smarts, true);
    return atom;
}

void MolfileBuilder::add_bond(uint32_t from, uint32_t to, uint32_t type) {
    using enum BondKind;
    constexpr std::array kKinds = {Any, Single, Double, Triple, Aromatic, Any, Any, Any, Any, Dative, Any};
    constexpr uint32_t kFirstQuery = 5;
    constexpr std::array kQueries = {"-,=", "-,:", "=,:", "~"};
    if (type >= kKinds.size()) fail("unknown bond type " + std::to_string(type));
    if (from == to) fail("a bond joins an atom to itself");
    if (type - kFirstQuery < kQueries.size())
        ask(true, molecule.bonds.size(), kQueries[type - kFirstQuery], true);
    molecule.bonds.push_back({from, to, kKinds[type]});
    if (kKinds[type] == Aromatic) molecule.atoms[from].aromatic = molecule.atoms[to].aromatic = true;
}

void MolfileBuilder::set_radical(uint32_t atom, int multiplicity) {
    constexpr int kDoublet = 2;
    molecule.atoms[atom].unpaired_electrons = multiplicity == 0 ? 0 : multiplicity == kDoublet ? 1 : 2;
}

void MolfileBuilder::ask_one_of(uint32_t atom, const std::vector<std::string_view>& symbols, bool negated) {
    std::string smarts;
    for (const std::string_view symbol : symbols) {
        const chemistry::Element* element = chemistry::find_element(symbol);
        if (element == nullptr) fail("a list of atoms has " + in_quotes(symbol) + ", which is no element");
        smarts += (negated ? "!#" : smarts.empty() ? "#" : ",#") + std::to_string(element->number());
    }
    if (smarts.empty()) fail("a list of atoms is empty");
    ask(false, atom, smarts, true);
}

void MolfileBuilder::ask_hydrogens(uint32_t atom, int least) {
    if (least != 0) ask(false, atom, least < 0 ? "H0" : "H{" + std::to_string(least) + "-}");
}

void MolfileBuilder::ask_substituents(uint32_t atom, int count) {
    if (count != 0) ask(false, atom, count_test('D', count, 6));
}

void MolfileBuilder::ask_ring_bonds(uint32_t atom, int count) {
    if (count != 0) ask(false, atom, count_test('x', count, 4));
}

void MolfileBuilder::ask_unsaturated(uint32_t atom, int flag) {
    if (flag != 0) ask(false, atom, "$(*=,#,:*)");
}

void MolfileBuilder::ask_topology(uint32_t topology) {
    if (topology == 1 || topology == 2) ask(true, molecule.bonds.size() - 1, topology == 1 ? "@" : "!@");
}

void MolfileBuilder::ask(bool of_bond, size_t index, std::string smarts, bool replaces_kind) {
    molecule.query_features.push_back(
        {of_bond, static_cast<uint32_t>(index), std::move(smarts), replaces_kind, lines_.number()});
}

}  // namespace gm::formats
