// Lists of SMILES: "SMILES [name]" a line, or a table with a column of them.
#include <array>

#include "formats/molecules/smiles_syntax.hpp"
#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {
namespace {

constexpr std::array<std::string_view, 5> kSmilesNames = {"smiles", "canonicalsmiles", "isomericsmiles",
                                                          "smi", "cxsmiles"};
constexpr std::array<std::string_view, 17> kIdNames = {"graphid",
                                                       "id",
                                                       "molid",
                                                       "moleculeid",
                                                       "compoundid",
                                                       "chemblid",
                                                       "moleculechemblid",
                                                       "zincid",
                                                       "pubchemcid",
                                                       "cid",
                                                       "name",
                                                       "molname",
                                                       "moleculename",
                                                       "compoundname",
                                                       "compound",
                                                       "title",
                                                       "compoundchemblid"};

struct Layout {
    const Row* header = nullptr;
    size_t smiles = 0;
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

// Failing the usual names, one such as parent_molecule_id. That of a target or an assay would not do.
std::optional<size_t> id_column(const Row& header) {
    if (const std::optional<size_t> column = find_column(header, kIdNames)) return column;
    for (size_t column = 0; column < header.cells.size(); ++column) {
        const std::string& cell = header.cells[column];
        const std::string name = plain_name(cell);
        const bool ends_in_id =
            name.ends_with("id") && (cell.ends_with("ID") || cell.ends_with("Id") ||
                                     !is_letter(cell[cell.size() - std::min<size_t>(3, cell.size())]));
        for (const char* kind : {"compound", "cmpd", "molecule", "drug", "ligand", "substance"}) {
            if (ends_in_id && name.find(kind) != std::string::npos) return column;
        }
    }
    return std::nullopt;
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

// As SOD1 does. A catalogue's numbers are longer.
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

Layout find_layout(const Table& table, const Options& options) {
    Layout layout;
    const std::optional<bool> has_header = options.flag("header");
    if (has_header != false) layout.header = find_header(table, options);
    const std::vector<const Row*> rows = table.sample_after(0);
    if (has_header == true && layout.header == nullptr && !rows.empty()) layout.header = rows[0];

    std::optional<size_t> smiles = chosen_column(options, "column", layout.header);
    if (!smiles && layout.header != nullptr) smiles = smiles_column(*layout.header);
    layout.smiles = smiles ? *smiles : bare_smiles_column(table).value_or(0);

    layout.name = chosen_column(options, "name", layout.header);
    if (layout.name) return layout;
    if (layout.header != nullptr) {
        layout.name = id_column(*layout.header);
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
        if (!row.cells[column].starts_with('|')) words.push_back(row.cells[column]);  // else it is CXSMILES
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
        if (smiles_likeness(take_word(rest)) == SmilesLikeness::Clear && !rest.empty()) return {text, ' '};
    }
    return table;
}

}  // namespace

Fit fit_of_smiles(std::string_view text, const Options& options) {
    const Table table = table_of(text, Options::none());
    if (find_header(table, Options::none()) != nullptr) return Fit::Certain;
    const std::optional<size_t> column = bare_smiles_column(table);
    if (!column) return Fit::None;
    const bool asked = options.text("chemistry") || options.text("hydrogens") ||
                       options.text("bond_labels") || options.text("skip_errors");
    return asked ? Fit::Certain : fit_beside_edge_list(table.sample_after(0), *column);
}

void read_smiles(Reading& reading) {
    MoleculeStyle style(reading, Hydrogens::Fold);
    const Table table = table_of(reading.text, reading.options);
    const Layout layout = find_layout(table, reading.options);
    table.for_each_row(
        reading, layout.header, first_line_of_molecules(table, layout.smiles), [&](const Row& row) {
            if (row.comment) return;
            reading.try_record([&] {
                std::string_view rest = row.cell(layout.smiles);
                const std::string_view smiles = take_word(rest);
                if (smiles.empty())
                    row.fail("column " + std::to_string(layout.smiles + 1) + " is empty", kSkipErrorsHint);
                if (!rest.empty() && !trim(rest).starts_with('|')) {
                    row.fail("the SMILES " + in_quotes(row.cell(layout.smiles)) + " has a space in it",
                             kSkipErrorsHint);
                }
                if (reading.wants_fields) add_columns(reading, row, layout, table.delimiter());
                reading.emit(name_in(row, layout, table.delimiter()),
                             style.graph_of(parse_smiles(smiles, row.line)));
            });
        });
}

}  // namespace gm::formats
