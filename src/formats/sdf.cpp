// MDL's MOL file in its V2000 form, and SDF, which is a series of them, each with data fields.
#include <array>
#include <cmath>
#include <utility>

#include "formats/molecule.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

constexpr size_t kHeaderLines = 3;

bool ends_record(const Lines& lines) {
    return lines.text().starts_with("$$$$");
}

bool has_counts(std::string_view line) {
    return parse_count(columns(line, 1, 3)) && parse_count(columns(line, 4, 6));
}

bool is_versioned_counts(std::string_view line) {
    const std::string_view text = trim(line);
    return text.size() > 10 && is_digit(text[0]) &&
           is_one_of(text.substr(text.size() - 5), {"V2000", "V3000"});
}

bool is_atom_line(std::string_view line) {
    return parse_number(columns(line, 1, 10)) && parse_number(columns(line, 11, 20)) &&
           parse_number(columns(line, 21, 30)) && !columns(line, 31, 34).empty();
}

// Moves to the counts line and returns the name, which is three lines above it. Old files give no version,
// and there the counts are known by the atom that follows them.
OptionalText find_counts(Lines& lines) {
    std::array<std::string_view, kHeaderLines> above;
    size_t first_filled = 0;
    while (lines.next() && !ends_record(lines)) {
        if (is_versioned_counts(lines.raw())) return trim(above[0]);
        if (Lines next = lines; has_counts(lines.raw()) && next.next() && is_atom_line(next.raw())) {
            return trim(above[0]);
        }
        if (first_filled == 0 && !lines.text().empty()) first_filled = lines.number();
        above = {above[1], above[2], lines.raw()};
    }
    if (first_filled == 0) return std::nullopt;
    throw Malformed(first_filled, "the record has no line with the counts of atoms and bonds",
                    kSkipErrorsHint);
}

class Record {
public:
    explicit Record(Lines& lines) : lines_(lines) {}

    // From the counts line to "M  END".
    const Molecule& read() {
        if (lines_.text().ends_with("3000")) {
            throw Malformed(lines_.number(), "V3000 molecules are not supported",
                            "Export as V2000 or as SMILES.", sqlstate::kUnsupported);
        }
        const uint32_t atoms = lines_.count_in(columns(lines_.raw(), 1, 3), "the atom count");
        const uint32_t bonds = lines_.count_in(columns(lines_.raw(), 4, 6), "the bond count");
        for (uint32_t i = 0; i < atoms; ++i) add_atom(next_line("the last atom"));
        for (uint32_t i = 0; i < bonds; ++i) add_bond(next_line("the last bond"));
        while (lines_.next_filled() && !ends_record(lines_) && !lines_.text().starts_with("M  END")) {
            add_property(lines_.raw());
        }
        return molecule_;
    }

private:
    std::string_view next_line(std::string_view what) {
        lines_.expect(what);
        return lines_.raw();
    }

    void add_atom(std::string_view line) {
        if (!is_atom_line(line)) fail("expected an atom in fixed columns, found " + in_quotes(trim(line)));
        const std::string_view symbol = columns(line, 31, 34);
        std::string spelled(symbol);
        std::transform(spelled.begin() + 1, spelled.end(), spelled.begin() + 1, to_lower);
        Atom atom{.element = find_element(spelled).value_or(symbol)};
        if (is_one_of(symbol, {"D", "T"})) atom.element = "H";
        if (is_one_of(symbol, {"*", "A"})) atom.element = std::nullopt;

        constexpr uint32_t kRadical = 4;
        constexpr uint32_t kNoValence = 15;
        const uint32_t charge_code = parse_count(columns(line, 37, 39)).value_or(0);
        if (charge_code == kRadical) atom.unpaired_electrons = 1;
        if (charge_code > 0 && charge_code < 8) atom.charge = 4 - static_cast<int>(charge_code);
        const uint32_t valence = parse_count(columns(line, 49, 51)).value_or(0);
        if (valence > 0 && valence <= kNoValence) atom.valence = valence % kNoValence;
        molecule_.atoms.push_back(atom);
    }

    void add_bond(std::string_view line) {
        using enum BondKind;
        // 5 to 8 are the query bonds, such as "single or double".
        constexpr std::array kKinds = {Any, Single, Double, Triple, Aromatic, Any,
                                       Any, Any,    Any,    Dative, Any};
        const uint32_t from = atom_number(columns(line, 1, 3));
        const uint32_t to = atom_number(columns(line, 4, 6));
        const uint32_t type = lines_.count_in(columns(line, 7, 9), "the type of a bond");
        if (type >= kKinds.size()) fail("unknown bond type " + std::to_string(type));
        if (from == to) fail("a bond joins an atom to itself");
        molecule_.bonds.push_back({from, to, kKinds[type]});
        if (kKinds[type] == Aromatic) molecule_.atoms[from].aromatic = molecule_.atoms[to].aromatic = true;
    }

    // Charges and radicals bear on the number of hydrogens. Once listed here, those of the atom block are
    // void.
    void add_property(std::string_view line) {
        if (!after_bonds_ && has_counts(line) && parse_count(columns(line, 7, 9))) {
            fail("there are more bonds than the counts line says");
        }
        after_bonds_ = true;
        const bool charges = line.starts_with("M  CHG");
        if (!charges && !line.starts_with("M  RAD")) return;
        if (!std::exchange(charges_listed_, true)) {
            for (Atom& atom : molecule_.atoms) atom.charge = atom.unpaired_electrons = 0;
        }
        std::string_view rest = trim(line.substr(6));
        for (take_word(rest); !rest.empty();) {
            Atom& atom = molecule_.atoms[atom_number(take_word(rest))];
            const std::optional<double> value = parse_number(take_word(rest));
            if (!value || std::abs(*value) > 15)
                fail("expected pairs of an atom and a value in " + in_quotes(line));
            constexpr double kDoublet = 2;
            if (charges) atom.charge = static_cast<int>(*value);
            if (!charges) atom.unpaired_electrons = *value == 0 ? 0 : *value == kDoublet ? 1 : 2;
        }
    }

    uint32_t atom_number(std::string_view field) const {
        const uint32_t number = lines_.count_in(field, "the number of an atom");
        if (number == 0 || number > molecule_.atoms.size()) {
            fail("there is no atom " + std::to_string(number) + " among " +
                 std::to_string(molecule_.atoms.size()));
        }
        return number - 1;
    }

    [[noreturn]] void fail(const std::string& cause) const { lines_.fail(cause, kSkipErrorsHint); }

    Lines& lines_;
    Molecule molecule_;
    bool after_bonds_ = false;
    bool charges_listed_ = false;
};

// Moves to the end of the record, and returns the first line of the data field with this name. MOL files that
// were joined have no "$$$$" between them, and no data fields either.
OptionalText read_data_fields(Lines& lines, OptionalText wanted) {
    if (ends_record(lines)) return std::nullopt;
    Lines ahead = lines;
    if (ahead.next_filled() && !ahead.text().starts_with('>') && !ends_record(ahead)) {
        for (size_t i = 0; i <= kHeaderLines && !ends_record(ahead); ++i, ahead.next()) {
            if (is_versioned_counts(ahead.raw())) return std::nullopt;
        }
    }
    OptionalText value;
    while (lines.next() && !ends_record(lines)) {
        if (is_versioned_counts(lines.raw()))
            lines.fail("the record before this one does not end with \"$$$$\"");
        std::string_view header = lines.raw();
        if (!wanted || !header.starts_with('>')) continue;
        take_until(header, '<');
        if (Lines next = lines; equal_ignoring_case(take_until(header, '>'), *wanted) && next.next())
            value = next.text();
    }
    return value;
}

}  // namespace

bool is_sdf(std::string_view text) {
    constexpr size_t kLinesToSearch = 12;
    Lines lines(text);
    for (size_t i = 0; i < kLinesToSearch && lines.next_filled(); ++i) {
        if (is_versioned_counts(lines.raw())) return true;
        const std::string_view line = lines.raw();
        if (is_atom_line(line) && line[5] == '.' && line[15] == '.' && find_element(columns(line, 31, 34)))
            return true;
    }
    return false;
}

void read_sdf(Reading& reading) {
    const MoleculeStyle style(reading.options, Hydrogens::Keep);
    const OptionalText name_field = reading.options.text("name");
    bool field_seen = false;
    for (Lines lines(reading.text); !lines.rest().empty();) {
        const bool sound = reading.try_record([&] {
            const OptionalText title = find_counts(lines);
            if (!title) return;
            const GraphBuilder graph = style.graph_of(Record(lines).read());
            const OptionalText field = read_data_fields(lines, name_field);
            field_seen |= field.has_value();
            reading.emit(field.value_or(*title), graph);
        });
        while (!sound && !ends_record(lines) && lines.next()) continue;
    }
    if (name_field && !field_seen) reading.options.reject("name", "the name of a data field in the file");
}

}  // namespace gm::formats
