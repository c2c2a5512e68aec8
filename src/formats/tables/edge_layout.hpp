// Which columns of a table hold what, as told by the options, by a header, or by the values.
#pragma once

#include <optional>

#include "formats/tables/table.hpp"

namespace gm::formats {

// Databases whose exports need more than a choice of columns.
enum class Provider { None, BioGrid, Mitab };

struct EdgeLayout {
    using Column = std::optional<size_t>;

    const Row* header = nullptr;  // in the table's sample
    size_t first_line = 0;        // of the edges
    size_t width = 0;             // of a whole row
    Provider provider = Provider::None;

    size_t source = 0, target = 1;
    Column source_label, target_label, edge_label, weight, direction, graph;

    bool relation_in_middle = false;  // as in SIF
    bool ambiguous = false;           // three columns, and no telling which two hold the nodes
    bool header_guessed = false;      // by its look, and not by names that say what the columns are
};

// A line typed into a TSV file may have spaces for tabs. This is that row with its words as cells.
Row divided_at_spaces(const Row& row);

EdgeLayout find_edge_layout(const Table& table, const Options& options);

}  // namespace gm::formats
