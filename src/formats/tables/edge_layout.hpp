// Which columns of a table hold what, as told by the options, by a header, or by the values.
#pragma once

#include <memory>
#include <optional>

#include "formats/tables/table.hpp"

namespace gm::formats {

// Databases whose exports need more than a choice of columns.
enum class Provider { None, BioGrid, Mitab, PathwayCommons, Neo4j };

struct EdgeLayout {
    using Column = std::optional<size_t>;

    const Row* header = nullptr;  // in the table's sample, or else in `mended_header`
    std::shared_ptr<const Row> mended_header;
    size_t first_line = 0;  // of the edges
    size_t width = 0;       // of a whole row
    Provider provider = Provider::None;

    size_t source = 0, target = 1;
    Column source_label, target_label, edge_label, weight, direction, graph;
    Column unnamed_words;  // they would be the edges' labels, but for a header such as V3

    bool relation_in_middle = false;       // as in SIF
    bool ambiguous = false;                // there is no telling which two columns hold the nodes
    bool measured = false;                 // what would be the targets are fractions
    bool ragged = false;                   // the rows may be lists of neighbours
    bool ignores_unnamed = false;          // there are more columns than an edge needs, and no header
    bool could_be_counts = false;          // the first line, which is taken as an edge
    bool header_guessed = false;           // by its look, and not by names that say what the columns are
    bool row_numbers_guessed = false;      // the first column is left out, though no header says what it is
    bool names_have_marks = false;         // a line that starts with # may be an edge
    bool could_be_column_numbers = false;  // the first line, which is taken as an edge
    bool could_be_row_numbers = false;     // the first column, which is taken as the sources
    size_t stated_nodes = 0;               // by a first line of counts

    bool has_role(size_t column) const {
        return column == source || column == target || column == source_label || column == target_label ||
               column == edge_label || column == graph;
    }
    bool marks_gaps() const {
        return provider == Provider::BioGrid || provider == Provider::Mitab;
    }  // with "-"
};

// A line typed into a TSV file may have spaces for tabs. This is that row with its words as cells.
Row divided_at_spaces(const Row& row);

EdgeLayout find_edge_layout(const Table& table, const Options& options);

}  // namespace gm::formats
