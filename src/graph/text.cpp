#include "graph/text.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

// Bytes past ASCII belong to letters of other scripts.
bool is_name_byte(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           static_cast<uint8_t>(c) >= 0x80;
}

class Parser {
public:
    // Anonymous nodes get the ids _1, _2 and so on, skipping those in `named`.
    Parser(std::string_view text, const StringTable* named) : text_(text), named_(named) {}

    void run() {
        if (at_end()) return;
        do {
            path();
        } while (accept(','));
        if (!at_end()) fail("\",\", an edge or the end");
    }

    Graph graph() const { return builder_.build(directed_); }
    bool met_anonymous_node() const { return met_anonymous_; }
    const StringTable& ids() const { return builder_.id_table(); }

private:
    void path() {
        Node from = node();
        while (!at_end() && (text_[at_] == '-' || text_[at_] == '<')) {
            const bool backward = accept('<');
            expect('-');
            const std::optional<std::string> label = edge_label();
            expect('-');
            const bool forward = accept('>');
            const Node to = node();
            directed_ = directed_ || backward || forward;
            if (from != kNoNode && to != kNoNode) {
                if (backward == forward) {
                    builder_.add_two_way_edge(from, to, label);
                } else {
                    builder_.add_edge(forward ? from : to, forward ? to : from, label);
                }
            }
            from = to;
        }
    }

    std::optional<std::string> edge_label() {
        if (!accept('[')) return std::nullopt;
        name();  // Cypher lets an edge have a variable, which means nothing here
        std::optional<std::string> label = optional_label();
        expect(']');
        return label;
    }

    Node node() {
        expect('(');
        const size_t start = at_;
        std::optional<std::string> id = name();
        const std::optional<std::string> label = optional_label();
        expect(')');
        if (!id) {
            met_anonymous_ = true;
            if (named_ == nullptr) return kNoNode;
            do {
                id = "_" + std::to_string(++generated_);
            } while (named_->find(*id) != StringTable::kAbsent);
        }
        try {
            return builder_.add_node(*id, label);
        } catch (const Error& error) {
            if (std::string_view(error.code) != sqlstate::kInvalidParameter) throw;
            throw Error(sqlstate::kBadText, prefix(start) + error.message, error.hint);
        }
    }

    std::optional<std::string> optional_label() {
        if (!accept(':')) return std::nullopt;
        std::optional<std::string> label = name();
        if (!label) fail("a label");
        return label;
    }

    std::optional<std::string> name() {
        if (accept('`')) return rest_of_quoted_name();
        const size_t start = at_;
        while (at_ < text_.size() && is_name_byte(text_[at_])) ++at_;
        if (at_ == start) return std::nullopt;
        return std::string(text_.substr(start, at_ - start));
    }

    std::string rest_of_quoted_name() {
        const size_t opening = at_ - 1;
        for (std::string name;; name += text_[at_++]) {
            poll_cancel();
            const size_t closing = text_.find('`', at_);
            if (closing == std::string_view::npos) {
                throw Error(sqlstate::kBadText, prefix(opening) + "the backtick is never closed",
                            "End the name with a backtick, and double any backtick inside it.");
            }
            name += text_.substr(at_, closing - at_);
            at_ = closing + 1;
            if (at_ == text_.size() || text_[at_] != '`') return name;
        }
    }

    bool at_end() {
        poll_cancel();
        while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] >= '\t' && text_[at_] <= '\r'))) ++at_;
        return at_ == text_.size();
    }

    bool accept(char c) {
        if (at_end() || text_[at_] != c) return false;
        ++at_;
        return true;
    }

    void expect(char c) {
        if (!accept(c)) fail(std::string("\"") + c + "\"");
    }

    std::string prefix(size_t offset) const {
        const auto starts_character = [](char c) { return (static_cast<uint8_t>(c) & 0xC0U) != 0x80; };
        const auto position = 1 + std::count_if(text_.begin(), text_.begin() + offset, starts_character);
        return "invalid input syntax for type graph at position " + std::to_string(position) + ": ";
    }

    [[noreturn]] void fail(const std::string& expected) const {
        const std::string found = at_ == text_.size() ? "the end" : in_quotes(text_.substr(at_));
        throw Error(
            sqlstate::kBadText, prefix(at_) + "expected " + expected + ", found " + found,
            "Write paths such as (a:C)--(b:O), (b)-[:double]->(c:N). Put backticks around an id or label "
            "that has anything but letters, digits and _.");
    }

    std::string_view text_;
    const StringTable* named_;
    size_t at_ = 0;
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
    return graph.node_count() * (2.0 * static_cast<double>(id + label) + kPunctuation) +
           graph.edge_count() * (2.0 * static_cast<double>(2 * id + edge_label) + kPunctuation);
}

// Prints the edges as walks, each going on for as long as its last node has an edge left.
template <class Output>
class Printer {
public:
    Printer(const Graph& graph, Output& out)
        : graph_(graph),
          out_(out),
          edges_(graph.edges_by_id()),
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
            const Edge& edge = edges_[next_end_[node] / 2];
            edge_printed_[next_end_[node] / 2] = true;
            out_ += "-";
            if (edge.label != kNoLabel) {
                out_ += "[:";
                print_name(graph_.edge_label_text(edge.label));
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
        node_printed_[node] = true;
        out_ += ")";
    }

    void print_name(std::string_view name) {
        if (!name.empty() && std::all_of(name.begin(), name.end(), is_name_byte)) {
            out_ += name;
            return;
        }
        out_ += "`";
        for (size_t at; (at = name.find('`')) != std::string_view::npos; name.remove_prefix(at + 1)) {
            out_ += name.substr(0, at);
            out_ += "``";
        }
        out_ += name;
        out_ += "`";
    }

    const Graph& graph_;
    Output& out_;
    const std::vector<Edge> edges_;
    std::vector<bool> edge_printed_, node_printed_;
    std::vector<uint32_t> next_end_, end_after_;
    bool started_ = false;
};

}  // namespace

Graph parse_graph(std::string_view text) {
    Parser first(text, nullptr);
    first.run();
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
