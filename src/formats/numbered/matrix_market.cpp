// Matrix Market: a banner, the size, and then "row column [value]" a line or all values column by column.
// A square matrix is one of adjacency. In any other, the rows and the columns are two sets of nodes.
#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

struct Banner {
    bool sparse, has_values, general, has_diagonal;
};

Banner read_banner(Lines& lines) {
    std::string_view rest = lines.expect("the banner");
    const bool marked = is_matrix_market(take_word(rest));
    const std::string_view object = take_word(rest), layout = take_word(rest), field = take_word(rest),
                           symmetry = take_word(rest);
    if (!marked || !is_one_of(object, {"matrix"}) || !is_one_of(layout, {"coordinate", "array"}) ||
        !is_one_of(field, {"real", "double", "integer", "unsigned-integer", "pattern"}) ||
        !is_one_of(symmetry, {"general", "symmetric", "skew-symmetric"})) {
        lines.fail("expected the banner of a real, integer or pattern matrix, found " +
                   in_quotes(lines.text()));
    }
    return {is_one_of(layout, {"coordinate"}), !is_one_of(field, {"pattern"}),
            is_one_of(symmetry, {"general"}), !is_one_of(symmetry, {"skew-symmetric"})};
}

std::string_view next_entry(Lines& lines) {
    if (!lines.next_uncommented("%"))
        lines.fail("the file ends before the last entry", "Check that the file is whole.");
    return lines.text();
}

std::string negated(std::string_view number) {
    if (number.starts_with('-')) return std::string(number.substr(1));
    return '-' + std::string(number.substr(number.starts_with('+') ? 1 : 0));
}

}  // namespace

bool is_matrix_market(std::string_view text) {
    text = trim_start(text).substr(0, 20);
    return is_one_of(take_word(text), {"%%MatrixMarket", "%MatrixMarket"});
}

void read_matrix_market(Reading& reading) {
    Lines lines(reading.text);
    const Banner banner = read_banner(lines);
    std::string_view rest = next_entry(lines);
    const Numbering rows{lines.count_in(take_word(rest), "the row count"), 1};
    const Numbering columns{lines.count_in(take_word(rest), "the column count"), 1};
    const bool square = rows.count == columns.count;
    if (!square && !banner.general) lines.fail("a symmetric matrix must be square");
    GraphBuilder graph;
    rows.add_nodes(graph, lines, square ? "" : "r");
    if (!square) columns.add_nodes(graph, lines, "c");
    const Node first_column = square ? 0 : rows.count;

    WeightedEdges edges(reading);
    // A symmetric matrix lists one triangle, which stands for the other too. In a skew one the sign turns.
    const bool turns_sign = !banner.has_diagonal && reading.options.flag("directed") == true;
    const auto add = [&](Node row, Node column, std::string_view value) {
        const Weight weight = edges.weight_of(value);
        if (!banner.sparse && weight == Weight(0)) return;
        edges.add(graph, {row, first_column + column, weight}, !banner.general && !turns_sign);
        if (turns_sign) edges.add(graph, {column, row, edges.weight_of(negated(value))});
    };
    if (banner.sparse) {
        for (uint32_t left = lines.count_in(take_word(rest), "the entry count"); left > 0; --left) {
            rest = next_entry(lines);
            const Node row = rows.take_node(lines, rest);
            const Node column = columns.take_node(lines, rest);
            add(row, column, banner.has_values ? take_number(lines, rest, "a value") : "1");
        }
    } else {
        for (Node column = 0; column < columns.count; ++column) {
            for (Node row = banner.general ? 0 : column + (banner.has_diagonal ? 0 : 1); row < rows.count;
                 ++row) {
                rest = next_entry(lines);
                add(row, column, take_number(lines, rest, "a value"));
            }
        }
    }
    if (lines.next_uncommented("%")) lines.fail("there are more entries than the file states");
    if (!banner.has_diagonal && !turns_sign)
        reading.notify("the matrix is skew-symmetric, but its signs give no direction");
    reading.emit({}, graph, square && banner.general);
}

}  // namespace gm::formats
