// Delimited text: CSV, TSV, or words apart by spaces. Edge lists and lists of SMILES are both such tables.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/reading.hpp"

namespace gm::formats {

struct Row {
    std::vector<std::string> cells;  // trimmed and unquoted, without the empty ones at the end
    size_t line = 0;
    size_t width = 0;                              // with the empty cells
    bool comment = false;                          // it began with # or %, which its first cell has lost
    char mark = 0;                                 // that character, if no space follows it
    uint64_t quoted = 0;                           // a bit for each of the first cells
    uint64_t spaced_before = 0, spaced_after = 0;  // likewise, for spaces next to a delimiter
    std::vector<std::pair<size_t, std::string>>
        untrimmed;  // by column, the cells with spaces just inside their quotes
    static constexpr size_t kQuotesKept = 64;

    static bool has_bit(uint64_t bits, size_t column) {
        return column < kQuotesKept && ((bits >> column) & 1U) != 0;
    }
    bool is_quoted(size_t column) const { return has_bit(quoted, column); }
    // The cell as data, in which all that stood between quotes counts.
    std::string_view whole_cell(size_t column) const;
    std::string_view cell(size_t column) const {
        return column < cells.size() ? cells[column] : std::string_view();
    }
    [[noreturn]] void fail(const std::string& cause, std::string hint = {}) const {
        throw Malformed(line, cause, std::move(hint));
    }
};

using Rows = std::vector<const Row*>;

// The rows that are not empty. A space as the delimiter stands for any run of spaces and tabs.
class RowReader {
public:
    RowReader(std::string_view text, char delimiter) : lines_(text), delimiter_(delimiter) {}

    bool next(Row& row);
    bool at_end() const;
    size_t bytes_left() const { return lines_.rest().size(); }

private:
    void split(std::string_view rest, Row& row);
    bool take_quoted(std::string_view& rest, std::string& cell, const Row& row);
    std::string_view skip_padding(std::string_view text) const;

    Lines lines_;
    char delimiter_;
};

// A line typed into a TSV file may have spaces for tabs. This is that row with its words as cells.
Row divided_at_spaces(const Row& row);

// A header's name as it is compared: in lower case, and with nothing but its letters and digits.
std::string plain_name(std::string_view name);
// The column with the earliest of the plain names that the header has.
std::optional<size_t> find_column(const Row& header, std::span<const std::string_view> plain_names);

class Table {
public:
    // Heeds the option `delimiter`, and else tells it from the first rows.
    explicit Table(std::string_view text, const Options& options = Options::none());
    Table(std::string_view text, char delimiter);

    char delimiter() const { return delimiter_; }
    RowReader rows() const { return {text_, delimiter_}; }

    // The first rows, from which the layout is told.
    const std::vector<Row>& sample() const { return sample_; }
    bool sample_is_whole() const { return sampled_share_ == 1; }
    double sampled_share() const { return sampled_share_; }  // of the bytes
    // Those among them that may be a header, which may stand below a title or in a comment.
    std::span<const Row> header_candidates() const;
    // Those among them that are not comments and come after a line.
    Rows sample_after(size_t line) const;
    Rows sample_except(size_t line) const;

    // Visits the rows below the header, or without one those from `first_line` on, comments included. It
    // leaves out repeats of the header, and tells the user of a title or a row of totals.
    void for_each_row(const Reading& reading, const Row* header, size_t first_line,
                      const std::function<void(Row&)>& visit) const;

private:
    std::string_view text_;
    char delimiter_;
    double sampled_share_ = 0;
    std::vector<Row> sample_;
};

// The column that an option gives, by its name or by its number from 1. The header may be null.
std::optional<size_t> chosen_column(const Options& options, std::string_view option, const Row* header);
// Whether the option gives a column by a name that the row has.
bool names_column_of(const Options& options, std::string_view option, const Row& row);

}  // namespace gm::formats
