// Which columns of an edge list hold what, as told by the options, by the header, or else by the dialect.
#pragma once

#include <optional>

#include "formats/guess/dialects.hpp"
#include "formats/tables/doubts.hpp"

namespace gm::formats {

struct EdgeLayout {
    using Column = std::optional<size_t>;

    // Notes the guesses that could be wrong, and the columns that seem to matter and are not used.
    EdgeLayout(const Guess& guess, const Reading& reading, Doubts& doubts);

    bool has_role(size_t column) const {
        return column == source || column == target || column == source_label || column == target_label ||
               column == edge_label || column == graph;
    }

    std::optional<TypedHeader> header;
    size_t first_line = 0;  // of the edges
    size_t width = 2;       // of a whole row

    size_t source = 0, target = 1;
    Column source_label, target_label, edge_label, weight, direction, graph;
    Column relation;                // as the header names it, whichever column an option makes the label
    bool names_have_marks = false;  // a line that starts with # may be an edge
};

// The line of a comment above the edges that calls the graph directed, or 0.
size_t line_that_says_directed(std::string_view text, size_t first_edge);

}  // namespace gm::formats
