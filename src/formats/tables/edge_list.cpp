// An edge a row, in any delimited text. The exports of STRING, BioGRID and PSI-MITAB are such lists.
#include <array>
#include <deque>
#include <utility>

#include "base/cancel.hpp"
#include "formats/guess/edge_layout.hpp"
#include "formats/tables/cells.hpp"
#include "formats/tables/counts_line.hpp"
#include "formats/tables/graph_fields.hpp"
#include "formats/tables/node_table.hpp"
#include "graph/flat_object.hpp"

namespace gm::formats {
namespace {

bool is_gap_word(std::string_view cell) {
    constexpr std::array<std::string_view, 9> kWords = {"NA",   "NaN",  "nan",  "NULL", "null",
                                                        "None", "<NA>", "#N/A", "\\N"};
    return std::ranges::count(kWords, cell) > 0;
}

class EdgeList {
public:
    EdgeList(Reading& reading, const Guess& guess, bool directed)
        : reading_(reading),
          sample_(guess.sample),
          conventions_(guess.dialect->conventions),
          layout_(guess, reading, doubts_),
          header_(layout_.header ? &*layout_.header : nullptr),
          cells_(reading, sample_.table, doubts_),
          min_weight_(reading.options.exact_number("min_weight")),
          directed_(directed || conventions_.directed) {
        if (min_weight_ && !layout_.weight)
            reading.options.reject("min_weight", "used with the option \"weight\"");
        // A dialect that is recognised by a header or a comment, such as a database's export, has no line of
        // counts.
        if (sample_.counts != nullptr && guess.dialect->fit(sample_) < Fit::Named)
            counts_.emplace(*sample_.counts);
    }

    void read() {
        if (reading_.properties.wants_any()) choose_property_columns();
        if (reading_.wants_fields && layout_.graph && header_ != nullptr) graph_fields_.emplace(layout_);
        read_node_part();
        sample_.table.for_each_row(reading_, header_, layout_.first_line, [&](Row& row) { visit(row); });
        if (counts_) settle_first_line();
        if (graphs_.empty())
            throw Malformed(std::max<size_t>(layout_.first_line, 2) - 1, "there are no edges");
        note_last_doubts();
        for (uint32_t number = 0; number < graphs_.size(); ++number) label_by_ids(graphs_[number]);
        doubts_.tell(reading_);
        for (uint32_t number = 0; number < graphs_.size(); ++number) {
            const GraphBuilder graph = std::move(graphs_[number]);
            if (graph_fields_) graph_fields_->add_to(reading_, number);
            reading_.emit(graphs_.name(number), graph, directed_);
        }
    }

private:
    void visit(Row& row) {
        if (row.line < layout_.first_line || doubts_.has(Doubt::SecondTable)) return;
        if (opens_section(row)) return doubts_.note_line(Doubt::SecondTable, row.line);
        last_line_ = row.line;
        if (row.comment) {
            if (row.width != layout_.width) return;
            if (!layout_.names_have_marks || row.mark != '#')
                return doubts_.note_line(Doubt::CommentLikeEdge, row.line);
            row.cells[0].insert(0, 1, row.mark);
        }
        if (row.width == 1 && sample_.table.delimiter() == '\t') mend_delimiter(row);
        if (counts_ && row.line == counts_->row.line) return;
        if (counts_) counts_->note(row);
        add(row);
    }

    void read_node_part() {
        const OptionalText text = reading_.part("nodes");
        if (!text) return;
        nodes_declared_ = true;
        try {
            add_node_table(reading_, Guess(*text, reading_.options, "nodes"), graphs_, doubts_);
        } catch (const Malformed& fault) {
            throw Error(fault.code, "invalid node table at " + fault.message, fault.hint);
        }
    }

    // The counts include nodes without an edge. Their numbers start at 1 unless there is a node 0.
    void settle_first_line() {
        if (!counts_->is_borne_out(reading_.options, doubts_)) {
            if (reading_.options.flag("header") != true) add(counts_->row);
            return;
        }
        GraphBuilder& graph = graphs_[0];
        const size_t first = graph.find_node("0") == kNoNode ? 1 : 0;
        for (size_t i = 0; i < counts_->nodes && !min_weight_ && !nodes_declared_; ++i) {
            poll_cancel();
            graph.add_node(std::to_string(first + i));
        }
    }

    // After a blank line, the header of a table of nodes or of other edges.
    bool opens_section(const Row& row) {
        if (last_line_ == 0 || row.line == last_line_ + 1 || row.comment || header_ == nullptr) return false;
        const auto is_known = [&](const std::string& cell) {
            return !graphs_.empty() && graphs_[0].find_node(cell) != kNoNode;
        };
        const bool like_header =
            node_id_column(row) == 0 ||
            (named_ends(row) && plain_name(row.cell(0)).find_first_of("0123456789") == std::string::npos);
        return like_header && std::ranges::none_of(row.cells, is_known);
    }

    void mend_delimiter(Row& row) {
        Row words = divided_at_spaces(row);
        if (words.width != layout_.width) return;
        row = std::move(words);
        doubts_.note_line(Doubt::SpacesForTabs, row.line);
    }

    // Without a header, rows may differ in what follows the nodes, as long as that is plainly no name.
    bool may_be_wider(const Row& row) const {
        if (conventions_.first_of != 0) return true;  // each version of PSI-MITAB adds columns
        if (header_ != nullptr) return false;
        return sample_.table.delimiter() == '\t' || row.cell(2).starts_with('{') ||
               parse_number(row.cells.back());
    }

    // Too many cells come from a delimiter inside a name, and too few from a line that was cut short.
    void check_width(const Row& row) const {
        const auto fail = [&](size_t expected, const char* hint) {
            row.fail("expected " + std::to_string(expected) + " columns, found " + std::to_string(row.width),
                     hint);
        };
        if (row.cells.size() > layout_.width && !may_be_wider(row))
            fail(layout_.width, "Put quotes around a name that holds the delimiter.");
        // Spaces cannot mark an empty cell, so there any missing one shifts the others.
        const bool all_needed = sample_.table.delimiter() == ' ' && header_ != nullptr;
        const size_t needed = all_needed ? layout_.width : std::max(layout_.source, layout_.target) + 1;
        if (row.width < needed) fail(needed, kColumnsHint);
    }

    // Empty where the value is missing.
    std::string_view value_in(const Row& row, EdgeLayout::Column column) const {
        if (!column || (header_ != nullptr && is_gap_of_r(*header_, row, *column))) return {};
        std::string_view cell = row.whole_cell(*column);
        if (conventions_.first_of != 0) cell = take_until(cell, conventions_.first_of);
        return cell == conventions_.gap ? std::string_view() : cell;
    }

    // `side` goes before the id where the two sides of a graph have numbers of their own.
    Node add_node(GraphBuilder& graph, const Row& row, size_t id_column, EdgeLayout::Column label_column,
                  char side) {
        std::string_view id = value_in(row, id_column);
        if (id.empty()) return kNoNode;
        cells_.note_spaces(row, id_column);
        if (conventions_.sides_apart) id = (sided_id_ = side) += id;
        if (nodes_declared_ && graph.find_node(id) == kNoNode)
            row.fail("an edge names node " + in_quotes(id) + ", which is not in the node table",
                     R"(The option "id" chooses the column of that table that the edges refer to.)");
        if (!nodes_declared_ && !row.is_quoted(id_column) && is_gap_word(id))
            doubts_.note(Doubt::GapAsNode, {in_quotes(id), std::to_string(row.line)});
        const Node node = graph.add_node(id);
        try {
            graph.set_label(node, unless_empty(value_in(row, label_column)));
        } catch (const Error& two_labels) {
            row.fail(two_labels.message, two_labels.hint);
        }
        return node;
    }

    bool is_heavy_enough(const Row& row) {
        if (!min_weight_) return true;
        if (is_one_of(trim(value_in(row, layout_.weight)), {"", "NA", "NaN"})) return false;
        return std::is_gteq(
            compare(*number_value(cells_.number(row, *layout_.weight, "a weight")), *min_weight_));
    }

    void add(const Row& row) {
        check_width(row);
        std::string_view names = value_in(row, layout_.graph);
        if (conventions_.graph_list == 0) return add_to(names, row);
        do {
            add_to(trim(take_until(names, conventions_.graph_list)), row);
        } while (!names.empty());
    }

    // A row with one end empty gives a node without an edge.
    void add_to(std::string_view graph_name, const Row& row) {
        const uint32_t number = graphs_.number_of(graph_name);
        GraphBuilder& graph = graphs_[number];
        if (graph_fields_) graph_fields_->note(number, row);
        if (!is_heavy_enough(row)) return;

        const uint32_t known = graph.node_count();
        const Node source = add_node(graph, row, layout_.source, layout_.source_label, 'r');
        const Node target = add_node(graph, row, layout_.target, layout_.target_label, 'c');
        if (source == kNoNode && target == kNoNode) row.fail("both ends of the edge are empty", kColumnsHint);
        first_nodes_recur_ |= known > 0 && (source < 2 || target < 2);
        ++rows_;
        if (source == kNoNode || target == kNoNode) return;

        const OptionalText label = unless_empty(value_in(row, layout_.edge_label));
        const std::string_view direction = value_in(row, layout_.direction);  // Gephi's column Type
        directed_ |= equal_ignoring_case(direction, "directed");
        const bool two_way =
            equal_ignoring_case(direction, "undirected") ||
            (conventions_.is_two_way != nullptr && conventions_.is_two_way(value_in(row, layout_.relation)));
        const uint32_t edge =
            two_way ? graph.add_two_way_edge(source, target, label) : graph.add_edge(source, target, label);
        if (reading_.properties.wants_any()) add_properties(graph, edge, row);
    }

    // A column without a header is named by its number. One with an empty name is a row number of pandas or
    // R.
    void choose_property_columns() {
        const bool skips_first = sample_.guessed_row_numbers && !reading_.options.has_any("source target");
        StringTable taken;
        for (size_t column = 0; column < layout_.width; ++column) {
            poll_cancel();
            std::string name = header_ != nullptr         ? std::string(header_->cell(column))
                               : column == layout_.weight ? "weight"
                                                          : "column" + std::to_string(column + 1);
            const bool has_role = layout_.has_role(column) || (column == 0 && skips_first);
            const bool is_direction = column == layout_.direction && !reading_.properties.lists(name);
            if (name.empty() || (has_role && !reading_.properties.lists(name))) continue;
            while (taken.find(name) != StringTable::kAbsent) name += "_" + std::to_string(column + 1);
            taken.intern(name);
            if (reading_.properties.wants(name)) property_columns_.push_back({column, name, is_direction});
        }
    }

    void add_properties(GraphBuilder& graph, uint32_t edge, const Row& row) {
        if (header_ == nullptr && row.cell(2).starts_with('{')) return add_dictionary(graph, edge, row);
        for (const auto& [column, name, is_direction] : property_columns_) {
            const std::string_view cell = row.whole_cell(column);
            if (cell == conventions_.gap || (is_direction && is_one_of(cell, {"directed", "undirected"})))
                continue;
            graph.set_edge_property(
                edge, name, cells_.value(row, column, name, header_ != nullptr ? header_->type(column) : ""));
        }
    }

    // networkx ends each row with the edge's attributes, as in {'weight': 2, 'kind': 'x'}.
    void add_dictionary(GraphBuilder& graph, uint32_t edge, const Row& row) {
        const std::string text =
            joined({row.cells.begin() + 2, row.cells.end()}, std::string(1, sample_.table.delimiter()));
        const auto add = [&](std::string_view name, const std::optional<PropertyValue>& value) {
            if (!reading_.properties.wants(name)) return;
            value ? graph.set_edge_property(edge, name, *value) : reading_.properties.leave_out(name);
        };
        if (!for_each_member(text, reading_.properties.numbers, add))
            row.fail("cannot read the attributes " + in_quotes(text),
                     R"(Leave out the option "properties".)");
    }

    void label_by_ids(GraphBuilder& graph) {
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            const std::string_view id = graph.id(node);
            if (!graph.has_label(node) && !nodes_declared_) graph.set_label(node, id);
            // Notes a doubt if both "7" and "7.0" are ids, as happens when pandas has turned one column into
            // floats.
            const std::string_view whole = id.substr(0, id.size() - 2);
            if (id.ends_with(".0") && graph.find_node(whole) != kNoNode)
                doubts_.note(Doubt::IdsLikeNumbers, {in_quotes(id), in_quotes(whole)});
        }
    }

    // Those that only the whole file shows.
    void note_last_doubts() {
        if (header_ == nullptr && !nodes_declared_ && conventions_.gap.empty() && !conventions_.sides_apart &&
            rows_ > 1 && !first_nodes_recur_ && graphs_[0].node_count() > 0 &&
            !parse_number(graphs_[0].id(0)))
            doubts_.note_line(Doubt::NoHeader, layout_.first_line);
        if (conventions_.sides_apart) doubts_.note(Doubt::SidesNumberedApart);
        if (conventions_.typed_header && header_->cell(layout_.source).ends_with(')'))
            doubts_.note(Doubt::IdSpaces);
        if (directed_) return;
        if (const size_t line = line_that_says_directed(reading_.text, layout_.first_line)) {
            doubts_.note_line(Doubt::SaysDirected, line);
        } else if (layout_.edge_label == layout_.source + 1 && layout_.target == layout_.source + 2) {
            doubts_.note(Doubt::RelationInMiddle);
        }
    }

    struct PropertyColumn {
        size_t column;
        std::string name;
        bool is_direction;
    };

    Reading& reading_;
    const Sample& sample_;
    const Conventions& conventions_;
    Doubts doubts_;
    const EdgeLayout layout_;
    const TypedHeader* const header_;  // or null
    Cells cells_;
    const std::optional<PropertyValue> min_weight_;
    std::vector<PropertyColumn> property_columns_;
    std::optional<CountsLine> counts_;

    NamedBuilders graphs_;
    std::optional<GraphFields> graph_fields_;
    bool directed_;
    bool nodes_declared_ = false;  // by a node table
    bool first_nodes_recur_ = false;
    size_t last_line_ = 0, rows_ = 0;
    std::string sided_id_;
};

}  // namespace

void read_edge_list(Reading& reading) {
    EdgeList(reading, *reading.guess, false).read();
}

void read_arc_list(Reading& reading, const Guess& guess) {
    EdgeList(reading, guess, true).read();
}

}  // namespace gm::formats
