// The first rows of a table, and the frame around its data: a title, a header, a line of counts, and a column
// of row numbers. The dialects are told apart by what this holds.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "formats/guess/matrix_shape.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {

struct Sample {
    enum class Header : uint8_t {
        None,
        Guessed,  // by its look alone
        Asked,    // by an option
        Named     // its names, or the options, say which columns hold the ends of the edges
    };

    // The text and the options must outlive it.
    Sample(std::string_view text, const Options& options);
    Sample(const Sample&) = delete;

    // Whether the values must tell which columns are which.
    bool is_unnamed() const {
        return header_kind <= Header::Guessed || (header->cell(0).empty() && !named_ends(*header));
    }
    // Counted from the first after the row numbers.
    std::string_view cell(const Row* row, size_t column) const { return row->cell(first_column + column); }

    const std::string_view text;
    const Options& options;
    const Table table;

    std::optional<Row> header;
    Header header_kind = Header::None;
    const Row* counts = nullptr;  // a first line such as "4 3", which only the whole file can bear out
    Rows body;                    // the rows below those
    size_t first_column = 0;      // 1 if row numbers come before it
    bool guessed_row_numbers = false;

    // The same rows as a matrix would have them, if they can be one.
    const std::optional<MatrixShape> matrix;
};

// Whether the cells in these two columns are like the nodes below them, as "gene1" is above "gene7".
bool recurs(const Row& row, std::pair<size_t, size_t> columns, const Rows& below);

}  // namespace gm::formats
