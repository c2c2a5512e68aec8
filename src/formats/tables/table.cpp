#include "formats/tables/table.hpp"

#include <map>

#include "base/cancel.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

constexpr size_t kSampleRows = 100;
constexpr size_t kFewestSampleRows = 4;  // however long they are
constexpr size_t kSampleLines = 100000;
constexpr size_t kMostTitleRows = 10;
constexpr size_t kMostHeaderCandidates = 2 * kMostTitleRows;

// networkx writes the nodes of a grid as Python prints them, "(0, 1)", whatever the delimiter. Zero unless
// such a tuple is the next cell.
size_t tuple_length(std::string_view text, char delimiter) {
    constexpr size_t kLongestTuple = 200;
    if (!text.starts_with('(')) return 0;
    size_t depth = 0;
    for (size_t end = 1; end <= std::min(text.size(), kLongestTuple) && text[end - 1] != '\t'; ++end) {
        if (text[end - 1] == '(') ++depth;
        if (text[end - 1] != ')' || --depth > 0) continue;
        const bool ends_cell = end == text.size() || text[end] == delimiter;
        return ends_cell && text.substr(0, end).find(", ") != std::string_view::npos ? end : 0;
    }
    return 0;
}

// Comments are kept only near the top, where one may be the header.
std::vector<Row> first_rows(std::string_view text, char delimiter, double* share = nullptr) {
    std::vector<Row> rows;
    RowReader reader(text, delimiter);
    try {
        size_t plain_rows = 0;
        const auto wants_more = [&](const Row& last) {
            const bool is_past_prefix = text.size() - reader.bytes_left() > kMaxGuessedBytes;
            return plain_rows < (is_past_prefix ? kFewestSampleRows : kSampleRows) &&
                   last.line < kSampleLines;
        };
        for (Row row; wants_more(row) && reader.next(row);) {
            if (!row.comment) ++plain_rows;
            if (plain_rows == 0 && rows.size() == kMostTitleRows) rows.erase(rows.begin());
            if (!row.comment || rows.size() < kMostHeaderCandidates) rows.push_back(row);
        }
        if (share != nullptr)
            *share = reader.at_end()
                         ? 1
                         : 1 - static_cast<double>(reader.bytes_left()) / static_cast<double>(text.size());
    } catch (const Malformed& fault) {
        // The delimiter may be the wrong one. If it is right, reading in earnest meets the fault again.
        if (rows.empty() && std::string_view(fault.code) == sqlstate::kLimitExceeded) throw;
    }
    return rows;
}

// The comma lies within a later cell of a row that spaces divide, as in `a b 0,5`, `a b "x, y"`, or
// networkx's `a b {'weight': 1, 'kind': 2}`.
bool splits_only_a_value(const Row& row) {
    std::string_view first = row.cell(0);
    if (first.find(" \"") != std::string_view::npos && std::ranges::count(first, '"') % 2 == 1) return true;
    take_word(first);
    take_word(first);
    const std::string_view third = take_word(first);
    return third.starts_with('{') || (parse_number(third) && parse_number(row.cell(1)));
}

// How many of the first rows it splits into the most usual number of cells. Zero unless it splits most rows.
size_t fitness(std::string_view text, char delimiter) {
    std::map<size_t, size_t> rows_of_width;
    size_t rows = 0;
    size_t split = 0;
    size_t most = 0;
    for (const Row& row : first_rows(text, delimiter)) {
        if (row.comment) continue;
        if (split > 0 || row.width > 1) ++rows;  // a title does not count
        if (row.width < 2 || (delimiter == ',' && splits_only_a_value(row))) continue;
        ++split;
        most = std::max(most, ++rows_of_width[row.width]);
    }
    return split * 2 > rows || delimiter == '\t' ? most : 0;
}

char likely_delimiter(std::string_view text) {
    if (Lines lines(text); lines.next_uncommented("#%")) {
        const size_t length = tuple_length(lines.text(), ' ');
        if (length > 0 && length < lines.text().size() &&
            tuple_length(lines.text().substr(length + 1), ' ') > 0)
            return ' ';
    }
    char best = ' ';
    size_t best_fitness = 0;
    for (const char delimiter : {'\t', ';', ','}) {
        const size_t fit = fitness(text, delimiter);
        if (fit > best_fitness) best = delimiter;
        best_fitness = std::max(best_fitness, fit);
    }
    // A few names with a comma in them do not make a CSV file, and neither does a stray tab make a TSV file.
    if (best_fitness * 2 < fitness(text, ' ') && best_fitness < kSampleRows / 10) return ' ';
    return best == ' ' && fitness(text, ' ') == 0 && fitness(text, '|') > 0 ? '|' : best;
}

// Excel reads, and some programs write, a first line such as "sep=;".
std::optional<char> take_delimiter_line(std::string_view& text) {
    if (text.size() < 6 || !equal_ignoring_case(text.substr(0, 4), "sep=") || text[5] != '\n')
        return std::nullopt;
    const char delimiter = text[4];
    text.remove_prefix(5);
    return delimiter;
}

char delimiter_of(std::string_view& text, const Options& options) {
    const std::optional<char> stated = take_delimiter_line(text);
    const OptionalText chosen = options.text("delimiter");
    if (!chosen) return stated ? *stated : likely_delimiter(text);
    if (chosen->size() != 1 || *chosen == "\"" || *chosen == "\n")
        options.reject("delimiter", "one ASCII character");
    return chosen->front();
}

std::optional<size_t> column_named(const Row& header, std::string_view name) {
    const auto exact = std::find(header.cells.begin(), header.cells.end(), name);
    if (exact != header.cells.end()) return exact - header.cells.begin();
    const std::string plain = plain_name(name);
    const std::string_view view = plain;
    return plain.empty() ? std::nullopt : find_column(header, {&view, 1});
}

}  // namespace

std::string_view Row::whole_cell(size_t column) const {
    const auto found =
        std::ranges::lower_bound(untrimmed, column, {}, &std::pair<size_t, std::string>::first);
    return found != untrimmed.end() && found->first == column ? found->second : cell(column);
}

Row divided_at_spaces(const Row& row) {
    Row words;
    RowReader(row.cell(0), ' ').next(words);
    words.line = row.line;
    return words;
}

bool RowReader::next(Row& row) {
    while (lines_.next_filled()) {
        std::string_view line = lines_.raw();
        row.line = lines_.number();
        const char first = trim_start(line)[0];
        row.comment = first == '#' || first == '%';
        if (row.comment) line = trim_start(line).substr(1);
        row.mark = row.comment && !line.empty() && !is_space(line[0]) ? first : '\0';
        if (row.comment) line = trim_start(line);
        split(line, row);
        row.width = row.cells.size();
        while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
        if (!row.cells.empty()) return true;
    }
    return false;
}

bool RowReader::at_end() const {
    Row row;
    return !RowReader(*this).next(row);
}

std::string_view RowReader::skip_padding(std::string_view text) const {
    return delimiter_ == '\t' ? text.substr(std::min(text.find_first_not_of(' '), text.size()))
                              : trim_start(text);
}

void RowReader::split(std::string_view rest, Row& row) {
    row.cells.clear();
    row.untrimmed.clear();
    row.quoted = row.spaced_before = row.spaced_after = 0;
    for (bool more = true; more;) {
        if (row.cells.size() == kMaxColumns) {
            throw Malformed(row.line,
                            "the row has more than the limit of " + std::to_string(kMaxColumns) + " columns",
                            "Check that the file has kept its line ends.", sqlstate::kLimitExceeded);
        }
        std::string& cell = row.cells.emplace_back();
        const size_t column = row.cells.size() - 1;
        const uint64_t bit = column < Row::kQuotesKept ? uint64_t{1} << column : 0;
        if (delimiter_ != ' ' && rest.starts_with(' ')) row.spaced_before |= bit;
        rest = skip_padding(rest);
        bool quoted = rest.starts_with('"') && take_quoted(rest, cell, row);
        if (quoted) row.quoted |= bit;
        if (quoted && trim(cell).size() != cell.size())
            cell = trim(row.untrimmed.emplace_back(column, cell).second);
        if (const size_t length = quoted ? 0 : tuple_length(rest, delimiter_)) {
            cell = rest.substr(0, length);
            rest.remove_prefix(length);
            quoted = true;
        }
        if (delimiter_ == ' ') {
            if (!quoted) cell = take_word(rest);
            more = !trim_start(rest).empty();
        } else {
            const size_t before = rest.size();
            const std::string_view text = take_until(rest, delimiter_);
            if (!quoted) cell = trim(text);
            if (text.ends_with(' ')) row.spaced_after |= bit;
            more = text.size() < before;
        }
    }
}

// False if the quotes turn out to be part of a longer text, as in: "big" apple.
bool RowReader::take_quoted(std::string_view& rest, std::string& cell, const Row& row) {
    const size_t first_line = lines_.number();
    for (std::string_view inside = rest.substr(1);;) {
        const size_t before = inside.size();
        const std::string_view text = take_until(inside, '"');
        cell += text;
        if (cell.size() > kMaxPieceBytes) piece_too_long(first_line, "a quoted field");
        if (text.size() == before) {
            if (row.comment) return false;
            if (!lines_.next()) throw Malformed(first_line, "a quote is never closed");
            cell += '\n';
            inside = lines_.raw();
        } else if (inside.starts_with('"')) {
            cell += '"';
            inside.remove_prefix(1);
        } else {
            const std::string_view after = delimiter_ == ' ' ? inside : skip_padding(inside);
            if (after.empty() || after[0] == delimiter_ || (delimiter_ == ' ' && is_space(after[0]))) {
                rest = after;
                return true;
            }
            if (lines_.number() == first_line) return false;
            throw Malformed(first_line, "a quote is never closed");
        }
    }
}

std::string plain_name(std::string_view name) {
    constexpr size_t kLongest = 200;
    poll_cancel();
    std::string plain;
    for (const char c : name.substr(0, kLongest)) {
        if (is_letter(c) || is_digit(c) || static_cast<uint8_t>(c) >= 0x80) plain += to_lower(c);
    }
    return plain;
}

std::optional<size_t> find_column(const Row& header, std::span<const std::string_view> plain_names) {
    std::optional<size_t> found;
    for (size_t column = 0; column < header.cells.size(); ++column) {
        const auto name = std::find(plain_names.begin(), plain_names.end(), plain_name(header.cells[column]));
        if (name == plain_names.end()) continue;
        found = column;
        plain_names = plain_names.first(name - plain_names.begin());
    }
    return found;
}

Table::Table(std::string_view text, const Options& options)
    : text_(text),
      delimiter_(delimiter_of(text_, options)),
      sample_(first_rows(text_, delimiter_, &sampled_share_)) {}

Table::Table(std::string_view text, char delimiter)
    : text_(text), delimiter_(delimiter), sample_(first_rows(text_, delimiter_, &sampled_share_)) {}

std::span<const Row> Table::header_candidates() const {
    return std::span(sample_).first(std::min(sample_.size(), kMostHeaderCandidates));
}

Rows Table::sample_after(size_t line) const {
    Rows rows;
    for (const Row& row : sample_) {
        if (row.line > line && !row.comment) rows.push_back(&row);
    }
    return rows;
}

Rows Table::sample_except(size_t line) const {
    Rows rows = sample_after(0);
    std::erase_if(rows, [&](const Row* row) { return row->line == line; });
    return rows;
}

void Table::for_each_row(const Reading& reading, const Row* header, size_t first_line,
                         const std::function<void(Row&)>& visit) const {
    const size_t top = header != nullptr ? header->line : first_line;
    if (const Rows rows = sample_after(0); !rows.empty() && rows[0]->line < top) {
        reading.notify_of_title(top);
    }
    RowReader rows(text_, delimiter_);
    for (Row row; rows.next(row);) {
        if (row.line < top || (header != nullptr && (row.line == top || row.cells == header->cells)))
            continue;
        if (header != nullptr && is_one_of(row.cells[0], {"total", "totals", "grand total"}) &&
            rows.at_end()) {
            return reading.notify("skipped line " + std::to_string(row.line) + " as a row of totals");
        }
        visit(row);
    }
}

std::optional<size_t> chosen_column(const Options& options, std::string_view option, const Row* header) {
    const OptionalText choice = options.text(option);
    if (!choice) return std::nullopt;
    if (const std::optional<uint32_t> number = parse_count(*choice)) {
        if (*number == 0) options.reject(option, "a column's name, or its number from 1");
        return *number - 1;
    }
    if (header == nullptr) options.reject(option, "a column's number, or a name in the header");
    if (const std::optional<size_t> column = column_named(*header, *choice)) return column;
    throw Error(
        sqlstate::kUndefinedColumn,
        "column " + in_quotes(*choice) + " is not in the header at line " + std::to_string(header->line),
        "The columns are " + joined({header->cells.begin(), header->cells.end()}) + ".");
}

bool names_column_of(const Options& options, std::string_view option, const Row& row) {
    const OptionalText choice = options.text(option);
    return choice && !parse_count(*choice) && column_named(row, *choice);
}

}  // namespace gm::formats
