#include "formats/guess/matrix_shape.hpp"

#include <cmath>
#include <set>

#include "base/cancel.hpp"
#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

// An edge list with this many columns hardly ever has just as many rows, and nothing but numbers.
constexpr size_t kSurelySquare = 6;

bool is_entry(std::string_view cell) {
    return implied_entry(cell) || is_number(cell);
}

bool has_words_from(const Row& row, size_t first) {
    return !std::all_of(row.cells.begin() + std::min(first, row.cells.size()), row.cells.end(), is_entry);
}

// The entries in the sample. A guess needs no more than their kinds, so any comma passes for decimal.
class Entries {
public:
    explicit Entries(const MatrixShape& shape) : columns_(shape.columns) {
        for (const Row* row : shape.rows) {
            for (size_t column = shape.width() - columns_; column < shape.width(); ++column) {
                poll_cancel();
                std::string cell(row->cell(column));
                std::ranges::replace(cell, ',', '.');
                values_.push_back(implied_entry(cell) ? *implied_entry(cell)
                                                      : parse_number(cell).value_or(2));
            }
        }
    }

    double at(size_t row, size_t column) const { return values_[row * columns_ + column]; }

    template <class Test>
    bool any(Test test) const {
        for (size_t place = 0; place < values_.size(); ++place) {
            if (test(place / columns_, place % columns_, values_[place])) return true;
        }
        return false;
    }
    size_t zeros() const { return std::ranges::count(values_, 0); }
    bool are_binary() const { return zeros() + std::ranges::count(values_, 1) == values_.size(); }

private:
    size_t columns_;
    std::vector<double> values_;
};

// Rows under the names of the columns are a matrix, even where a cell is at fault.
bool names_its_rows(const MatrixShape& shape, bool is_sound) {
    if (!shape.has_header || !shape.has_row_names) return false;
    const std::span<const std::string> all = shape.top->cells;
    const std::span<const std::string> columns = all.last(std::min(all.size(), shape.columns));
    const std::set<std::string_view> names(columns.begin(), columns.end());
    std::set<std::string_view> named;
    for (size_t place = 0; place < shape.rows.size(); ++place) {
        const Row& row = *shape.rows[place];
        const bool in_order = place < columns.size() && names_agree(row.cell(0), columns[place]);
        const bool has_numbers =
            2 * static_cast<size_t>(std::ranges::count_if(row.cells, is_entry)) >= row.cells.size();
        if ((in_order || names.contains(row.cell(0))) &&
            (is_sound || (!is_entry(row.cell(0)) && row.width > 3 && has_numbers)))
            named.insert(row.whole_cell(0));
    }
    if (!is_sound) return named.size() > 1 && 2 * named.size() > shape.rows.size();
    return named.size() == shape.rows.size() && !is_default_header(columns);
}

// The rows and the columns are different things, as people and the events that they went to.
Fit fit_of_two_sides(const MatrixShape& shape, const Entries& entries) {
    if (shape.has_row_names && !all_distinct(shape.rows, 0)) return Fit::None;
    const bool has_names = shape.has_header && shape.has_row_names;
    const bool has_words = has_names && !is_number(shape.rows[0]->cell(0));
    if (has_names && entries.are_binary() && (shape.columns > 2 || has_words)) return Fit::Clear;
    return shape.columns > 2 && shape.rows.size() > 2 && (entries.are_binary() || has_words) ? Fit::Possible
                                                                                             : Fit::None;
}

// Without names that agree, a small square of numbers may as well be a few edges with their weights.
Fit fit_of_square(const MatrixShape& shape, const Entries& entries) {
    if (shape.columns == 2) return Fit::None;
    if (shape.columns >= kSurelySquare || entries.are_binary()) return Fit::Clear;
    const auto has_fraction = [&](size_t first, size_t last) {
        return entries.any([&](size_t, size_t column, double x) {
            return column >= first && column <= last && x != std::floor(x);
        });
    };
    // The ends of an edge are no fractions. They are seldom negative either, unless a weight sets them apart.
    const bool starts_negative =
        entries.any([](size_t, size_t column, double x) { return column < 2 && x < 0; });
    if (has_fraction(0, 1) || (starts_negative && !has_fraction(2, 2))) return Fit::Clear;
    if (!entries.any([&](size_t row, size_t column, double x) { return x != entries.at(column, row); }) ||
        !entries.any([](size_t row, size_t column, double x) { return row == column && x != 0; }))
        return shape.columns > 3 || starts_negative ? Fit::Clear : Fit::Possible;
    // An edge list has few zeros, and seldom one in the column of weights. So many zeros suggest a matrix.
    const bool lacks_a_weight =
        entries.any([](size_t, size_t column, double x) { return column == 2 && x == 0; });
    return 3 * entries.zeros() >= shape.columns * shape.columns && lacks_a_weight ? Fit::Possible : Fit::None;
}

// A wide table of numbers with names at its top and its side is a matrix, even where a cell is at fault.
bool is_nearly_sound(const MatrixShape& shape) {
    const auto has_words = [&](const Row* row) { return has_words_from(*row, 1); };
    return shape.top->cell(0).empty() && shape.columns >= kSurelySquare &&
           !is_entry(shape.rows[0]->cell(0)) && all_distinct(shape.rows, 0) &&
           2 * static_cast<size_t>(std::ranges::count_if(shape.rows, has_words)) < shape.rows.size();
}

Fit fit_of(const MatrixShape& shape, const Table& table) {
    if (shape.columns < 2 || shape.rows.size() < 2) return Fit::None;
    const auto is_sound = [&](const Row* row) {
        return shape.has_room_for(*row) && !has_words_from(*row, shape.width() - shape.columns);
    };
    if ((shape.has_header && !shape.names_each_column()) || !std::ranges::all_of(shape.rows, is_sound))
        return names_its_rows(shape, false) || is_nearly_sound(shape) ? Fit::Clear : Fit::None;

    // Of a larger matrix the sample has only the first rows, and the size of the file gives a rough count.
    const bool is_whole = table.sample_is_whole();
    const bool may_be_square =
        is_whole ? shape.rows.size() == shape.columns : shape.rows.size() < shape.columns;
    if (may_be_square && names_its_rows(shape, true)) return Fit::Clear;
    const double rows_per_column =
        static_cast<double>(shape.rows.size()) / table.sampled_share() / static_cast<double>(shape.columns);
    // R and pandas number the rows or the columns that have no names.
    const bool has_one_set_of_names = !shape.has_header || !shape.has_row_names ||
                                      starts_with_row_numbers(shape.rows) ||
                                      is_default_header(std::span(shape.top->cells).last(shape.columns));
    const Entries entries(shape);
    if (may_be_square && has_one_set_of_names && rows_per_column > 0.5 && rows_per_column < 2)
        return is_whole ? fit_of_square(shape, entries) : Fit::Clear;
    const Fit fit = fit_of_two_sides(shape, entries);
    // In a long list of edges with a few numbers each, the first sources may all differ.
    return fit == Fit::Possible && !is_whole && shape.columns < kSurelySquare ? Fit::None : fit;
}

}  // namespace

std::optional<int> implied_entry(std::string_view cell) {
    if (!cell.empty() && is_digit(cell[0])) return std::nullopt;
    if (is_one_of(cell, {"", "NA", "NaN", ".", "-", "false"})) return 0;
    return is_one_of(cell, {"true"}) ? std::optional(1) : std::nullopt;
}

bool names_agree(std::string_view row, std::string_view column) {
    return plain_name(column) == plain_name(row) || plain_name(column) == "x" + plain_name(row);
}

MatrixShape::MatrixShape(const Table& table, const Options& options, const Row& top)
    : top(&top), rows(table.sample_after(top.line)) {
    const auto ends_early = [](const Row* row) { return row->cells.size() < row->width; };
    padding = ends_early(&top) && std::ranges::all_of(rows, ends_early) ? 1 : 0;
    const size_t top_width = top.width - padding, width = rows.empty() ? top_width : rows[0]->width - padding;
    const bool has_corner = top.cell(0).empty() || top_width + 1 == width;
    const bool has_words_at_side = !rows.empty() && !is_entry(rows[0]->cell(0));
    const bool has_word_in_corner = !is_entry(top.cell(0)) && !has_words_from(top, 1) && !has_words_at_side;
    const bool is_numbered = counts_up(top.cells) &&
                             (table.sample_is_whole() ? rows.size() == top_width : rows.size() < top_width);
    has_header = options.flag("header").value_or(has_corner || has_word_in_corner || is_numbered ||
                                                 has_words_from(top, 1));
    has_row_names = has_words_at_side || (has_header && (has_corner || has_word_in_corner));
    columns = width - (has_row_names ? 1 : 0);
    if (!has_header) rows.insert(rows.begin(), &top);
}

std::optional<MatrixShape> find_matrix(const Table& table, const Options& options) {
    constexpr size_t kMostTitleRows = 3;
    const Rows rows = table.sample_after(0);
    if (rows.empty()) return std::nullopt;
    for (size_t place = 0; place < rows.size() && place <= kMostTitleRows; ++place) {
        const Row& top = *rows[place];
        // A title may have as many words as the matrix has columns, but a header has no blank line below it.
        if (table.delimiter() == ' ' && is_set_apart(rows, place) && !top.is_quoted(0) &&
            has_words_from(top, 0) && !has_words_from(*rows[place + 1], 0))
            continue;
        MatrixShape shape(table, options, top);
        shape.fit = fit_of(shape, table);
        if (shape.fit != Fit::None) return shape;
        const bool may_be_title =
            top.cells.size() == 1 ||
            (has_words_from(top, 1) && (is_set_apart(rows, place) || !shape.names_each_column()));
        if (!may_be_title) break;
    }
    return MatrixShape(table, options, *rows[0]);
}

}  // namespace gm::formats
