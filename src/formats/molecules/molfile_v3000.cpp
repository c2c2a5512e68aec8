// The V3000 form of a molfile: lines of words after "M  V30", in blocks.
#include <cmath>
#include <map>

#include "base/cancel.hpp"
#include "formats/molecules/molfile.hpp"

namespace gm::formats {
namespace {

class V3000Reader {
public:
    V3000Reader(Lines& lines, MoleculeBuilder& builder) : lines_(lines), out_(builder) {}

    void read() {
        std::string block;
        int tables = 0;  // that have ended. Later ones define R-groups or templates.
        while (next_line()) {
            std::string_view rest = line_;
            const std::string_view word = take_word(rest);
            if (tables > 0) {
                const bool defines_group = is_one_of(take_word(rest), {"RGROUP"});
                if (is_one_of(word, {"BEGIN"}) && defines_group) out_.omit(omission::kGroupDefinitions);
            } else if (is_one_of(word, {"BEGIN", "END"})) {
                const std::string_view name = take_word(rest);
                block = is_one_of(word, {"BEGIN"}) ? name : "";
                if (block.empty() && is_one_of(name, {"CTAB"})) ++tables;
            } else if (is_one_of(word, {"COUNTS"})) {
                atoms_ = lines_.count_in(take_word(rest), "the atom count");
                bonds_ = lines_.count_in(take_word(rest), "the bond count");
            } else if (is_one_of(block, {"ATOM"})) {
                add_atom(word, rest);
            } else if (is_one_of(block, {"BOND"})) {
                add_bond(rest);
            } else if (is_one_of(word, {"LINKNODE"})) {
                out_.omit(omission::kLinkNodes);
            } else if (is_one_of(word, {"DEFAULT", ""})) {
                continue;
            } else if (is_one_of(block, {"SGROUP"})) {
                add_group(rest);
            } else if (is_one_of(block, {"COLLECTION"})) {
                add_collection(word);
            } else {
                out_.omit(omission::kUnknown, block.empty() ? word : block);
            }
        }
        if (tables == 0) out_.fail("the molecule ends without \"M  V30 END CTAB\"");
        if (atoms_ != out_.molecule.atoms.size() || bonds_ != out_.molecule.bonds.size()) {
            out_.fail("the counts say " + counted(atoms_, "atom") + " and " + counted(bonds_, "bond") +
                      ", but there are " + std::to_string(out_.molecule.atoms.size()) + " and " +
                      std::to_string(out_.molecule.bonds.size()));
        }
    }

private:
    // A line that ends with a hyphen goes on in the next.
    bool next_line() {
        constexpr std::string_view kMark = "M  V30 ";
        line_.clear();
        while (lines_.next_filled() && !ends_record(lines_) && !lines_.text().starts_with("M  END")) {
            if (!lines_.text().starts_with(kMark)) continue;
            line_ += lines_.text().substr(kMark.size());
            if (!line_.ends_with('-')) return true;
            line_.pop_back();
        }
        return false;
    }

    void add_atom(std::string_view index, std::string_view rest) {
        const uint32_t number = out_.molecule.atoms.size();
        if (!numbers_.emplace(lines_.count_in(index, "the number of an atom"), number).second)
            out_.fail("two atoms have the number " + std::string(index));
        rest = trim(rest);
        std::string_view symbol =
            rest.starts_with('"') ? take_until(rest = rest.substr(1), '"') : take_word(rest);
        const bool negated = is_one_of(symbol.substr(0, 3), {"NOT"});
        if (negated) symbol = symbol.size() > 3 ? trim(symbol.substr(3)) : take_word(rest);
        std::array<double, 3> position{};
        for (double& coordinate : position) {
            const std::optional<double> value = parse_number(take_word(rest));
            if (!value || symbol.empty()) out_.fail("expected an atom, found " + in_quotes(line_));
            coordinate = *value;
        }
        out_.add_atom(symbol.starts_with('[') ? "L" : lasting(symbol), position);
        if (symbol.starts_with('[')) {
            std::vector<std::string_view> symbols;
            for (symbol = symbol.substr(1, symbol.find(']') - 1); !symbol.empty();)
                symbols.push_back(trim(take_until(symbol, ',')));
            out_.ask_one_of(number, symbols, negated);
        }
        if (std::string_view map = rest; parse_count(take_word(map)) > 0U)
            out_.omit_at_atom(omission::kAtomMaps, number);
        for_each_field(rest, [&](std::string_view key, std::string_view text) {
            set_field(number, key, small_number(text));
        });
    }

    // An atom keeps a view of its symbol, so that must lie in the file.
    std::string_view lasting(std::string_view symbol) const {
        if (const OptionalText known = element_symbol(symbol)) return *known;
        for (const std::string_view known :
             {"*", "A", "AH", "Q", "QH", "X", "XH", "M", "MH", "D", "T", "R", "R#"}) {
            if (symbol == known) return known;
        }
        const size_t at = lines_.raw().find(symbol);
        if (at == std::string_view::npos) out_.fail(in_quotes(symbol) + " is no element");
        return lines_.raw().substr(at, symbol.size());
    }

    void set_field(uint32_t number, std::string_view key, int value) {
        Atom& atom = out_.molecule.atoms[number];
        if ((key == "CHG" || key == "VAL") && std::abs(value) > 15)
            out_.fail(std::string(key) + " is out of range");
        if (key == "CHG") atom.charge = value;
        if (key == "RAD") out_.set_radical(number, value);
        if (key == "MASS" && value > 0) atom.isotope = value;
        if (key == "VAL" && value != 0) atom.valence = std::max(value, 0);
        if (key == "HCOUNT") out_.ask_hydrogens(number, value);
        if (key == "SUBST") out_.ask_substituents(number, value);
        if (key == "RBCNT") out_.ask_ring_bonds(number, value);
        if (key == "UNSAT") out_.ask_unsaturated(number, value);
        if (key == "CFG") out_.set_parity(number, value);
        if (is_one_of(key, {"RGROUPS", "ATTCHPT", "ATTCHORD"})) {
            out_.omit_at_atom(omission::kAttachments, number);
        } else if (!is_one_of(key, {"CHG", "RAD", "MASS", "VAL", "HCOUNT", "SUBST", "RBCNT", "UNSAT", "CFG",
                                    "STBOX", "INVRET", "EXACHG", "CLASS", "SEQID", "SEQNAME"})) {
            out_.omit(omission::kUnknown, key);
        }
    }

    void add_bond(std::string_view rest) {
        const uint32_t type = lines_.count_in(take_word(rest), "the type of a bond");
        const uint32_t from = atom_number(take_word(rest));
        Bond& bond = out_.add_bond(from, atom_number(take_word(rest)), type);
        for_each_field(rest, [&](std::string_view key, std::string_view text) {
            const int value = small_number(text);
            if (key == "TOPO") {
                out_.ask_topology(value);
            } else if (key == "CFG") {
                const BondMark either = bond.kind == BondKind::Double ? BondMark::Crossed : BondMark::Wavy;
                if (value >= 1 && value <= 3)
                    bond.mark = std::array{BondMark::Wedge, either, BondMark::Hash}[value - 1];
            } else if (key == "ENDPTS" || key == "ATTACH") {
                out_.omit(omission::kBondsToSeveral, "ENDPTS");
            } else if (!is_one_of(key, {"RXCTR", "STBOX", "DISP"})) {
                out_.omit(omission::kUnknown, key);
            }
        });
    }

    void add_group(std::string_view rest) {
        SGroup group{std::string(take_word(rest)), lines_.number()};
        if (is_one_of(group.type, {"DAT"})) {
            take_word(rest);
            for_each_field(rest, [&](std::string_view key, std::string_view text) {
                if (key == "FIELDNAME") group.field = text;
                if (key == "FIELDDATA") group.data += text;
                if (key != "ATOMS") return;
                for (take_word(text); !trim(text).empty();) {
                    const auto found = numbers_.find(parse_count(take_word(text)).value_or(0));
                    if (found != numbers_.end()) group.atoms.push_back(found->second);
                }
            });
        }
        out_.add_group(group);
    }

    void add_collection(std::string_view name) {
        if (is_one_of(name.substr(0, 13), {"MDLV30/STEREL", "MDLV30/STERAC"})) {
            out_.omit(omission::kStereoGroups, name);
        } else if (!is_one_of(name, {"MDLV30/STEABS", "MDLV30/HILITE"})) {
            out_.omit(omission::kUnknown, name);
        }
    }

    // Those of the form KEY=value. A value may be in quotes or, if it is a list, in parentheses.
    template <class Visit>
    static void for_each_field(std::string_view rest, Visit visit) {
        while (!(rest = trim_start(rest)).empty()) {
            poll_cancel();
            const size_t equals = rest.find_first_of("= \t");
            if (equals == std::string_view::npos || rest[equals] != '=') {
                take_word(rest);
                continue;
            }
            std::string key(take_until(rest, '='));
            std::ranges::transform(key, key.begin(), to_upper);
            const char closing = rest.starts_with('"') ? '"' : rest.starts_with('(') ? ')' : ' ';
            if (closing != ' ') rest.remove_prefix(1);
            visit(key, take_until(rest, closing));
        }
    }

    // 0 if it is no number.
    static int small_number(std::string_view text) {
        constexpr double kLargest = 999;
        return static_cast<int>(std::lround(std::clamp(parse_number(text).value_or(0), -kLargest, kLargest)));
    }

    uint32_t atom_number(std::string_view field) const {
        const auto found = numbers_.find(lines_.count_in(field, "the number of an atom"));
        if (found == numbers_.end()) out_.fail("there is no atom " + std::string(field));
        return found->second;
    }

    Lines& lines_;
    MoleculeBuilder& out_;
    std::string line_;
    std::map<uint32_t, uint32_t> numbers_;
    uint32_t atoms_ = 0, bonds_ = 0;
};

}  // namespace

void read_v3000(Lines& lines, MoleculeBuilder& builder) {
    V3000Reader(lines, builder).read();
}

}  // namespace gm::formats
