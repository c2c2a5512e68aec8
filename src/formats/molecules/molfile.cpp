#include "formats/molecules/molfile.hpp"

#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace gm::formats {
namespace {

// Where a label, a bracket or an S-group is drawn, and what else leaves the structure as it is.
bool is_for_display(std::string_view kind) {
    return is_one_of(kind, {"SAP", "SBL", "SBT", "SBV", "SCL", "SCN", "SDD", "SDI", "SDS", "SLB", "SMT",
                            "SNC", "SPA", "SPL", "SST", "CRS", "REG", "PXA"});
}

class V2000Reader {
public:
    V2000Reader(Lines& lines, MoleculeBuilder& builder)
        : lines_(lines), out_(builder), atoms_(builder.molecule.atoms) {}

    void read() {
        const uint32_t atoms = lines_.count_in(columns(lines_.raw(), 1, 3), "the atom count");
        const uint32_t bonds = lines_.count_in(columns(lines_.raw(), 4, 6), "the bond count");
        for (uint32_t i = 0; i < atoms; ++i) add_atom(next_line("the last atom"));
        for (uint32_t i = 0; i < bonds; ++i) add_bond(next_line("the last bond"));
        while (lines_.next_filled() && !ends_record(lines_) && !lines_.text().starts_with("M  END")) {
            add_property(lines_.raw());
        }
        for (const auto& [atom, list] : old_lists_) {
            if (!list.symbols.empty()) out_.ask_one_of(atom, list.symbols, list.negated);
        }
        for (const auto& [number, group] : groups_) {
            if (!group.type.empty()) out_.add_group(group);
        }
    }

private:
    // It counts unless "M  ALS" gives the atom a list too, which may be longer.
    struct OldList {
        bool negated = false;
        std::vector<std::string_view> symbols;
    };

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
        out_.set_parity(atoms_.size() - 1, count(40));
        if (count(61) > 0) out_.omit_at_atom(omission::kAtomMaps, atoms_.size() - 1);
    }

    void add_bond(std::string_view line) {
        const uint32_t from = atom_number(columns(line, 1, 3));
        const uint32_t to = atom_number(columns(line, 4, 6));
        Bond& bond = out_.add_bond(from, to, lines_.count_in(columns(line, 7, 9), "the type of a bond"));
        using enum BondMark;
        constexpr std::array kMarks = {None, Wedge, None, Crossed, Wavy, None, Hash};
        const uint32_t stereo = parse_count(columns(line, 10, 12)).value_or(0);
        if (stereo < kMarks.size()) bond.mark = kMarks[stereo];
        if (bond.kind == BondKind::Double && bond.mark == Wavy) bond.mark = Crossed;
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
            out_.omit(omission::kUnknown, trim(line));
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
        if (line.starts_with("A  ")) {
            const OptionalText text = take_text_line();
            return out_.set_alias(atom_number(trim(line.substr(3))), text.value_or(""));
        }
        // The atoms of an old abbreviation are all in the file.
        if (line.starts_with("G  ")) return static_cast<void>(take_text_line());
        if (line.starts_with("V  ")) return out_.omit(omission::kDataGroups, trim(line));
        if (line.starts_with("S  SKP")) {
            for (uint32_t left = parse_count(trim(line.substr(6))).value_or(0); left > 0 && take_text_line();)
                --left;
            return;
        }
        if (is_old_atom_list(line)) return add_old_atom_list(line);
        if (!line.starts_with("M  ") || line.size() < 6) return out_.omit(omission::kUnknown, trim(line));
        const std::string_view kind = line.substr(3, 3);
        if (kind == "ALS") return add_atom_list(line.substr(6));
        if (is_one_of(kind, {"ISO", "SUB", "RBC", "UNS", "HYD", "ZCH"})) return add_values(kind, line);
        if (is_one_of(kind, {"STY", "SAL", "SDT", "SCD", "SED"})) return add_to_groups(kind, line);
        if (kind == "ZBO") return add_bond_orders(line.substr(6));
        if (kind == "LIN") return out_.omit(omission::kLinkNodes);
        if (kind == "LOG") return out_.omit(omission::kGroupDefinitions);
        if (is_one_of(kind, {"RGP", "APO", "AAL"})) return out_.omit(omission::kAttachments);
        if (!is_for_display(kind)) out_.omit(omission::kUnknown, line.substr(0, 6));
    }

    // The free text that follows some lines. It may be blank, or look like any other line.
    OptionalText take_text_line() {
        Lines next = lines_;
        if (!next.next() || ends_record(next) || next.text().starts_with("M  END")) return std::nullopt;
        lines_ = next;
        return lines_.text();
    }

    void add_values(std::string_view kind, std::string_view line) {
        const bool is_small = kind == "HYD" || kind == "ZCH";
        for (const auto& [atom, value] : pairs_in(line, is_small ? 15 : 999)) {
            if (kind == "ISO" && value > 0) atoms_[atom].isotope = value;
            if (kind == "SUB") out_.ask_substituents(atom, value);
            if (kind == "RBC") out_.ask_ring_bonds(atom, value);
            if (kind == "UNS") out_.ask_unsaturated(atom, value);
            if (kind == "HYD" && value >= 0) atoms_[atom].hydrogens = value;
            if (kind == "ZCH") atoms_[atom].charge = value;
        }
    }

    void add_bond_orders(std::string_view rest) {
        for (take_word(rest); !trim(rest).empty();) {
            const uint32_t bond = lines_.count_in(take_word(rest), "the number of a bond");
            if (bond == 0 || bond > out_.molecule.bonds.size())
                out_.fail("there is no bond " + std::to_string(bond));
            take_word(rest) == "0" ? out_.make_weak(bond - 1) : out_.omit(omission::kUnknown, "M  ZBO");
        }
    }

    void add_to_groups(std::string_view kind, std::string_view line) {
        std::string_view rest = line.substr(6);
        const auto next_group = [&]() -> SGroup& {
            return groups_[lines_.count_in(take_word(rest), "the number of an S-group")];
        };
        if (kind == "STY") {
            for (take_word(rest); !trim(rest).empty();) {
                SGroup& group = next_group();
                group.type = take_word(rest);
                group.line = lines_.number();
            }
            return;
        }
        SGroup& group = next_group();
        if (kind == "SDT") group.field = take_word(rest);
        if (kind == "SCD" || kind == "SED") group.data += trim(rest);
        if (kind != "SAL") return;
        for (take_word(rest); !trim(rest).empty();) group.atoms.push_back(atom_number(take_word(rest)));
    }

    // As "  2 F    2   7   8", between the bonds and the properties.
    static bool is_old_atom_list(std::string_view line) {
        return parse_count(take_word(line)) && is_one_of(take_word(line), {"T", "F"});
    }

    void add_old_atom_list(std::string_view rest) {
        const uint32_t atom = atom_number(take_word(rest));
        OldList& list = old_lists_[atom] = {take_word(rest) == "T", {}};
        for (take_word(rest); !trim(rest).empty();) {
            const uint32_t number = lines_.count_in(take_word(rest), "an atomic number");
            const chemistry::Element* element = chemistry::element_numbered(static_cast<int>(number));
            if (element == nullptr || number == 0) out_.fail("there is no element " + std::to_string(number));
            list.symbols.push_back(element->symbol);
        }
    }

    void add_atom_list(std::string_view rest) {
        const uint32_t atom = atom_number(take_word(rest));
        take_word(rest);
        const bool negated = take_word(rest) == "T";
        std::vector<std::string_view> symbols;
        while (!trim(rest).empty()) symbols.push_back(take_word(rest));
        out_.ask_one_of(atom, symbols, negated);
        old_lists_.erase(atom);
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
    MoleculeBuilder& out_;
    std::vector<Atom>& atoms_;
    std::map<uint32_t, OldList> old_lists_;
    std::map<uint32_t, SGroup> groups_;
    bool after_bonds_ = false;
    bool charges_listed_ = false;
};

}  // namespace

bool has_counts(std::string_view line) {
    return parse_count(columns(line, 1, 3)) && parse_count(columns(line, 4, 6));
}

bool is_atom_line(std::string_view line) {
    return parse_number(columns(line, 1, 10)) && parse_number(columns(line, 11, 20)) &&
           parse_number(columns(line, 21, 30)) && !columns(line, 31, 34).empty();
}

Molecule read_molfile(Lines& lines, bool strict) {
    MoleculeBuilder builder(lines, strict);
    lines.text().ends_with("3000") ? read_v3000(lines, builder) : V2000Reader(lines, builder).read();
    return builder.finish();
}

}  // namespace gm::formats
