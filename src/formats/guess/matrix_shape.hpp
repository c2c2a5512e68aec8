// Where a matrix has its names and its numbers, and how well a table's first rows fit one.
#pragma once

#include <optional>
#include <span>

#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {

struct MatrixShape {
    // `top` is the first row of the matrix in the table's sample, with names or without.
    MatrixShape(const Table& table, const Options& options, const Row& top);

    size_t width() const { return columns + (has_row_names ? 1 : 0); }
    bool has_room_for(const Row& row) const {
        return row.width == width() + padding && row.cells.size() <= width();
    }
    bool names_each_column() const { return top->cells.size() == width() || top->cells.size() == columns; }

    const Row* top;
    Rows rows;  // of numbers, in the sample
    bool has_header, has_row_names;
    size_t columns;  // of numbers
    size_t padding;  // the empty cells after them, where a delimiter ends every line
    Fit fit = Fit::None;
};

// The shape that fits best, below any title. Nothing if the table has no rows.
std::optional<MatrixShape> find_matrix(const Table& table, const Options& options);

// The number that a cell stands for without spelling it: 0 for a gap or false, and 1 for true.
std::optional<int> implied_entry(std::string_view cell);

// Whether a column has the name of a row, though R turns the column "HLA-A" into "HLA.A", and "7157" into
// "X7157".
bool names_agree(std::string_view row, std::string_view column);

}  // namespace gm::formats
