// JSON: one graph, an array of graphs, or a graph a line. Each is in node-link form or in Cytoscape's.
// An array may also be one graph in CX.
#include "formats/networks/json.hpp"

#include <charconv>

#include "formats/readers.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

using Kind = Tree::Kind;

// The lexer has checked that four hexadecimal digits follow each \u.
uint32_t take_code_unit(std::string_view& text) {
    const std::string_view digits = text.substr(0, 4);
    uint32_t unit = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), unit, 16);
    text.remove_prefix(digits.size());
    return unit;
}

uint32_t take_code_point(std::string_view& text) {
    const uint32_t unit = take_code_unit(text);
    if (unit >> 10U != 0xD800 >> 10U || !text.starts_with("\\u")) return unit;
    text.remove_prefix(2);
    const uint32_t low = take_code_unit(text);
    return low >> 10U == 0xDC00 >> 10U ? 0x10000 + ((unit & 0x3FFU) << 10U | (low & 0x3FFU)) : unit;
}

std::string unescaped(std::string_view text) {
    constexpr std::string_view kLetters = "bfnrt";
    constexpr std::string_view kControls = "\b\f\n\r\t";
    std::string out(take_until(text, '\\'));
    while (!text.empty()) {
        const char letter = text[0];
        text.remove_prefix(1);
        if (letter == 'u') {
            append_utf8(out, take_code_point(text));
        } else {
            const size_t control = kLetters.find(letter);
            out += control != std::string_view::npos ? kControls[control] : letter;
        }
        out += take_until(text, '\\');
    }
    return out;
}

// The recursion ends at kMaxNesting, where the tree raises an error.
class JsonParser {
public:
    JsonParser(std::string_view text, JsonLexer& lexer, Tree& tree)
        : text_(text), lexer_(lexer), tree_(tree) {}

    void run() {
        lexer_.start(text_);
        for (advance(); !token_.empty();) value({});
    }

private:
    void advance() {
        poll_cancel();
        const size_t horizon = std::min(text_.size(), offset_ + kMaxPieceBytes);
        const JsonLexer::Token token = lexer_.next(horizon);
        token_ = token.text;
        const size_t end = token_.data() + token_.size() - text_.data();
        if (end == horizon && horizon < text_.size()) piece_too_long(line_at(text_, offset_), "a value");
        offset_ = end;
        // Python writes these for numbers that JSON does not have.
        if (!token.valid && token_ != "NaN" && token_ != "Infinity" && token_ != "-Infinity") {
            throw Malformed(tree_.line_of(token_), "invalid token " + in_quotes(token_));
        }
    }

    void value(std::string_view key) {
        if (token_ == "{") return container(key, Kind::Object, "}");
        if (token_ == "[") return container(key, Kind::Array, "]");
        if (token_.empty() || token_ == "}" || token_ == "]" || token_ == "," || token_ == ":")
            unexpected("a value");
        if (token_[0] == '"') return tree_.add(key, Kind::String, take_string());
        tree_.add(key, Kind::Word, token_);
        advance();
    }

    void container(std::string_view key, Kind kind, std::string_view closer) {
        tree_.open(key, kind, token_);
        advance();
        for (bool first = true; token_ != closer; first = false) {
            if (!first && token_ != ",") unexpected("\",\" or " + in_quotes(closer));
            if (!first) advance();
            value(kind == Kind::Object ? take_key() : std::string_view());
        }
        tree_.close(token_);
        advance();
    }

    std::string_view take_key() {
        if (!token_.starts_with('"')) unexpected("a key in quotes");
        const std::string_view key = take_string();
        if (token_ != ":") unexpected("\":\"");
        advance();
        return key;
    }

    std::string_view take_string() {
        const std::string_view inside = token_.substr(1, token_.size() - 2);
        advance();
        return inside;
    }

    [[noreturn]] void unexpected(const std::string& expected) const {
        const size_t line = tree_.line_of(token_);
        if (token_.empty()) throw Malformed(line, "the file ends too soon", "Check that the file is whole.");
        throw Malformed(line, "expected " + expected + ", found " + in_quotes(token_));
    }

    const std::string_view text_;
    JsonLexer& lexer_;
    Tree& tree_;
    std::string_view token_;
    size_t offset_ = 0;  // of the end of the token
};

void read_document(Reading& reading, Json document) {
    if (document.find("elements")) return read_cytoscape(reading, document);
    if (document.find("nodes")) return read_node_link(reading, document);
    document.fail(R"(the value has neither "nodes" nor "elements")", "Export node-link or Cytoscape JSON.");
}

}  // namespace

std::string id_text(Json value) {
    return value.kind() == Kind::Word ? number_as_id(value.text()) : value.text();
}

void offer_members(Json object, Attributes& attributes, std::initializer_list<std::string_view> structural) {
    LabelChoice& labels = attributes.labels;
    std::string text;
    const auto offer_property = [&](Json member) {
        // Neo4j nests the properties so, and so do we where a name would clash.
        if (member.has_key("properties") && member.kind() == Kind::Object) {
            member.for_each([&](Json inner) {
                attributes.offer_property_only(inner.key(), attributes.value_of(inner, text));
            });
        } else if (const std::string name = member.key(); !is_one_of(name, structural)) {
            attributes.offer_property(name, [&] { return attributes.value_of(member, text); });
        }
    };
    object.for_each([&](Json member) {
        if (attributes.keeps_properties()) offer_property(member);
        if (member.is_null()) return labels.declare(member.key());
        if (member.kind() == Kind::Word && member.raw() == "NaN") return;  // a gap in a table of pandas
        labels.offer(member.key(), [&] { return OptionalText(text = member.text()); });
    });
}

void for_each_object(Json array, const std::function<void(Json)>& visit) {
    if (array.kind() != Kind::Array) array.fail(in_quotes(array.key()) + " must be an array");
    array.for_each([&](Json element) {
        if (element.kind() != Kind::Object)
            element.fail("expected an object, found " + in_quotes(element.raw()));
        visit(element);
    });
}

bool is_json(std::string_view text) {
    text = trim_start(text);
    if (text.starts_with('[')) text = trim_start(text.substr(1));
    if (!text.starts_with('{')) return false;
    text = trim_start(text.substr(1));
    return text.empty() || std::string_view("\"'}").find(text[0]) != std::string_view::npos;
}

void read_json(Reading& reading) {
    if (reading.json() == nullptr)
        throw Error(sqlstate::kUnsupported, "JSON can only be read inside the server");
    Tree tree(reading.text, unescaped);
    JsonParser(reading.text, *reading.json(), tree).run();
    tree.root().for_each([&](Json value) {
        if (value.kind() != Kind::Array) return read_document(reading, value);
        if (is_cx(value)) return read_cx(reading, value);
        for_each_object(value, [&](Json document) { read_document(reading, document); });
    });
}

}  // namespace gm::formats
