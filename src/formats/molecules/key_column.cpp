#include "formats/molecules/key_column.hpp"

#include <array>

namespace gm::formats {
namespace {

// The likeliest first.
constexpr std::array<std::string_view, 17> kUsualKeyNames = {"graphid",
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

bool mentions_any(const std::string& name, std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return name.find(word) != std::string::npos; });
}

// Whether the last word is "id". It is in "Catalog ID" and "broad_id", but not in "acid".
bool ends_in_id(const std::string& cell) {
    return plain_name(cell).ends_with("id") &&
           (cell.ends_with("ID") || cell.ends_with("Id") ||
            !is_letter(cell[cell.size() - std::min<size_t>(3, cell.size())]));
}

// One of the usual names, or else one such as parent_molecule_id.
std::optional<size_t> column_named_as_key(const Row& header) {
    if (const std::optional<size_t> column = find_column(header, kUsualKeyNames)) return column;
    for (size_t column = 0; column < header.cells.size(); ++column) {
        const std::string& cell = header.cells[column];
        if (ends_in_id(cell) &&
            mentions_any(plain_name(cell), {"compound", "cmpd", "molecule", "drug", "ligand", "substance"}))
            return column;
    }
    return std::nullopt;
}

// A table of measurements has ids of other things too, which may well differ in every row.
bool may_identify_molecule(const std::string& cell) {
    return ends_in_id(cell) &&
           !mentions_any(plain_name(cell), {"activity", "assay", "doc", "experiment", "gene", "measure",
                                            "pdb", "plate", "protein", "pubmed", "reaction", "record", "ref",
                                            "source", "src", "target", "tax", "uniprot", "well"});
}

bool is_filled_and_distinct(const Table& table, const Row& header, size_t column, size_t smiles_column) {
    StringTable seen;
    RowReader rows = table.rows();
    for (Row row; rows.next(row);) {
        if (row.line <= header.line || row.comment || row.cell(smiles_column).empty() ||
            row.cells == header.cells)
            continue;
        const size_t before = seen.size();
        if (row.cell(column).empty() || seen.intern(row.cell(column)) != before) return false;
    }
    return true;
}

}  // namespace

std::optional<size_t> key_column(const Table& table, const Row& header, size_t smiles_column,
                                 const Reading& reading) {
    // Each takes a pass over the file.
    constexpr size_t kMostCandidates = 4;
    std::optional<size_t> named = column_named_as_key(header);
    if (named == smiles_column) named.reset();
    std::vector<size_t> others;
    for (size_t column = 0; column < header.cells.size() && others.size() < kMostCandidates; ++column) {
        if (column != named && column != smiles_column && may_identify_molecule(header.cells[column]))
            others.push_back(column);
    }
    const auto is_sound = [&](size_t column) {
        return is_filled_and_distinct(table, header, column, smiles_column);
    };
    if (others.empty() || (named && is_sound(*named))) return named;
    const auto better = std::ranges::find_if(others, is_sound);
    if (better == others.end()) return named;
    if (named) {
        reading.notify("took the keys from the column " + in_quotes(header.cells[*better]) + ", as " +
                           in_quotes(header.cells[*named]) + " has gaps or repeats",
                       "To choose another, give the option \"name\".");
    }
    return *better;
}

}  // namespace gm::formats
