// Lists of SMILES: "SMILES [name]" a line, or a table with a column of them.
#include <array>

#include "formats/molecules/cxsmiles.hpp"
#include "formats/molecules/key_column.hpp"
#include "formats/molecules/smiles_syntax.hpp"
#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {
namespace {

constexpr std::array<std::string_view, 5> kSmilesNames = {"smiles", "canonicalsmiles", "isomericsmiles",
                                                          "smi", "cxsmiles"};
struct Layout {
    const Row* header = nullptr;
    size_t smiles = 0;
    std::optional<size_t> isomeric;  // a better column, where it is filled
    std::optional<size_t> name;
    size_t measures = 0;  // columns of numbers that follow a name without a header
};

std::optional<size_t> smiles_column(const Row& header) {
    if (const std::optional<size_t> column = find_column(header, kSmilesNames)) return column;
    for (size_t column = 0; column < header.cells.size(); ++column) {
        if (plain_name(header.cells[column]).find("smiles") != std::string::npos) return column;
    }
    return std::nullopt;
}

// PubChem's canonical SMILES lack the isotopes and stereochemistry that its isomeric ones have.
std::optional<size_t> isomeric_column(const Row& header) {
    constexpr std::array<std::string_view, 5> kNames = {"isomericsmiles", "isosmiles", "smilesisomeric",
                                                        "absolutesmiles", "smilesstereo"};
    return find_column(header, kNames);
}

SmilesLikeness likeness_of(std::string_view cell) {
    return smiles_likeness(take_word(cell));
}

// A title may speak of SMILES too, so the next row has to bear the header out.
const Row* find_header(const Table& table, const Options& options) {
    const Row* unconfirmed = nullptr;
    for (const Row& row : table.header_candidates()) {
        if (names_column_of(options, "column", row)) return &row;
        const std::optional<size_t> column = smiles_column(row);
        if (!column) continue;
        const std::vector<const Row*> below = table.sample_after(row.line);
        if (!row.comment && plain_name(row.cell(*column)) == "smiles") unconfirmed = &row;
        if (!below.empty() && likeness_of(below[0]->cell(*column)) != SmilesLikeness::None &&
            (!row.comment || row.width == below[0]->width)) {
            return &row;
        }
    }
    return unconfirmed;
}

bool holds_smiles(const std::vector<const Row*>& rows, size_t column) {
    size_t possible = 0;
    bool clear = false;
    bool others_are_names = true;
    for (const Row* row : rows) {
        const SmilesLikeness likeness = likeness_of(row->cell(column));
        possible += likeness != SmilesLikeness::None ? 1 : 0;
        clear |= likeness == SmilesLikeness::Clear;
        // "O water" is a molecule, where "C N" is an edge.
        const std::string_view other = row->cell(1);
        others_are_names &=
            other.empty() || (other.size() > 3 && std::all_of(other.begin() + 1, other.end(), is_lower));
    }
    if (clear) return possible * 2 >= rows.size();
    return column == 0 && possible > 0 && possible == rows.size() && others_are_names;
}

// Aromatic atoms need a ring, so the gene Fos is no molecule.
bool is_sound_smiles(std::string_view word) {
    if (smiles_likeness(word) == SmilesLikeness::None) return false;
    if (word.find_first_of("bcnops") != std::string_view::npos &&
        word.find_first_of("[0123456789") == std::string_view::npos)
        return false;
    try {
        parse_smiles(word, 1);
        return true;
    } catch (const Malformed&) {
        return false;
    }
}

// Whether the name is spelled like a gene, such as SOD1. A number from a catalogue has more digits.
bool looks_like_gene(std::string_view name) {
    return name.size() >= 3 && is_upper(name[0]) && std::ranges::count_if(name, is_digit) < 3 &&
           !name.starts_with("MOL") && !name.starts_with("CHEMBL") &&
           std::ranges::all_of(name, [](char c) { return is_upper(c) || is_digit(c) || c == '-'; });
}

// Genes such as CCNB1 and CCS are spelled with the letters of SMILES, so two columns may be an edge list.
Fit fit_beside_edge_list(const std::vector<const Row*>& rows, size_t column) {
    size_t sound = 0, possible = 0, pairs = 0, genes = 0;
    bool has_bonds = false, has_other_genes = false;
    for (const Row* row : rows) {
        std::string_view cell = row->cell(column);
        const std::string_view word = take_word(cell);
        const bool is_possible = smiles_likeness(word) != SmilesLikeness::None;
        possible += is_possible ? 1 : 0;
        sound += is_sound_smiles(word) ? 1 : 0;
        has_bonds |= is_possible && word.find_first_of("[(=#") != std::string_view::npos;
        pairs += row->cells.size() > 1 ? 1 : 0;
        has_other_genes |= !is_possible && looks_like_gene(word) && row != rows[0];
        // The first column may number the rows of an edge list.
        const bool numbered = column == 1 && parse_count(row->cell(0));
        genes += looks_like_gene(row->cell(numbered ? 2 : 1 - column)) ? 1 : 0;
    }
    if (2 * pairs <= rows.size()) return Fit::Clear;
    if (has_bonds) return sound > 0 || possible == rows.size() ? Fit::Certain : Fit::None;
    if (sound == 0 || has_other_genes || named_ends(*rows[0])) return Fit::None;
    if (2 * genes <= rows.size()) return Fit::Clear;
    return sound == rows.size() ? Fit::Possible : Fit::None;
}

// Without a header, the SMILES come first or follow a name.
std::optional<size_t> bare_smiles_column(const Table& table) {
    const std::vector<const Row*> rows = table.sample_after(0);
    if (holds_smiles(rows, 0)) return 0;
    return holds_smiles(rows, 1) ? std::optional<size_t>(1) : std::nullopt;
}

// Without a header, the first line that is not prose.
size_t first_line_of_molecules(const Table& table, size_t column) {
    for (const Row* row : table.sample_after(0)) {
        std::string_view cell = row->cell(column);
        const std::string_view word = take_word(cell);
        if (smiles_likeness(word) != SmilesLikeness::None ||
            !std::all_of(word.begin(), word.end(), is_letter)) {
            return row->line;
        }
    }
    return 0;
}

// As the weight in "CCO ethanol 46.07". A whole number may be part of a name, as in "compound 7".
size_t count_measures(const std::vector<const Row*>& rows) {
    for (size_t count = 0;; ++count) {
        const auto has_one_more = [&](const Row* row) {
            if (row->cells.size() < count + 3) return false;
            const std::string_view cell = row->cells[row->cells.size() - 1 - count];
            return cell.find('.') != std::string_view::npos && parse_number(cell);
        };
        if (rows.size() < 2 || !std::ranges::all_of(rows, has_one_more)) return count;
    }
}

// A header that does not speak of SMILES, as in "Catalog ID;Structure". Its cell above them is a plain word.
const Row* header_by_position(const Table& table) {
    const std::vector<const Row*> rows = table.sample_after(0);
    const std::optional<size_t> column = bare_smiles_column(table);
    if (!column || table.delimiter() == ' ' || rows.size() < 2 || rows[0]->cells.size() < 2) return nullptr;
    constexpr std::array<std::string_view, 6> kNames = {"structure", "structures", "molecule",
                                                        "mol",       "compound",   "chemicalstructure"};
    return find_column(*rows[0], kNames) == column && rows[0]->width == rows[1]->width ? rows[0] : nullptr;
}

Layout find_layout(const Table& table, const Reading& reading) {
    const Options& options = reading.options;
    Layout layout;
    const std::optional<bool> has_header = options.flag("header");
    if (has_header != false) layout.header = find_header(table, options);
    const bool is_named = layout.header != nullptr;
    if (has_header != false && !is_named) layout.header = header_by_position(table);
    const bool is_by_position = !is_named && layout.header != nullptr;
    const std::vector<const Row*> rows = table.sample_after(0);
    if (has_header == true && layout.header == nullptr && !rows.empty()) layout.header = rows[0];

    std::optional<size_t> smiles = chosen_column(options, "column", layout.header);
    if (!smiles && layout.header != nullptr) {
        smiles = smiles_column(*layout.header);
        layout.isomeric = isomeric_column(*layout.header);
    }
    layout.smiles = smiles ? *smiles : bare_smiles_column(table).value_or(0);

    layout.name = chosen_column(options, "name", layout.header);
    if (layout.name) return layout;
    if (layout.header != nullptr) {
        layout.name = key_column(table, *layout.header, layout.smiles, reading);
        if (!layout.name && is_by_position) layout.name = layout.smiles == 0 ? 1 : 0;
    } else {
        layout.name = layout.smiles == 0 ? 1 : 0;
        layout.measures = count_measures(rows);
    }
    return layout;
}

// Where spaces divide the cells, a name in the last column runs to the end of the line.
std::string name_in(const Row& row, const Layout& layout, char delimiter) {
    if (!layout.name) return {};
    const bool last = layout.header == nullptr || *layout.name + 1 == layout.header->cells.size();
    if (delimiter != ' ' || !last || *layout.name < layout.smiles) return std::string(row.cell(*layout.name));
    std::vector<std::string_view> words;
    for (size_t column = *layout.name; column < row.cells.size(); ++column) {
        if (!words.empty() && column + layout.measures >= row.cells.size() && parse_number(row.cells[column]))
            break;
        words.push_back(row.cells[column]);
    }
    return joined(words, " ");
}

// A column without a header is named by its number.
void add_columns(Reading& reading, const Row& row, const Layout& layout, char delimiter) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
        const bool in_name =
            layout.name && (column == layout.name ||
                            (delimiter == ' ' && column > layout.name && layout.name > layout.smiles &&
                             column + layout.measures < row.cells.size()));
        if (layout.header != nullptr) {
            reading.add_field(layout.header->cell(column),
                              column == layout.name ? name_in(row, layout, delimiter) : row.cells[column]);
        } else if (column == layout.smiles) {
            reading.add_field("smiles", row.cells[column]);
        } else if (!in_name) {
            reading.add_field("column" + std::to_string(column + 1), row.cells[column]);
        }
    }
}

// No SMILES has a space, so one after the first word means that a comma further on is part of a name.
Table table_of(std::string_view text, const Options& options) {
    Table table(text, options);
    if (options.text("delimiter") || table.delimiter() == '\t' || find_header(table, options) != nullptr)
        return table;
    for (const Row* row : table.sample_after(0)) {
        std::string_view rest = row->cell(0);
        const SmilesLikeness likeness = smiles_likeness(take_word(rest));
        rest = trim(rest);
        // But a cell may end with the extension of a CXSMILES.
        if (rest.empty() || row->is_quoted(0) || extension_length(rest) == rest.size()) continue;
        if (likeness == SmilesLikeness::Clear ||
            (likeness == SmilesLikeness::Possible && rest.starts_with('|')))
            return {text, ' '};
    }
    return table;
}

// The extension of a CXSMILES follows a space and has commas, so it may have been cut into cells.
void rejoin_extension(Row& row, size_t column, char delimiter, bool has_header) {
    if (column + 1 >= row.cells.size() || delimiter == '|') return;
    std::string& cell = row.cells[column];
    const size_t bar = cell.find('|');
    if (bar != std::string::npos
            ? extension_length(std::string_view(cell).substr(bar)) > 0
            : !row.cells[column + 1].starts_with('|') || (has_header && delimiter != ' '))
        return;
    size_t last = column + 1;
    while (last < row.cells.size() && !row.cells[last].ends_with('|')) ++last;
    if (last == row.cells.size()) return;
    for (size_t next = column + 1; next <= last; ++next)
        (cell += next == column + 1 && bar == std::string::npos ? ' ' : delimiter) += row.cells[next];
    row.cells.erase(row.cells.begin() + column + 1, row.cells.begin() + last + 1);
}

Molecule molecule_in(const Row& row, const Layout& layout, bool strict) {
    const bool is_isomeric = layout.isomeric && !row.cell(*layout.isomeric).empty();
    const size_t column = is_isomeric ? *layout.isomeric : layout.smiles;
    std::string_view rest = row.cell(column);
    const std::string_view smiles = take_word(rest);
    rest = trim(rest);
    if (smiles.empty()) row.fail("column " + std::to_string(column + 1) + " is empty", kSkipErrorsHint);
    if (!rest.empty() && !rest.starts_with('|'))
        row.fail("the SMILES " + in_quotes(row.cell(column)) + " has a space in it", kSkipErrorsHint);
    return parse_cxsmiles(smiles, rest, row.line, strict);
}

}  // namespace

Fit fit_of_smiles(std::string_view text, const Options& options) {
    const Table table = table_of(text, Options::none());
    if (find_header(table, Options::none()) != nullptr || header_by_position(table) != nullptr)
        return Fit::Certain;
    const std::optional<size_t> column = bare_smiles_column(table);
    if (!column) return Fit::None;
    const bool asked = options.text("chemistry") || options.text("hydrogens") ||
                       options.text("bond_labels") || options.text("skip_errors");
    return asked ? Fit::Certain : fit_beside_edge_list(table.sample_after(0), *column);
}

void read_smiles(Reading& reading) {
    MoleculeStyle style(reading, Hydrogens::Fold);
    const Table table = table_of(reading.text, reading.options);
    const Layout layout = find_layout(table, reading);
    Lines lines(reading.text);
    table.for_each_row(reading, layout.header, first_line_of_molecules(table, layout.smiles), [&](Row& row) {
        if (row.comment) return;
        rejoin_extension(row, layout.smiles, table.delimiter(), layout.header != nullptr);
        const auto read_row = [&] {
            Molecule molecule = molecule_in(row, layout, style.has_chemistry());
            if (reading.wants_fields) add_columns(reading, row, layout, table.delimiter());
            reading.emit(name_in(row, layout, table.delimiter()), style.graph_of(std::move(molecule)));
        };
        reading.try_record(read_row, [&] {
            while (lines.number() < row.line && lines.next()) continue;
            return lines.raw();
        });
    });
    style.finish();
}

}  // namespace gm::formats
