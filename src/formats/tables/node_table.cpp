#include "formats/tables/node_table.hpp"

#include "formats/guess/dialects.hpp"
#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

class NodeTable {
public:
    NodeTable(Reading& reading, const Guess& guess, const Row& top, Doubts& doubts)
        : reading_(reading),
          header_(has_unnamed_row_numbers(top, guess.sample.table.sample_after(top.line))
                      ? with_unnamed_first_column(top)
                      : top,
                  guess.dialect->conventions.typed_header, reading.options),
          doubts_(doubts),
          cells_(reading, guess.sample.table, doubts),
          id_(chosen_column(reading.options, "id", &header_)),
          label_(chosen_column(reading.options, "label", &header_)),
          graph_(column_of(header_, "graphid")) {
        if (!id_) id_ = node_id_column(header_);
        if (!id_)
            header_.fail("the header of the node table has no column of ids",
                         R"(Name it with the option "id".)");
        if (!label_) label_ = node_label_column(header_);
        lists_labels_ = label_ && neo4j_role(header_.cell(*label_)) == "LABEL";
    }

    const Row& header() const { return header_; }

    void add(const Row& row, NamedBuilders& graphs) {
        if (row.comment) {
            if (row.mark != 0 && row.width == header_.width)
                row.fail("cannot tell whether the line is a node or a comment",
                         "Put quotes around a name that starts with # or %.");
            return;
        }
        if (row.cells.size() > header_.width) row.fail("the node has more columns than the header");
        const std::string_view id = cells_.id(row, *id_);
        if (id.empty()) row.fail("a node has no id");
        GraphBuilder& graph = graphs[graphs.number_of(graph_ ? row.whole_cell(*graph_) : "")];
        if (graph.find_node(id) != kNoNode) {
            const bool lost_spaces = doubts_.has(Doubt::SpacesAroundId);
            row.fail("node " + in_quotes(id) + " is declared twice" +
                         (lost_spaces ? ", since the spaces around an id do not count" : ""),
                     lost_spaces ? "Put quotes around an id to keep its spaces." : "");
        }
        const size_t label_column = label_.value_or(*id_);
        const std::string_view label =
            is_gap_of_r(header_, row, label_column) ? "" : row.whole_cell(label_column);
        if (lists_labels_ && label.find(';') != std::string_view::npos)
            doubts_.note(Doubt::SeveralLabels, {in_quotes(label), std::to_string(row.line)});
        const Node node = graph.add_node(id, unless_empty(label));
        for (size_t column = 0; reading_.properties.wants_any() && column < header_.cells.size(); ++column) {
            const std::string& name = header_.cells[column];
            const bool has_role = column == id_ || column == label_ || column == graph_;
            if (name.empty() || (has_role && !reading_.properties.lists(name)) ||
                !reading_.properties.wants(name))
                continue;
            graph.set_node_property(node, name, cells_.value(row, column, name, header_.type(column)));
        }
    }

private:
    Reading& reading_;
    const TypedHeader header_;
    Doubts& doubts_;
    Cells cells_;
    std::optional<size_t> id_, label_, graph_;
    bool lists_labels_ = false;
};

}  // namespace

const Row* node_header(const Table& table) {
    const Rows rows = table.sample_after(0);
    if (rows.empty()) return nullptr;
    // A title has fewer cells than the header below it.
    const auto found =
        std::ranges::find_if(rows, [](const Row* row) { return node_id_column(*row).has_value(); });
    const auto is_title = [&](const Row* row) { return row->cells.size() < (*found)->cells.size(); };
    if (found != rows.end() && std::all_of(rows.begin(), found, is_title)) return *found;
    // The header may be the comment just above the rows.
    if (rows[0] == table.sample().data()) return rows[0];
    const Row* comment = rows[0] - 1;
    return comment->width == rows[0]->width && node_id_column(*comment) ? comment : rows[0];
}

void add_node_table(Reading& reading, const Guess& guess, NamedBuilders& graphs, Doubts& doubts) {
    const Row* top = node_header(guess.sample.table);
    if (top == nullptr) throw Malformed(1, "the node table is empty");
    NodeTable nodes(reading, guess, *top, doubts);
    guess.sample.table.for_each_row(reading, &nodes.header(), 0,
                                    [&](const Row& row) { nodes.add(row, graphs); });
}

void read_node_table(Reading& reading) {
    NamedBuilders graphs;
    Doubts doubts;
    add_node_table(reading, *reading.guess, graphs, doubts);
    doubts.note(Doubt::NodesAlone);
    doubts.tell(reading);
    for (uint32_t number = 0; number < graphs.size(); ++number)
        reading.emit(graphs.name(number), graphs[number]);
}

}  // namespace gm::formats
