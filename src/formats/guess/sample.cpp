#include "formats/guess/sample.hpp"

#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

std::string_view without_final_digits(std::string_view name) {
    while (!name.empty() && is_digit(name.back())) name.remove_suffix(1);
    return name;
}

Rows rows_after(const Rows& rows, size_t place) {
    return {rows.begin() + static_cast<ptrdiff_t>(place) + 1, rows.end()};
}

// A title has one cell. A sentence may be cut into several, but then has another width than the data.
bool is_title(const Rows& rows, size_t place, char delimiter) {
    const Row& row = *rows[place];
    const Rows below = rows_after(rows, place);
    const size_t usual = rows.back()->width;
    if (row.cells.size() < 2) {
        const Row words = divided_at_spaces(row);  // an edge that was typed into a TSV file
        return delimiter != '\t' || words.width < 2 || words.width != usual || !recurs(words, {0, 1}, below);
    }
    if (below.size() < 2 || row.width == usual || row.cell(2).starts_with('{') || is_number(row.cell(2)) ||
        recurs(row, {0, 1}, below))
        return false;
    const auto as_wide = [&](size_t width) {
        return static_cast<size_t>(std::ranges::count(rows, width, &Row::width));
    };
    const bool is_sentence = delimiter == ' '
                                 ? row.width > usual
                                 : is_set_apart(rows, place) && row.cell(0).find(' ') != std::string::npos;
    return is_sentence && as_wide(row.width) == 1 && as_wide(usual) + 3 >= rows.size();
}

// It may stand below a title, or in a comment.
const Row* find_named_header(const Sample& sample) {
    for (const Row& row : sample.table.header_candidates()) {
        if (names_column_of(sample.options, "source", row) && names_column_of(sample.options, "target", row))
            return &row;
        const auto ends = named_ends(row);
        if (!ends || recurs(row, *ends, sample.table.sample_except(row.line))) continue;
        const Rows below = sample.table.sample_after(row.line);
        // A sentence in a comment or a title may say "from" and "to".
        const bool fits = below.empty() ? !row.comment || row.width > 2
                                        : sample.table.delimiter() != ' ' || row.width == below[0]->width ||
                                              (!row.comment && has_unnamed_row_numbers(row, below));
        const bool follows_an_edge =
            !sample.body.empty() && row.line > sample.body[0]->line && recurs(*sample.body[0], {0, 1}, below);
        if (fits && !follows_an_edge) return &row;
    }
    return nullptr;
}

// Whether the first rows are within the counts. EdgeList checks the others as it reads them.
bool may_be_counts(const Row& top, const Rows& below) {
    const bool has_shape = top.cells.size() == 2 || (top.cells.size() == 3 && top.cells[0] == top.cells[1]);
    const std::optional<uint32_t> nodes = parse_count(top.cell(0)), edges = parse_count(top.cells.back());
    const auto is_node = [&](std::string_view cell) {
        return parse_count(cell) && parse_count(cell) <= nodes;
    };
    return has_shape && nodes && edges && !below.empty() && below.size() <= 2 * size_t{*edges} &&
           std::ranges::all_of(
               below, [&](const Row* row) { return is_node(row->cell(0)) && is_node(row->cell(1)); });
}

// R's write.table() leaves the row numbers without a name.
bool is_header_of_r(const Row& top, const Rows& below) {
    return has_unnamed_row_numbers(top, below) && starts_with_row_numbers(below) && !is_number(top.cell(0)) &&
           (top.is_quoted(0) || !all_numbers(below, 1));
}

// R and pandas call columns V1 and V2, or 0 and 1. Nodes may have such names too, but then so have others.
bool has_default_names(const Row& top, const Rows& below) {
    const size_t first = top.cell(0).empty() ? 1 : 0;
    if (top.cells.size() < first + 2 || !is_default_header(std::span(top.cells).subspan(first))) return false;
    const auto is_above_words = [&](size_t column) {
        return is_number(top.cell(column)) && below.size() > 1 &&
               std::ranges::all_of(below, [&](const Row* row) {
                   return !row->cell(column).empty() && !is_number(row->cell(column));
               });
    };
    return first == 1 || top.is_quoted(0) != below[0]->is_quoted(0) || has_unnamed_row_numbers(top, below) ||
           !recurs(top, {0, 1}, below) || is_above_words(1) || is_above_words(2);
}

// It has a word where the rows have numbers, or a word that headers often have.
bool has_words_of_header(const Row& top, const Rows& below) {
    if (recurs(top, {0, 1}, below) || std::ranges::any_of(top.cells, is_number)) return false;
    for (size_t column = 0; column < top.cells.size(); ++column) {
        const std::string name = plain_name(top.cells[column]);
        if (all_numbers(below, column) && !is_one_of(top.cells[column], {"", "-", "NA", "NaN"})) return true;
        if (is_one_of(name, {"source", "target", "interaction", "weight", "regulator"}) ||
            name.ends_with("name"))
            return true;
        const auto repeats_it = [&](const Row* row) { return row->cell(column) == top.cell(column); };
        if (column > 0 && is_one_of(name, {"kind", "type", "relation"}) &&
            std::ranges::none_of(below, repeats_it))
            return true;
    }
    return false;
}

bool looks_like_header(const Row& top, const Rows& below) {
    if (top.cell(0).empty() && top.cells.size() > 2) return true;  // its corner is above row numbers or names
    return !below.empty() &&
           (is_header_of_r(top, below) || has_default_names(top, below) || has_words_of_header(top, below));
}

void use_header(Sample& sample, const Row& row, Sample::Header kind) {
    const Rows& below = sample.body = sample.table.sample_after(row.line);
    sample.header = row;
    sample.header_kind = kind;
    const bool is_numbered =
        starts_with_row_numbers(below) && (!all_numbers(below, 1) || sample.table.delimiter() != ' ');
    if (has_unnamed_row_numbers(row, below) &&
        (named_ends(row) || is_default_header(row.cells) || row.is_quoted(0) || is_numbered)) {
        sample.header = with_unnamed_first_column(row);
        sample.guessed_row_numbers = !row.is_quoted(0) && all_numbers(below, 1);
    }
}

void find_header(Sample& sample) {
    if (const Row* named = find_named_header(sample))
        return use_header(sample, *named, Sample::Header::Named);
    if (sample.body.empty()) return;
    const Row& top = *sample.body[0];
    const Rows below = rows_after(sample.body, 0);
    if (may_be_counts(top, below)) {
        sample.counts = &top;
    } else if (sample.options.flag("header") == true || names_column_of(sample.options, "source", top) ||
               names_column_of(sample.options, "target", top)) {
        use_header(sample, top, Sample::Header::Asked);
    } else if (looks_like_header(top, below)) {
        use_header(sample, top, Sample::Header::Guessed);
    }
}

bool first_column_numbers_rows(const Sample& sample) {
    const Rows& body = sample.body;
    if (body.empty() || body[0]->width < 3) return false;
    if (!sample.header) {
        const auto has_names = [](const Row* row) {
            return !is_number(row->cell(1)) && !is_number(row->cell(2));
        };
        return body.size() > 1 && starts_with_row_numbers(body) && std::ranges::all_of(body, has_names) &&
               (share_a_value(body, 1, 2) || body[0]->is_quoted(0));
    }
    if (sample.header->cell(0).empty()) return all_numbers(body, 0) && all_distinct(body, 0);
    // In "id,parent,kind" the ids are nodes.
    const bool ends_follow =
        all_numbers(body, 1) == all_numbers(body, 2) && (!all_numbers(body, 1) || share_a_value(body, 1, 2));
    return is_one_of(plain_name(sample.header->cell(0)), {"id", "edgeid", "index", "row", "x", "unnamed0"}) &&
           starts_with_row_numbers(body) && ends_follow;
}

}  // namespace

bool recurs(const Row& row, std::pair<size_t, size_t> columns, const Rows& below) {
    return std::ranges::any_of(below, [&](const Row* other) {
        if (other->cells == row.cells) return false;  // a header again, where files were joined
        for (const size_t mine : {columns.first, columns.second}) {
            for (const size_t theirs : {columns.first, columns.second}) {
                if (without_final_digits(row.cell(mine)) == without_final_digits(other->cell(theirs)))
                    return true;
            }
        }
        return false;
    });
}

Sample::Sample(std::string_view text, const Options& options)
    : text(text),
      options(options),
      table(text, options),
      body(table.sample_after(0)),
      matrix(find_matrix(table, options)) {
    size_t titles = 0;
    while (titles < body.size() && is_title(body, titles, table.delimiter())) ++titles;
    body.erase(body.begin(), body.begin() + static_cast<ptrdiff_t>(titles));
    if (options.flag("header") != false) find_header(*this);
    if (is_unnamed() && first_column_numbers_rows(*this)) {
        first_column = 1;
        guessed_row_numbers |= !header;
    }
}

}  // namespace gm::formats
