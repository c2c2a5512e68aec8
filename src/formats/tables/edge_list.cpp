// An edge a row, in any delimited text. The exports of STRING, BioGRID and PSI-MITAB are such lists.
#include <array>
#include <deque>
#include <utility>

#include "base/cancel.hpp"
#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"
#include "formats/tables/edge_doubts.hpp"
#include "formats/tables/graph_fields.hpp"
#include "formats/tables/node_table.hpp"
#include "graph/flat_object.hpp"

namespace gm::formats {
namespace {

constexpr const char* kColumnsHint =
    R"(Choose the columns with the options "source", "target" and "header".)";

bool is_gap_word(std::string_view cell) {
    return std::ranges::count(std::array<std::string_view, 9>{"NA", "NaN", "nan", "NULL", "null", "None",
                                                              "<NA>", "#N/A", "\\N"},
                              cell) > 0;
}

class EdgeList {
public:
    EdgeList(Reading& reading, const Table& table, bool directed)
        : reading_(reading),
          table_(table),
          layout_(find_edge_layout(table, reading.options)),
          min_weight_(reading.options.number("min_weight")),
          directed_(directed || layout_.provider == Provider::PathwayCommons ||
                    layout_.provider == Provider::Neo4j) {}

    void read() {
        check_layout();
        if (reading_.properties.wants_any()) choose_property_columns();
        if (reading_.wants_fields && layout_.graph && layout_.header != nullptr)
            graph_fields_.emplace(layout_);
        read_node_part();
        // A line of counts is no title.
        const size_t top = layout_.stated_nodes > 0 ? counts_row().line : layout_.first_line;
        table_.for_each_row(reading_, layout_.header, top, [&](Row& row) { visit(row); });
        if (graphs_.empty())
            throw Malformed(std::max<size_t>(layout_.first_line, 2) - 1, "there are no edges");
        if (layout_.stated_nodes > 0) add_stated_nodes();
        notify_of_doubts();
        notify_of_unused(reading_, table_, layout_, directed_);
        for (uint32_t number = 0; number < graphs_.size(); ++number) emit(number);
    }

private:
    void visit(Row& row) {
        if (row.line < layout_.first_line || second_section_ != 0) return;
        if (opens_section(row)) {
            second_section_ = row.line;
            return;
        }
        last_line_ = row.line;
        if (row.comment) {
            if (!layout_.names_have_marks || row.mark != '#' || row.width != layout_.width)
                return note_comment(row);
            row.cells[0].insert(0, 1, row.mark);
        }
        if (row.width == 1 && table_.delimiter() == '\t') mend_delimiter(row);
        add(row);
    }

    GraphBuilder& graph_named(std::string_view name) {
        const uint32_t number = names_.intern(name);
        return number == graphs_.size() ? graphs_.emplace_back() : graphs_[number];
    }

    void read_node_part() {
        const OptionalText text = reading_.part("nodes");
        if (!text) return;
        nodes_declared_ = true;
        try {
            add_node_table(reading_, Table(*text, reading_.options),
                           [&](std::string_view name) -> GraphBuilder& { return graph_named(name); });
        } catch (const Malformed& fault) {
            throw Error(fault.code, "invalid node table at " + fault.message, fault.hint);
        }
    }

    const Row& counts_row() const {
        const auto is_above = [&](const Row& row) { return !row.comment && row.line < layout_.first_line; };
        return *std::find_if(table_.sample().rbegin(), table_.sample().rend(), is_above);
    }

    // The counts include nodes without an edge. Their numbers start at 1 unless there is a node 0.
    void add_stated_nodes() {
        GraphBuilder& graph = graphs_[0];
        const size_t first = graph.find_node("0") == kNoNode ? 1 : 0;
        for (size_t i = 0; i < layout_.stated_nodes && !min_weight_ && !nodes_declared_; ++i) {
            poll_cancel();
            graph.add_node(std::to_string(first + i));
        }
        reading_.notify(
            "line " + std::to_string(counts_row().line) + " is taken as the counts of nodes and edges",
            R"(If it is an edge, set the option "header" to false.)");
    }

    // After a blank line, the header of a table of nodes or of other edges.
    bool opens_section(const Row& row) const {
        if (last_line_ == 0 || row.line == last_line_ + 1 || row.comment || layout_.header == nullptr)
            return false;
        const auto is_known = [&](const std::string& cell) {
            return !graphs_.empty() && graphs_[0].find_node(cell) != kNoNode;
        };
        const bool like_header =
            node_id_column(row) == 0 ||
            (named_ends(row) && plain_name(row.cell(0)).find_first_of("0123456789") == std::string::npos);
        return like_header && std::ranges::none_of(row.cells, is_known);
    }

    void check_layout() const {
        if (layout_.measured) {
            throw Malformed(
                layout_.first_line,
                "column " + std::to_string(layout_.target + 1) + " seems to hold measurements, not nodes",
                kColumnsHint);
        }
        if (layout_.header_guessed && layout_.header->cell(layout_.source).empty()) {
            layout_.header->fail("the header does not say which columns hold the nodes", kColumnsHint);
        }
        if (layout_.ragged) {
            throw Malformed(
                layout_.first_line, "cannot tell whether the rows are edges or lists of neighbours",
                R"(Name the format adjlist, lad or metis, or choose the columns as in {"source": 1, "target": 2}.)");
        }
        if (layout_.ambiguous) {
            throw Malformed(
                layout_.first_line, "cannot tell whether the second or the third column holds the targets",
                R"(Name the format sif, or choose the columns as in {"source": 1, "target": 2}.)");
        }

        if (min_weight_ && !layout_.weight)
            reading_.options.reject("min_weight", "used with the option \"weight\"");
    }

    // Without a header, rows may differ in what follows the nodes, as long as that is plainly no name.
    bool may_be_wider(const Row& row) const {
        if (layout_.provider == Provider::Mitab) return true;
        if (layout_.header != nullptr) return false;
        return table_.delimiter() == '\t' || row.cell(2).starts_with('{') || parse_number(row.cells.back());
    }

    // Too many cells come from a delimiter inside a name, and too few from a line that was cut short.
    void check_width(const Row& row) const {
        const auto fail = [&](size_t expected, const char* hint) {
            row.fail("expected " + std::to_string(expected) + " columns, found " + std::to_string(row.width),
                     hint);
        };
        if (row.cells.size() > layout_.width && !may_be_wider(row)) {
            fail(layout_.width, "Put quotes around a name that holds the delimiter.");
        }
        // Spaces cannot mark an empty cell, so there any missing one shifts the others.
        const bool all_needed = table_.delimiter() == ' ' && layout_.header != nullptr;
        const size_t needed = all_needed ? layout_.width : std::max(layout_.source, layout_.target) + 1;
        if (row.width < needed) fail(needed, kColumnsHint);
    }

    // Empty where the value is missing.
    std::string_view value_in(const Row& row, EdgeLayout::Column column) const {
        std::string_view cell = column ? row.cell(*column) : std::string_view();
        if (layout_.provider == Provider::Mitab)
            cell = take_until(cell, '|');  // the first of its identifiers
        const bool of_r = column && layout_.header != nullptr && is_gap_of_r(*layout_.header, row, *column);
        return of_r || (layout_.marks_gaps() && cell == "-") ? std::string_view() : cell;
    }

    Node add_node(GraphBuilder& graph, const Row& row, size_t id_column, EdgeLayout::Column label_column) {
        const std::string_view id = value_in(row, id_column);
        if (id.empty()) return kNoNode;
        if (nodes_declared_ && graph.find_node(id) == kNoNode)
            row.fail("an edge names node " + in_quotes(id) + ", which is not in the node table",
                     R"(The option "id" chooses the column of that table that the edges refer to.)");
        if (gap_like_name_.empty() && !nodes_declared_ && !row.is_quoted(id_column) && is_gap_word(id))
            gap_like_name_ = in_quotes(id) + " at line " + std::to_string(row.line);
        const Node node = graph.add_node(id);
        try {
            graph.set_label(node, unless_empty(value_in(row, label_column)));
        } catch (const Error& two_labels) {
            row.fail(two_labels.message, two_labels.hint);
        }
        return node;
    }

    bool is_heavy_enough(const Row& row) const {
        if (!min_weight_) return true;
        std::string cell(value_in(row, layout_.weight));
        if (is_one_of(cell, {"", "NA", "NaN"})) return false;
        std::replace(cell.begin(), cell.end(), ',', '.');
        const std::optional<double> weight = parse_number(cell);
        if (!weight) row.fail("the weight " + in_quotes(row.cell(*layout_.weight)) + " is not a number");
        return *weight >= *min_weight_;
    }

    // A row with one end empty gives a node without an edge.
    void add(const Row& row) {
        check_width(row);
        GraphBuilder& graph = graph_named(value_in(row, layout_.graph));
        if (graph_fields_) graph_fields_->note(names_.find(value_in(row, layout_.graph)), row);
        if (!is_heavy_enough(row)) return;

        const uint32_t known = graph.node_count();
        const Node source = add_node(graph, row, layout_.source, layout_.source_label);
        const Node target = add_node(graph, row, layout_.target, layout_.target_label);
        if (source == kNoNode && target == kNoNode) row.fail("both ends of the edge are empty", kColumnsHint);
        first_nodes_recur_ |= known > 0 && (source < 2 || target < 2);
        ++rows_;
        if (source == kNoNode || target == kNoNode) return;

        const OptionalText label = unless_empty(value_in(row, layout_.edge_label));
        const std::string_view direction = value_in(row, layout_.direction);  // Gephi's column Type
        directed_ |= equal_ignoring_case(direction, "directed");
        const uint32_t edge = equal_ignoring_case(direction, "undirected")
                                  ? graph.add_two_way_edge(source, target, label)
                                  : graph.add_edge(source, target, label);
        if (reading_.properties.wants_any()) add_properties(graph, edge, row);
    }

    // A column without a header is named by its number. One with an empty name is a row number of pandas or
    // R.
    void choose_property_columns() {
        const EdgeLayout& l = layout_;
        StringTable taken;
        for (size_t column = 0; column < l.width; ++column) {
            poll_cancel();
            std::string name = l.header != nullptr  ? std::string(l.header->cell(column))
                               : column == l.weight ? "weight"
                                                    : "column" + std::to_string(column + 1);
            const bool has_role = l.has_role(column) || (column == 0 && l.row_numbers_guessed);
            const bool is_direction = column == l.direction && !reading_.properties.lists(name);
            if (name.empty() || (has_role && !reading_.properties.lists(name))) continue;
            while (taken.find(name) != StringTable::kAbsent) name += "_" + std::to_string(column + 1);
            taken.intern(name);
            if (reading_.properties.wants(name)) property_columns_.push_back({column, name, is_direction});
        }
    }

    void add_properties(GraphBuilder& graph, uint32_t edge, const Row& row) {
        if (layout_.header == nullptr && row.cell(2).starts_with('{'))
            return add_dictionary(graph, edge, row);
        for (const auto& [column, name, is_direction] : property_columns_) {
            const std::string_view cell = row.cell(column);
            if (layout_.marks_gaps() && cell == "-") continue;
            if (is_direction && is_one_of(cell, {"directed", "undirected"})) continue;
            graph.set_edge_property(
                edge, name, reading_.properties.value_of_cell(name, cell, table_.delimiter(), row.line));
        }
    }

    // networkx ends each row with the edge's attributes, as in {'weight': 2, 'kind': 'x'}.
    void add_dictionary(GraphBuilder& graph, uint32_t edge, const Row& row) {
        const std::string text =
            joined({row.cells.begin() + 2, row.cells.end()}, std::string(1, table_.delimiter()));
        const auto add = [&](std::string_view name, const std::optional<PropertyValue>& value) {
            if (!reading_.properties.wants(name)) return;
            value ? graph.set_edge_property(edge, name, *value) : reading_.properties.leave_out(name);
        };
        if (!for_each_member(text, reading_.properties.numbers, add))
            row.fail("cannot read the attributes " + in_quotes(text),
                     R"(Leave out the option "properties".)");
    }

    void mend_delimiter(Row& row) {
        Row words = divided_at_spaces(row);
        if (words.width != layout_.width) return;
        row = std::move(words);
        if (spaced_line_ == 0) spaced_line_ = row.line;
    }

    void note_comment(const Row& row) {
        if (edge_like_comment_ == 0 && row.width == layout_.width) edge_like_comment_ = row.line;
    }

    void notify_of_doubts() const {
        const Row* header = layout_.header;
        if (layout_.header_guessed) {
            reading_.notify("line " + std::to_string(header->line) +
                                " is taken as a header, with the nodes in the columns " +
                                in_quotes(header->cell(layout_.source)) + " and " +
                                in_quotes(header->cell(layout_.target)),
                            kColumnsHint);
        }
        if (layout_.row_numbers_guessed)
            reading_.notify("the first column is taken as the numbers of the rows", kColumnsHint);
        if (layout_.could_be_row_numbers)
            reading_.notify("the first column is taken as nodes, not as the numbers of the rows",
                            kColumnsHint);
        if (layout_.could_be_counts && !reading_.options.flag("header")) {
            reading_.notify("line " + std::to_string(layout_.first_line) +
                                " is taken as an edge, not as the counts of nodes and edges",
                            R"(The option "header" says which it is.)");
        }
        if (second_section_ != 0)
            reading_.notify("another table starts at line " + std::to_string(second_section_) +
                            ", and is not used");
        if (!gap_like_name_.empty())
            reading_.notify(gap_like_name_ + " is taken as a node, not as a missing value",
                            "Leave the cell empty for a node without an edge.");
        if (layout_.provider == Provider::Neo4j && header->cell(layout_.source).ends_with(')'))
            reading_.notify("nodes with the same id are taken as one, whatever their ID spaces");
        const bool could_be_header = header == nullptr && !nodes_declared_ &&
                                     layout_.provider == Provider::None && rows_ > 1 && !first_nodes_recur_ &&
                                     !reading_.options.flag("header") && graphs_[0].node_count() > 0 &&
                                     !parse_number(graphs_[0].id(0));
        if (could_be_header || (layout_.could_be_column_numbers && !reading_.options.flag("header"))) {
            reading_.notify(
                "line " + std::to_string(layout_.first_line) + " is taken as an edge, not as a header",
                R"(The option "header" says which it is.)");
        }
        if (spaced_line_ != 0)
            reading_.notify("line " + std::to_string(spaced_line_) +
                            " has no tab, so it is divided at its spaces");
        if (edge_like_comment_ != 0) {
            reading_.notify(
                "line " + std::to_string(edge_like_comment_) + " is taken as a comment, not as an edge",
                "Put quotes around a name that starts with # or %.");
        }
    }

    void emit(uint32_t number) {
        GraphBuilder graph = std::move(graphs_[number]);
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            const std::string_view id = graph.id(node);
            if (!graph.has_label(node) && !nodes_declared_) graph.set_label(node, id);
            // As when pandas has turned one column into floats.
            if (id.ends_with(".0") && graph.find_node(id.substr(0, id.size() - 2)) != kNoNode &&
                !std::exchange(told_of_floats_, true)) {
                reading_.notify(in_quotes(id) + " and " + in_quotes(id.substr(0, id.size() - 2)) +
                                " are taken as different nodes");
            }
        }
        if (graph_fields_) graph_fields_->add_to(reading_, number);
        reading_.emit(names_[number], graph, directed_);
    }

    Reading& reading_;
    const Table& table_;
    const EdgeLayout layout_;
    const std::optional<double> min_weight_;

    struct PropertyColumn {
        size_t column;
        std::string name;
        bool is_direction;
    };
    std::vector<PropertyColumn> property_columns_;

    StringTable names_;
    std::deque<GraphBuilder> graphs_;
    std::optional<GraphFields> graph_fields_;
    bool directed_;
    bool nodes_declared_ = false;  // by a node table
    size_t last_line_ = 0, second_section_ = 0;
    std::string gap_like_name_;
    bool told_of_floats_ = false;
    size_t rows_ = 0;
    bool first_nodes_recur_ = false;
    size_t edge_like_comment_ = 0, spaced_line_ = 0;  // the first of each
};

}  // namespace

bool is_edge_list(std::string_view text) {
    const Table table(text);
    return std::any_of(table.sample().begin(), table.sample().end(),
                       [](const Row& row) { return row.cells.size() > 1; });
}

void read_edge_list(Reading& reading) {
    const Table table(reading.text, reading.options);
    EdgeList(reading, table, false).read();
}

void read_arc_list(Reading& reading) {
    const Table table(reading.text, reading.options);
    EdgeList(reading, table, true).read();
}

}  // namespace gm::formats
