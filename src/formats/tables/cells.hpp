// The ids and the values in a table's cells, whose types only their spelling tells.
//
// An id is text. In quotes it is kept whole, and without them it loses the spaces around it.
//
// A number follows the rule of graph/numbers.hpp, and may also have a decimal comma. But 1,200 is 1.2 to some
// and 1200 to others. The option "decimal" settles that, and so do semicolons between the cells or another
// decimal comma in the column. Otherwise the cell is text, or an error where it must be a number.
#pragma once

#include <map>

#include "formats/tables/doubts.hpp"
#include "formats/tables/table.hpp"

namespace gm::formats {

// Whether the cell is a number in some spelling: 12, 0.5, 0,5 or 1,200.50.
bool is_number(std::string_view cell);

class Cells {
public:
    // All the columns of a matrix hold one kind of number, so they vouch for each other's decimal mark.
    enum class Columns : uint8_t { Differ, AreAlike };

    Cells(Reading& reading, const Table& table, Doubts& doubts, Columns columns = Columns::Differ);

    // Notes a doubt if the cell has lost spaces that are not part of the table's layout.
    void note_spaces(const Row& row, size_t column);
    std::string_view id(const Row& row, size_t column) {
        note_spaces(row, column);
        return row.whole_cell(column);
    }
    // The plain spelling of a cell that must be a number. Raises an error, which calls it `what`, if it is
    // none. This and the next result last until the next call.
    std::string_view number(const Row& row, size_t column, std::string_view what);
    // The value of a property. `type` is the one that the header declares, if any.
    PropertyValue value(const Row& row, size_t column, std::string_view name, std::string_view type);

private:
    // Of the numbers in a column of the sample.
    struct Spellings {
        bool has_decimal_comma = false;  // that cannot mark thousands
        bool has_none = false;           // some number has no comma
    };

    // The cell's number with a decimal point and no other marks, or else the cell.
    std::string_view plain_spelling(const Row& row, size_t column);
    const Spellings& spellings_in(size_t column);

    Reading& reading_;
    const Table& table_;
    Doubts& doubts_;
    const Columns columns_;
    char decimal_mark_ = 0;  // as the option gives it
    // The columns whose cells have such spaces in every row, as in "a, b".
    uint64_t always_before_ = ~uint64_t{0}, always_after_ = ~uint64_t{0};
    std::map<size_t, Spellings> spellings_;  // by column
    std::string spelling_;
};

}  // namespace gm::formats
