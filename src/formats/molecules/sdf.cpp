// SDF: a series of molfiles, each with a header and data fields.
#include <array>

#include "formats/molecules/molfile.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

constexpr size_t kHeaderLines = 3;

bool is_versioned_counts(std::string_view line) {
    const std::string_view text = trim(line);
    return text.size() > 10 && is_digit(text[0]) &&
           is_one_of(text.substr(text.size() - 5), {"V2000", "V3000"});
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

// The lines of a data field, up to the blank one that ends it.
std::string take_value(Lines& lines) {
    std::vector<std::string_view> parts;
    for (Lines next = lines; next.next() && !next.text().empty() && !ends_record(next); lines = next)
        parts.push_back(next.text());
    return joined(parts, "\n");
}

// Moves to the end of the record, and returns the first line of the data field with this name. MOL files that
// were joined have no "$$$$" between them, and no data fields either.
OptionalText read_data_fields(Lines& lines, OptionalText wanted, Reading* keeper = nullptr) {
    if (ends_record(lines)) return std::nullopt;
    Lines ahead = lines;
    if (ahead.next_filled() && !ahead.text().starts_with('>') && !ends_record(ahead)) {
        for (size_t i = 0; i <= kHeaderLines && !ends_record(ahead); ++i, ahead.next()) {
            if (is_versioned_counts(ahead.raw())) return std::nullopt;
        }
    }
    OptionalText value;
    size_t value_end = 0;  // a line of a value may start with ">" too
    while (lines.next() && !ends_record(lines)) {
        if (is_versioned_counts(lines.raw()))
            lines.fail("the record before this one does not end with \"$$$$\"");
        std::string_view header = lines.raw();
        if (!header.starts_with('>')) continue;
        take_until(header, '<');
        const std::string_view name = take_until(header, '>');
        if (Lines next = lines; wanted && equal_ignoring_case(name, *wanted) && next.next())
            value = next.text();
        if (keeper != nullptr && keeper->wants_fields && lines.number() > value_end) {
            Lines last = lines;
            keeper->add_field(name, take_value(last));
            value_end = last.number();
        }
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
        if (is_atom_line(line) && line[5] == '.' && line[15] == '.' && element_symbol(columns(line, 31, 34)))
            return true;
    }
    return false;
}

Molecule only_molecule_of_sdf(std::string_view text) {
    Lines lines(text);
    if (!find_counts(lines)) lines.fail("there is no molecule");
    Molecule molecule = read_molfile(lines, true);
    read_data_fields(lines, {});
    if (!trim(lines.rest()).empty())
        lines.fail("more follows the molecule", "Read a series with graph_read().");
    return molecule;
}

void read_sdf(Reading& reading) {
    MoleculeStyle style(reading, Hydrogens::Keep);
    const OptionalText name_field = reading.options.text("name");
    bool field_seen = false;
    for (Lines lines(reading.text); !lines.rest().empty();) {
        const std::string_view from_record = lines.rest();
        const auto read_record = [&] {
            const OptionalText title = find_counts(lines);
            if (!title) return;
            const GraphBuilder graph = style.graph_of(read_molfile(lines, style.has_chemistry()));
            if (name_field) reading.add_field("title", *title);
            const OptionalText field = read_data_fields(lines, name_field, &reading);
            field_seen |= field.has_value();
            reading.emit(field.value_or(*title), graph);
        };
        reading.try_record(read_record, [&] {
            while (!ends_record(lines) && lines.next()) continue;
            return from_record.substr(0, from_record.size() - lines.rest().size());
        });
    }
    style.finish();
    if (name_field && !field_seen) reading.options.reject("name", "the name of a data field in the file");
}

}  // namespace gm::formats
