// GML: "key value" pairs, where a value may be a list of such pairs in square brackets.
#include "formats/networks/attributed.hpp"
#include "formats/networks/entities.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/tree.hpp"

namespace gm::formats {
namespace {

using Kind = Tree::Kind;
using Value = Tree::Value;

// Where "graph [" first stands outside quotes and comments, or npos. Whatever is above it is a header.
size_t start_of_graph(std::string_view text) {
    constexpr size_t kLongestHeader = 64 * 1024;
    const std::string_view head = text.substr(0, kLongestHeader);
    bool quoted = false;
    bool comment = false;
    for (size_t at = 0; at < head.size(); ++at) {
        comment = head[at] != '\n' && (comment || (head[at] == '#' && !quoted));
        quoted = head[at] != '\n' && quoted != (head[at] == '"');
        if (quoted || comment || (at > 0 && !is_space(head[at - 1]))) continue;
        if (equal_ignoring_case(head.substr(at, 5), "graph") &&
            trim_start(head.substr(at + 5)).starts_with('['))
            return at;
    }
    return std::string_view::npos;
}

class Parser {
public:
    Parser(std::string_view text, Tree& tree) : rest_(text), tree_(tree) {}

    void run() {
        for (std::string_view key; !(key = next_token()).empty();) {
            if (key == "]") {
                if (tree_.depth() == 0) fail(key, "\"]\" closes nothing");
                tree_.close(key);
            } else {
                if (!is_letter(key[0]) && key[0] != '_') fail(key, "expected a key, found " + in_quotes(key));
                add(key, next_token());
            }
        }
        if (tree_.depth() == 0) return;
        throw Malformed(tree_.line_of(rest_),
                        "the file ends without the \"]\" that closes the \"[\" of line " +
                            std::to_string(tree_.line_of_open_value()),
                        "Check that the file is whole.");
    }

private:
    void add(std::string_view key, std::string_view value) {
        if (value.empty() || value == "]") fail(key, "key " + in_quotes(key) + " has no value");
        if (value == "[") return tree_.open(key, Kind::Object, value);
        if (value[0] == '"') return tree_.add(key, Kind::String, value.substr(1, value.size() - 2));
        tree_.add(key, Kind::Word, value);
    }

    // Empty at the end.
    std::string_view next_token() {
        while ((rest_ = trim_start(rest_)).starts_with('#')) {
            rest_.remove_prefix(std::min(find_in_large(rest_, "\n"), rest_.size()));
        }
        const std::string_view window = rest_.substr(0, kMaxPieceBytes);
        size_t length = std::min<size_t>(1, window.size());
        if (window.starts_with('"')) {
            length = window.find('"', 1) + 1;
            if (length == 0 && window.size() == rest_.size()) fail(rest_, "a quote is never closed");
            if (length == 0) piece_too_long(tree_.line_of(rest_), "a string");
        } else if (!window.starts_with('[') && !window.starts_with(']')) {
            const auto ends_word = [](char c) { return is_space(c) || c == '[' || c == ']' || c == '"'; };
            length = std::find_if(window.begin(), window.end(), ends_word) - window.begin();
            if (length == kMaxPieceBytes) piece_too_long(tree_.line_of(rest_), "a word");
        }
        rest_.remove_prefix(length);
        return window.substr(0, length);
    }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        throw Malformed(tree_.line_of(at), cause);
    }

    std::string_view rest_;
    Tree& tree_;
};

// yEd writes an empty string where there is no label.
void offer_attributes(Value element, Attributes& attributes) {
    LabelChoice& labels = attributes.labels;
    std::string text;
    element.for_each([&](Value member) {
        const bool structural = element.has_key("node")
                                    ? member.has_key("id")
                                    : member.has_key("source") || member.has_key("target");
        if (attributes.keeps_properties() && !structural)
            attributes.offer_property(member.key(), [&] { return attributes.value_of(member, text); });
        if (member.is_scalar()) {
            labels.offer(member.key(), [&] { return unless_empty(text = member.text()); });
        } else if (const auto drawn = member.has_key("LabelGraphics") ? member.find("text") : std::nullopt) {
            labels.offer(kDrawnLabel, [&] { return unless_empty(text = drawn->text()); });
        }
    });
}

void read_graph(Reading& reading, Value list) {
    AttributedGraph graph(reading);
    list.for_each([&](Value item) {
        if (item.has_key("node")) {
            offer_attributes(item, graph.add_node(item.require("id", "a node").text(), item.offset()));
        } else if (item.has_key("edge")) {
            const std::string source = item.require("source", "an edge").text();
            offer_attributes(item,
                             graph.add_edge(source, item.require("target", "an edge").text(), item.offset()));
        }
    });
    std::optional<Value> name = list.find("name");
    if (!name) name = list.find("label");
    const std::optional<Value> directed = list.find("directed");
    add_fields(reading, list);
    graph.emit(name && name->is_scalar() ? name->text() : "", directed && directed->flag());
}

}  // namespace

bool is_gml(std::string_view text) {
    const size_t start = start_of_graph(text);
    if (start == std::string_view::npos) return false;
    // "graph [" may also set attributes in DOT, or be part of a title.
    if (text.substr(0, start).find('{') != std::string_view::npos) return false;
    std::string_view inside = text.substr(start, 1024);
    take_until(inside, '[');
    const std::string_view key = take_word(inside);
    return key == "]" || key.find(']') == std::string_view::npos;
}

void read_gml(Reading& reading) {
    const size_t start = start_of_graph(reading.text);
    if (start == std::string_view::npos) throw Malformed(1, "there is no \"graph [\"");
    Tree tree(reading.text, without_entities);
    Parser(reading.text.substr(start), tree).run();
    tree.root().for_each([&](Value value) {
        if (value.has_key("node") || value.has_key("edge"))
            value.fail("this " + value.key() + " is outside the graph");
        if (value.has_key("graph") && !value.is_scalar()) read_graph(reading, value);
    });
}

}  // namespace gm::formats
