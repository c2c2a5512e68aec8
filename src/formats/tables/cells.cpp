#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

// Removes the marks between thousands and turns the decimal mark into a point. Empty unless the result is a
// number and the marks stand where they should.
std::string with_decimal_point(std::string_view cell, char decimal_mark) {
    constexpr size_t kLongest = 400, kGroup = 3;
    if (cell.size() > kLongest) return {};
    const size_t end = std::min(cell.find(decimal_mark), cell.size());
    const std::string_view marks = decimal_mark == '.' ? ", '" : ". '";
    std::string plain(cell);
    if (end < cell.size()) plain[end] = '.';
    const size_t first_digit = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
    if (const size_t first = cell.find_first_of(marks); first < end) {
        if (first == first_digit || first > first_digit + kGroup || cell[first_digit] == '0' ||
            (end - first) % (kGroup + 1) != 0)
            return {};
        for (size_t at = end; at > first;) {
            at -= kGroup + 1;
            if (cell[at] != cell[first]) return {};
            plain.erase(at, 1);
        }
    }
    return parse_number(plain) ? plain : "";
}

// As 1,200 and 1.200 are.
bool is_two_numbers(std::string_view cell) {
    return cell.size() > 4 && cell.find_first_of(",.") == cell.size() - 4 &&
           !with_decimal_point(cell, '.').empty() && !with_decimal_point(cell, ',').empty();
}

bool has_one_decimal_comma(std::string_view cell) {
    return cell.find(',') != std::string_view::npos && with_decimal_point(cell, ',').size() == cell.size();
}

}  // namespace

bool is_number(std::string_view cell) {
    return parse_number(cell) ||
           (cell.find(',') != std::string_view::npos &&
            !(with_decimal_point(cell, ',').empty() && with_decimal_point(cell, '.').empty()));
}

Cells::Cells(Reading& reading, const Table& table, Doubts& doubts, Columns columns)
    : reading_(reading), table_(table), doubts_(doubts), columns_(columns) {
    if (const OptionalText mark = reading.options.text("decimal")) {
        if (mark != "." && mark != ",") reading.options.reject("decimal", R"("." or ",")");
        decimal_mark_ = mark->front();
    }
    const Rows rows = table.sample_after(0);
    if (rows.size() < 2) always_after_ = 0;
    for (const Row* row : rows) {
        // A row says nothing of the columns that it lacks, and a title nothing at all.
        if (row->cells.size() < 2) continue;
        const uint64_t lacking = row->cells.size() < Row::kQuotesKept ? ~uint64_t{0} << row->cells.size() : 0;
        always_before_ &= row->spaced_before | lacking;
        always_after_ &= row->spaced_after | lacking;
    }
}

void Cells::note_spaces(const Row& row, size_t column) {
    const uint64_t odd_spaces =
        ((row.spaced_before & ~always_before_) | (row.spaced_after & ~always_after_)) & ~row.quoted;
    if (Row::has_bit(odd_spaces, column) && !row.cell(column).empty() && !doubts_.has(Doubt::SpacesAroundId))
        doubts_.note(Doubt::SpacesAroundId, {in_quotes(row.cell(column)), std::to_string(row.line)});
}

const Cells::Spellings& Cells::spellings_in(size_t column) {
    const bool any_column = columns_ == Columns::AreAlike;
    const auto [known, is_new] = spellings_.try_emplace(any_column ? 0 : column);
    Spellings& spellings = known->second;
    const auto note = [&](std::string_view cell) {
        spellings.has_decimal_comma |= has_one_decimal_comma(cell) && !is_two_numbers(cell);
        spellings.has_none |= parse_number(cell).has_value();
    };
    for (const Row* row : is_new ? table_.sample_after(0) : Rows()) {
        if (any_column) std::ranges::for_each(row->cells, note);
        note(row->cell(column));
    }
    return spellings;
}

std::string_view Cells::plain_spelling(const Row& row, size_t column) {
    const std::string_view cell = row.cell(column);
    if (decimal_mark_ != 0) {
        spelling_ = with_decimal_point(cell, decimal_mark_);
        return spelling_.empty() ? cell : spelling_;
    }
    const Spellings& others = spellings_in(column);
    const bool has_semicolons = table_.delimiter() == ';',
               has_comma = cell.find(',') != std::string_view::npos;
    if (!has_comma && !has_semicolons && !others.has_decimal_comma) return cell;
    if (is_two_numbers(cell)) {
        if (!has_semicolons && !others.has_decimal_comma) return cell;
        const bool is_sure = has_comma && has_semicolons && (others.has_decimal_comma || !others.has_none);
        const Doubt doubt = has_comma ? Doubt::DecimalComma : Doubt::DecimalPoint;
        if (!is_sure && !doubts_.has(doubt)) doubts_.note(doubt, {in_quotes(cell), std::to_string(row.line)});
    }
    return has_one_decimal_comma(cell) ? std::string_view(spelling_ = with_decimal_point(cell, ',')) : cell;
}

std::string_view Cells::number(const Row& row, size_t column, std::string_view what) {
    if (const std::string_view plain = plain_spelling(row, column); number_value(plain)) return plain;
    const std::string_view cell = row.cell(column);
    if (is_two_numbers(cell))
        row.fail("cannot tell whether the comma in " + in_quotes(cell) + " is decimal or marks thousands",
                 kDecimalHint);
    row.fail("expected " + std::string(what) + ", found " + in_quotes(cell),
             is_number(cell) ? kDecimalHint : "");
}

PropertyValue Cells::value(const Row& row, size_t column, std::string_view name, std::string_view type) {
    if (row.whole_cell(column).empty()) return {};
    if (!type.empty()) return reading_.properties.typed_value(name, type, row.whole_cell(column));
    return reading_.properties.untyped_value(name, row.whole_cell(column), plain_spelling(row, column),
                                             row.line);
}

}  // namespace gm::formats
