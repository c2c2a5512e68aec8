#include "graph/text.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"
#include "graph/properties.hpp"
#include "graph/scanner.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

constexpr const char* kSyntaxHint =
    "Write paths such as (a:C)--(b:O), (b)-[:double]->(c:N). Put backticks around an id or label "
    "that has anything but letters, digits and _.";

class Parser {
public:
    // Anonymous nodes get the ids _1, _2 and so on, skipping those in `named`.
    Parser(std::string_view text, const StringTable* named)
        : in_(text, "graph", kSyntaxHint), named_(named) {}

    void run() {
        if (in_.at_end()) return;
        do {
            path();
        } while (in_.accept(','));
        if (!in_.at_end()) in_.fail("\",\", an edge or the end");
    }

    Graph graph() const {
        return as_syntax_error([&] { return builder_.build(directed_); },
                               [] { return std::string("invalid input syntax for type graph: "); });
    }
    const NumberReader& numbers() const { return in_.numbers(); }
    bool met_anonymous_node() const { return met_anonymous_; }
    const StringTable& ids() const { return builder_.id_table(); }

private:
    struct Element {
        std::optional<std::string> name, label;
        std::vector<std::pair<std::string, Literal>> properties;
    };

    template <class Work, class Prefix>
    static std::invoke_result_t<Work> as_syntax_error(Work work, Prefix prefix) {
        try {
            return work();
        } catch (const Error& error) {
            if (std::string_view(error.code) != sqlstate::kInvalidParameter) throw;
            throw Error(sqlstate::kBadText, prefix() + error.message, error.hint);
        }
    }

    void path() {
        Node from = node();
        while (in_.peek() == '-' || in_.peek() == '<') {
            const bool backward = in_.accept('<');
            in_.expect('-');
            // Cypher lets an edge have a variable, which means nothing here.
            const Element edge = in_.accept('[') ? element(']') : Element();
            in_.expect('-');
            const bool forward = in_.accept('>');
            const Node to = node();
            directed_ = directed_ || backward || forward;
            if (from != kNoNode && to != kNoNode) {
                const uint32_t number =
                    backward == forward
                        ? builder_.add_two_way_edge(from, to, edge.label)
                        : builder_.add_edge(forward ? from : to, forward ? to : from, edge.label);
                for (const auto& [name, literal] : edge.properties)
                    builder_.set_edge_property(number, name, literal.value());
            }
            from = to;
        }
    }

    Node node() {
        in_.expect('(');
        const size_t start = in_.offset();
        Element given = element(')');
        if (!given.name) {
            met_anonymous_ = true;
            if (named_ == nullptr) return kNoNode;
            do {
                given.name = "_" + std::to_string(++generated_);
            } while (named_->find(*given.name) != StringTable::kAbsent);
        }
        const Node node = as_syntax_error([&] { return builder_.add_node(*given.name, given.label); },
                                          [&] { return in_.prefix(start); });
        for (const auto& [name, literal] : given.properties)
            builder_.set_node_property(node, name, literal.value());
        return node;
    }

    Element element(char closing) {
        Element read{in_.name(), {}, {}};
        if (in_.accept(':')) {
            read.label = in_.name();
            if (!read.label) in_.fail("a label");
        }
        if (in_.peek() == '{') read.properties = in_.literal_map();
        in_.expect(closing);
        return read;
    }

    Scanner in_;
    const StringTable* named_;
    GraphBuilder builder_;
    bool directed_ = false;
    bool met_anonymous_ = false;
    uint32_t generated_ = 0;
};

[[noreturn]] void text_too_long(size_t most_bytes, const char* hint) {
    const size_t megabytes = (most_bytes + (1U << 19U)) >> 20U;
    throw Error(sqlstate::kLimitExceeded,
                "graph's text is longer than the limit of " + std::to_string(megabytes) + " MB", hint,
                "The text repeats a node's id and an edge's label for each edge.");
}

// The two places that a Printer can print to.
struct PrintedText {
    void operator+=(std::string_view more) {
        if (text.size() + more.size() > stored::kMaxBytes)
            text_too_long(stored::kMaxBytes, "Take it apart with graph_nodes() and graph_edges().");
        text += more;
    }

    std::string text;
};

struct DumpedLength {
    static bool may_double(char c) {
        return c == '\\' || c == '\'' || c == '"' || static_cast<int8_t>(c) < ' ';
    }

    void operator+=(std::string_view more) {
        bytes += more.size() + std::ranges::count_if(more, may_double);
        if (bytes > most_bytes)
            text_too_long(most_bytes,
                          "It could not be dumped. Use shorter ids and labels, or split the graph.");
    }

    size_t most_bytes;
    size_t bytes = 0;
};

// No less than what the properties add to the DumpedLength. A byte may be escaped, and then doubled.
double map_length_bound(const Columns& columns) {
    constexpr double kNumberAndPunctuation = 40;
    double bound = 0;
    for (const Column& column : columns) {
        size_t text = 0;
        // Texts have the last codes.
        for (uint32_t code = column.code_count() - 1; column.decode(code).is_text(); --code) {
            poll_cancel();
            text = std::max(text, column.decode(code).text().size());
        }
        bound += (4.0 * static_cast<double>(column.name().size() + text) + kNumberAndPunctuation) *
                 column.stored_count();
    }
    return bound;
}

// No less than the DumpedLength, and far quicker to find: as if every edge were a path of its own, and every
// name as long as the longest of its kind.
double dumped_length_bound(const Graph& graph) {
    constexpr double kPunctuation = 20;
    size_t id = 0, label = 0, edge_label = 0;
    Graph::Digits digits;
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        id = std::max(id, graph.id(node, digits).size());
        label = std::max(label, graph.label_text(graph.label(node)).size());
    }
    for (Label each = 1; each < graph.edge_label_count(); ++each)
        edge_label = std::max(edge_label, graph.edge_label_text(each).size());
    const Properties properties(graph);
    return map_length_bound(properties.node_columns()) + map_length_bound(properties.edge_columns()) +
           graph.node_count() * (2.0 * static_cast<double>(id + label) + kPunctuation) +
           properties.edge_count() * (2.0 * static_cast<double>(2 * id + edge_label) + kPunctuation);
}

// Prints the edges as walks, each going on for as long as its last node has an edge left.
template <class Output>
class Printer {
public:
    Printer(const Graph& graph, Output& out)
        : graph_(graph),
          out_(out),
          properties_(graph),
          edges_(properties_.edges_by_id()),
          edge_printed_(edges_.size()),
          node_printed_(graph.node_count()),
          next_end_(graph.node_count(), kNone),
          end_after_(edges_.size() * 2, kNone) {
        // End 2e is edge e at its source, and 2e + 1 at its target. An arc is only walked forwards.
        for (size_t end = end_after_.size(); end-- > 0;) {
            poll_cancel();
            if (graph.directed() && end % 2 == 1) continue;
            const Node node = end % 2 == 0 ? edges_[end / 2].source : edges_[end / 2].target;
            end_after_[end] = next_end_[node];
            next_end_[node] = end;
        }
    }

    void run() {
        for (const Node start : graph_.nodes_by_id()) {
            if (graph_.is_isolated(start)) walk_from(start);
            while (has_edge_left(start)) walk_from(start);
        }
    }

private:
    static constexpr uint32_t kNone = UINT32_MAX;

    bool has_edge_left(Node node) {
        uint32_t& end = next_end_[node];
        while (end != kNone && edge_printed_[end / 2]) end = end_after_[end];
        return end != kNone;
    }

    void walk_from(Node node) {
        if (std::exchange(started_, true)) out_ += ", ";
        print_node(node);
        while (has_edge_left(node)) {
            const NumberedEdge& edge = edges_[next_end_[node] / 2];
            edge_printed_[next_end_[node] / 2] = true;
            out_ += "-";
            const bool has_map = has_any(properties_.edge_columns(), edge.number);
            if (edge.label != kNoLabel || has_map) {
                out_ += "[";
                if (edge.label != kNoLabel) {
                    out_ += ":";
                    print_name(graph_.edge_label_text(edge.label));
                }
                print_map(properties_.edge_columns(), edge.number, edge.label != kNoLabel ? " {" : "{");
                out_ += "]";
            }
            out_ += graph_.directed() ? "->" : "-";
            node = edge.source == node ? edge.target : edge.source;
            print_node(node);
        }
    }

    void print_node(Node node) {
        poll_cancel();
        out_ += "(";
        Graph::Digits digits;
        print_name(graph_.id(node, digits));
        if (!node_printed_[node] && graph_.label(node) != kNoLabel) {
            out_ += ":";
            print_name(graph_.label_text(graph_.label(node)));
        }
        if (!node_printed_[node]) print_map(properties_.node_columns(), node, " {");
        node_printed_[node] = true;
        out_ += ")";
    }

    static bool has_any(const Columns& columns, uint32_t element) {
        bool found = false;
        columns.for_each_value(element, [&](const Column&, const PropertyValue&) { found = true; });
        return found;
    }

    void print_map(const Columns& columns, uint32_t element, const char* opening) {
        bool opened = false;
        columns.for_each_value(element, [&](const Column& column, const PropertyValue& value) {
            out_ += std::exchange(opened, true) ? ", " : opening;
            print_name(column.name());
            out_ += ": ";
            out_ += literal_text(value);
        });
        if (opened) out_ += "}";
    }

    void print_name(std::string_view name) { out_ += name_text(name); }

    const Graph& graph_;
    Output& out_;
    const Properties properties_;
    const std::vector<NumberedEdge> edges_;
    std::vector<bool> edge_printed_, node_printed_;
    std::vector<uint32_t> next_end_, end_after_;
    bool started_ = false;
};

}  // namespace

Graph parse_graph(std::string_view text) {
    return parse_graph_with_notices(text, [](std::string_view, std::string_view) {});
}

Graph parse_graph_with_notices(std::string_view text, const NumberReader::Report& notify) {
    Parser first(text, nullptr);
    first.run();
    first.numbers().report(notify);
    if (!first.met_anonymous_node()) return first.graph();

    // A generated id must differ from every id in the text, later ones too, so it takes a second pass.
    Parser second(text, &first.ids());
    second.run();
    return second.graph();
}

std::string print_graph(const Graph& graph) {
    PrintedText out;
    Printer(graph, out).run();
    return std::move(out.text);
}

void require_short_text(const Graph& graph, size_t most_bytes) {
    if (dumped_length_bound(graph) <= static_cast<double>(most_bytes)) return;
    DumpedLength length{most_bytes};
    Printer(graph, length).run();
}

}  // namespace gm
