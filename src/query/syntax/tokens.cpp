#include "query/syntax/tokens.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm::pattern {
namespace {

constexpr const char* kSyntaxHint =
    "Write paths such as (a:C|N)-[:double]-(b {charge: 1}), (b)-[t WHERE t.amount > 9000]->(c). Put "
    "backticks around a name that has anything but letters, digits and _.";

}  // namespace

void require_short(size_t text_bytes) {
    if (text_bytes <= kMostTextBytes) return;
    throw Error(
        sqlstate::kLimitExceeded,
        "graphquery's text is longer than the limit of " + std::to_string(kMostTextBytes >> 20U) + " MB",
        "Split a long list of values over several queries.");
}

// A doubled backtick reads here as the end of one name and the start of the next, which comes to the same.
size_t end_of_quoted(std::string_view text, size_t opening) {
    const char quote = text[opening];
    for (size_t at = opening + 1; at < text.size(); ++at) {
        if (text[at] == quote) return at + 1;
        if (text[at] == '\\' && quote != '`') ++at;
    }
    return text.size();
}

Tokens::Tokens(std::string_view text, const Parameters& parameters)
    : Scanner(text, "graphquery", kSyntaxHint), text_(text), parameters_(parameters) {
    require_short(text.size());
}

bool Tokens::accept_symbol(std::string_view symbol) {
    if (at_end() || !rest().starts_with(symbol)) return false;
    seek(offset() + symbol.size());
    return true;
}

bool Tokens::accept_call(std::string_view function) {
    const size_t start = here();
    if (accept_word(function) && accept('(')) return true;
    seek(start);
    return false;
}

std::string Tokens::required_name(const char* expected) {
    std::optional<std::string> found = name();
    if (!found) fail(expected);
    return std::move(*found);
}

char Tokens::skip_to_closing() {
    size_t at = offset();
    for (size_t open = 0; at < text_.size();) {
        const char c = text_[at];
        if ((c == ')' || c == ']' || c == '}') && open-- == 0) break;
        if (c == '(' || c == '[' || c == '{') ++open;
        at = c == '"' || c == '\'' || c == '`' ? end_of_quoted(text_, at) : at + 1;
    }
    seek(at);
    return peek();
}

// Values

const Parameters::mapped_type& Tokens::parameter() {
    const size_t start = here();
    expect('$');
    const std::string called = required_name("a parameter's name");
    const auto found = parameters_.find(called);
    if (found != parameters_.end()) return found->second;
    throw Error(
        sqlstate::kUndefinedParameter,
        "parameter " + in_quotes("$" + called) + " of graphquery " + position(start) + " has no value",
        "Give the values with graphquery(text, parameters), as in graphquery('(a {x: $x})', "
        R"('{"x": 1}').)");
}

// A parameter can be used many times, so the size of the text alone does not bound the tree.
const Literal& Tokens::counted(const Literal& value) {
    value_bytes_ += 2 + value.value().text().size();
    require_short(value_bytes_);
    return value;
}

std::optional<Literal> Tokens::optional_constant() {
    if (peek() != '$') return literal();
    const size_t start = here();
    const auto* value = std::get_if<Literal>(&parameter());
    if (value == nullptr) bad_parameter(start, "a list can only follow IN");
    return counted(*value);
}

Literal Tokens::required_constant() {
    std::optional<Literal> value = optional_constant();
    if (!value) fail("a value: text in quotes, a number, true, false, null or a $parameter");
    return std::move(*value);
}

std::vector<Literal> Tokens::constant_list() {
    std::vector<Literal> values;
    if (peek() == '$') {
        const size_t start = here();
        const auto* list = std::get_if<std::vector<Literal>>(&parameter());
        if (list == nullptr) bad_parameter(start, "IN needs a list");
        for (const Literal& value : *list) values.push_back(counted(value));
        return values;
    }
    expect('[');
    if (accept(']')) return values;
    do {
        values.push_back(required_constant());
    } while (accept(','));
    expect(']');
    return values;
}

std::vector<Literal> Tokens::label_parameter() {
    const size_t start = here();
    const bool is_list = std::holds_alternative<std::vector<Literal>>(parameter());
    seek(start);
    std::vector<Literal> labels = is_list ? constant_list() : std::vector{required_constant()};
    for (const Literal& label : labels) {
        if (!label.value().is_text()) bad_parameter(start, "a label must be text");
    }
    return labels;
}

// Limits and errors

void Tokens::count_part() {
    if (++parts_ <= kMostParts) return;
    throw Error(sqlstate::kLimitExceeded,
                "graphquery has more than " + std::to_string(kMostParts) + " nodes, edges and tests",
                "Use IN for a long list of values, or a graph for a large query without conditions.");
}

Tokens::Nested::Nested(Tokens& tokens) : depth_(tokens.depth_) {
    if (++depth_ <= kMostNesting) return;
    throw Error(sqlstate::kLimitExceeded, "graphquery is nested more than " + std::to_string(kMostNesting) +
                                              " deep " + tokens.position(tokens.offset()));
}

std::string Tokens::position(size_t at) const {
    const auto starts_character = [](char c) { return (static_cast<uint8_t>(c) & 0xC0U) != 0x80; };
    return "at position " + std::to_string(1 + std::ranges::count_if(text_.substr(0, at), starts_character));
}

void Tokens::invalid(size_t start, const std::string& why) const {
    throw Error(sqlstate::kBadText, prefix(start) + why);
}

void Tokens::unsupported(size_t start, const std::string& what, const char* hint) const {
    throw Error(sqlstate::kUnsupported, what + " is not supported in a graphquery, " + position(start), hint);
}

void Tokens::bad_parameter(size_t start, const std::string& why) const {
    throw Error(sqlstate::kInvalidParameter,
                "parameter of graphquery " + position(start) + " has the wrong type: " + why);
}

void Tokens::fail_after_pattern(const std::string& expected) {
    const size_t start = here();
    for (const char* clause : {"return", "with", "optional", "unwind", "order", "limit", "skip", "union",
                               "call", "create", "merge", "set", "delete", "detach", "remove"}) {
        if (accept_word(clause))
            unsupported(start, "the clause " + in_quotes(text_.substr(start, offset() - start)),
                        "A graphquery is one pattern. Do the rest in SQL.");
    }
    if (accept_word("match")) unsupported(start, "a second MATCH", "Join the paths with commas.");
    fail(expected);
}

}  // namespace gm::pattern
