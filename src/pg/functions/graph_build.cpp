// Graphs from lists of nodes and edges: graph_build() for arrays, graph_from_sql() for tables.
#include <deque>
#include <numeric>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"
#include "graph/flat_object.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"

namespace gm::pg {
namespace {

std::string_view not_null(OptionalText text, const char* what) {
    if (text) return *text;
    throw Error(sqlstate::kNullValue, std::string(what) + " must not be null", "Only labels may be null.");
}

uint32_t add_declared_edge(GraphBuilder& builder, OptionalText source, OptionalText target,
                           OptionalText label, const char* node_list, OptionalText graph_id = {}) {
    const auto declared = [&](std::string_view id) {
        const Node node = builder.find_node(id);
        if (node != kNoNode) return node;
        throw Error(sqlstate::kInvalidParameter,
                    "edge refers to undeclared node " + in_quotes(id) +
                        (graph_id ? " in graph " + in_quotes(*graph_id) : ""),
                    std::string("Add the node to ") + node_list + ", or leave the edge out.");
    };
    const Node from = declared(not_null(source, "an edge's source"));
    return builder.add_edge(from, declared(not_null(target, "an edge's target")), label);
}

// array_agg() of no rows is NULL, so NULL stands for an empty list.
std::vector<OptionalText> list_argument(const Arguments& arguments, const char* name) {
    if (arguments.is_null(name)) return {};
    return text_array_from(arguments.datum(name), name);
}

void require_same_length(const std::vector<OptionalText>& list, const char* name, size_t length,
                         const char* other) {
    if (list.size() == length) return;
    throw Error(sqlstate::kArrayShape,
                std::string(name) + " has " + std::to_string(list.size()) + " elements but " + other +
                    " has " + std::to_string(length),
                "Give the two arrays the same length.");
}

std::vector<OptionalText> labels_argument(const Arguments& arguments, const char* name, size_t length,
                                          const char* other) {
    if (arguments.is_null(name)) return std::vector<OptionalText>(length);
    std::vector<OptionalText> labels = list_argument(arguments, name);
    require_same_length(labels, name, length, other);
    return labels;
}

// A query may return a column "properties" by chance, as with SELECT *. So what cannot be a property is
// left out with a notice, and is never an error.
class PropertyColumn {
public:
    PropertyColumn(const Cursor& cursor, const char* query)
        : cursor_(cursor), query_(query), column_(cursor.find_column("properties")) {
        if (!column_ || guarded([&] { return getBaseType(cursor.type(*column_)); }) == JSONBOID) return;
        leave_out("the column \"properties\"", "It must be of type jsonb.");
        column_.reset();
    }

    void add_to(GivenProperties& properties, uint32_t element) {
        const OptionalText object = column_ ? cursor_.text(*column_) : OptionalText();
        if (!object || *object == "null") return;
        const auto add = [&](std::string_view name, const std::optional<PropertyValue>& value) {
            if (!value) {
                leave_out("a value of property " + in_quotes(name),
                          "A property is text, a number or a boolean.");
            } else if (!properties.has_room_for(name)) {
                leave_out("property " + in_quotes(name),
                          "A graph has room for " + std::to_string(GivenProperties::kMostNames) + " names.");
            } else {
                properties.add(element, name, *value);
            }
        };
        if (!for_each_member(*object, numbers_, add))
            leave_out("the properties " + in_quotes(*object), "They must be a JSON object.");
    }

    void report_numbers() const { numbers_.report(notice); }

private:
    void leave_out(const std::string& what, const std::string& hint) {
        if (!std::exchange(told_, true)) notice("left out " + what + " of " + query_, hint);
    }

    const Cursor& cursor_;
    const char* query_;
    std::optional<int> column_;
    NumberReader numbers_;
    bool told_ = false;
};

// One of graph_from_sql()'s two queries.
class Listing {
public:
    Listing(const Arguments& arguments, const char* name, const char* columns)
        : cursor(std::string(bytes_from(arguments.datum(name)))),
          graph_column(cursor.find_column("graph_id")),
          properties(cursor, name),
          label_column_(cursor.find_column("label")),
          name_(name),
          columns_(columns) {}

    int column(const char* wanted) const {
        if (const std::optional<int> found = cursor.find_column(wanted)) return *found;
        throw Error(sqlstate::kUndefinedColumn,
                    std::string(name_) + " returns no column " + in_quotes(wanted),
                    std::string("Name its columns ") + columns_ + ", with AS if need be.");
    }
    // `ends` are the columns that say which node or edge a row is.
    void tell_of_unused_columns(std::initializer_list<int> ends) const {
        static OncePerStatement once;
        std::string names;
        for (int column = 0; column < cursor.column_count(); ++column) {
            if (column == graph_column || column == label_column_ || std::ranges::count(ends, column) > 0 ||
                column == cursor.find_column("properties"))
                continue;
            names += (names.empty() ? "" : ", ") + in_quotes(from_server_encoding(cursor.name(column)));
        }
        if (names.empty() || !once.spend()) return;
        notice(std::string(name_) + " returns columns that are ignored: " + names,
               std::string("It uses ") + columns_ + ", and a jsonb column named properties.");
    }
    OptionalText label() const { return label_column_ ? cursor.text(*label_column_) : OptionalText(); }
    OptionalText graph_id() const {
        return graph_column ? not_null(cursor.text(*graph_column), "graph_id") : OptionalText();
    }

    Cursor cursor;
    const std::optional<int> graph_column;
    PropertyColumn properties;

private:
    const std::optional<int> label_column_;
    const char* name_;
    const char* columns_;
};

class GraphSet {
public:
    GraphBuilder& operator[](OptionalText graph_id) {
        const uint32_t number = names_.intern(graph_id.value_or(""));
        if (number == builders_.size()) builders_.emplace_back();
        return builders_[number];
    }

    void keep_first_values() {
        bool differed = false;
        for (GraphBuilder& builder : builders_) differed |= builder.node_properties().keep_first_values();
        if (differed) notice("nodes_sql gives a node two values for one property, so the first is kept", {});
    }

    void emit(Rows& rows, bool named, bool directed) {
        std::vector<uint32_t> order(names_.size());
        std::iota(order.begin(), order.end(), 0);
        cancellable_sort(order, [&](uint32_t a, uint32_t b) { return names_[a] < names_[b]; });
        for (const uint32_t number : order) {
            rows.add({named ? names_[number] : OptionalText(), dumpable(builders_[number].build(directed))});
        }
    }

private:
    StringTable names_;
    std::deque<GraphBuilder> builders_;
};

// Returns whether the rows name their graphs.
bool read_nodes(const Arguments& arguments, GraphSet& graphs) {
    Listing nodes(arguments, "nodes_sql", "[graph_id,] id [, label]");
    const int id = nodes.column("id");
    nodes.tell_of_unused_columns({id});
    bool repeats = false;
    while (nodes.cursor.next()) {
        GraphBuilder& graph = graphs[nodes.graph_id()];
        const uint32_t known = graph.node_count();
        const Node node = graph.add_node(not_null(nodes.cursor.text(id), "a node's id"), nodes.label());
        nodes.properties.add_to(graph.node_properties(), node);
        repeats |= node < known;
    }
    nodes.properties.report_numbers();
    if (repeats) graphs.keep_first_values();
    return nodes.graph_column.has_value();
}

// Returns whether the rows name their graphs. `nodes_named` says that of nodes_sql. If there is no such
// query, the nodes are the ends of the edges.
bool read_edges(const Arguments& arguments, GraphSet& graphs, std::optional<bool> nodes_named) {
    Listing edges(arguments, "edges_sql", "[graph_id,] source, target [, label]");
    const int source = edges.column("source");
    const int target = edges.column("target");
    const bool named = nodes_named.value_or(edges.graph_column.has_value());
    if (edges.graph_column.has_value() != named) {
        throw Error(sqlstate::kUndefinedColumn,
                    std::string(named ? "edges_sql" : "nodes_sql") + " returns no column \"graph_id\"",
                    "Return graph_id from both queries, or from neither.");
    }
    edges.tell_of_unused_columns({source, target});
    while (edges.cursor.next()) {
        const OptionalText graph_id = edges.graph_id();
        GraphBuilder& graph = graphs[graph_id];
        if (!nodes_named) {
            graph.add_node(not_null(edges.cursor.text(source), "an edge's source"));
            graph.add_node(not_null(edges.cursor.text(target), "an edge's target"));
        }
        const uint32_t edge = add_declared_edge(graph, edges.cursor.text(source), edges.cursor.text(target),
                                                edges.label(), "nodes_sql", graph_id);
        edges.properties.add_to(graph.edge_properties(), edge);
    }
    edges.properties.report_numbers();
    return named;
}

}  // namespace

GM_FUNCTION(graph_build) {
    const Arguments arguments(fcinfo);
    if (arguments.is_null("node_ids") && arguments.is_null("sources")) PG_RETURN_NULL();
    const auto ids = list_argument(arguments, "node_ids");
    const auto labels = labels_argument(arguments, "node_labels", ids.size(), "node_ids");
    const auto sources = list_argument(arguments, "sources");
    const auto targets = list_argument(arguments, "targets");
    require_same_length(targets, "targets", sources.size(), "sources");
    const auto edge_labels = labels_argument(arguments, "edge_labels", sources.size(), "sources");

    GraphBuilder builder;
    for (size_t i = 0; i < ids.size(); ++i) builder.add_node(not_null(ids[i], "a node's id"), labels[i]);
    for (size_t i = 0; i < sources.size(); ++i) {
        add_declared_edge(builder, sources[i], targets[i], edge_labels[i], "node_ids");
    }
    return to_datum(dumpable(builder.build(arguments.boolean("directed"))));
}

GM_FUNCTION(graph_from_sql) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    GraphSet graphs;
    const bool directed = arguments.boolean("directed");
    std::optional<bool> named;
    if (!arguments.is_null("nodes_sql")) named = read_nodes(arguments, graphs);
    if (!arguments.is_null("edges_sql")) named = read_edges(arguments, graphs, named);
    graphs.emit(rows, named.value_or(false), directed);
    return rows.done();
}

}  // namespace gm::pg
