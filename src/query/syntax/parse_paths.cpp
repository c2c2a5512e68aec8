// A condition may speak of a node that is written further on. So the paths are read first, and what stands
// within their brackets is skipped until all the variables are known.
#include <charconv>
#include <utility>

#include "query/syntax/parser.hpp"

namespace gm::pattern {
namespace {

class PathReader {
public:
    PathReader(Tokens& in, Scope& scope) : in_(in), scope_(scope) {
        // Elements are large, and moving them as the lists grow would be much of a short pattern's time.
        constexpr size_t kUsualElements = 6;
        scope.pattern.nodes.reserve(kUsualElements);
        scope.pattern.edges.reserve(kUsualElements);
        skipped_.reserve(kUsualElements);
    }

    void path() {
        if (in_.peek() != '(') refuse_start();
        for (uint32_t from = node(); in_.peek() == '-' || in_.peek() == '<';) {
            in_.count_part();
            const bool backward = in_.accept('<');
            in_.expect('-');
            const uint32_t edge = scope_.pattern.edges.size();
            scope_.pattern.add_edge(from, from);
            if (in_.accept('[')) edge_in_brackets(edge);
            in_.expect('-');
            const bool forward = in_.accept('>');
            if (in_.peek() == '{' || in_.peek() == '*' || in_.peek() == '+') refuse_repetition();
            from = node();
            scope_.pattern.edges[edge].to = from;
            if (backward != forward)
                scope_.pattern.edges[edge].direction = forward ? Direction::Out : Direction::In;
        }
    }

    void read_skipped() {
        const size_t end = in_.offset();
        for (const auto& [element, offset] : skipped_) {
            in_.seek(offset);
            details(element);
        }
        in_.seek(end);
    }

private:
    [[noreturn]] void refuse_start() {
        const size_t start = in_.here();
        if (in_.name() && in_.peek() == '=') in_.unsupported(start, "a path variable");
        in_.seek(start);
        if (in_.accept_word("shortestpath") || in_.accept_word("allshortestpaths"))
            in_.unsupported(start, "a shortest path");
        in_.fail_after_pattern("\"(\"");
    }

    [[noreturn]] void refuse_repetition() {
        in_.unsupported(in_.here(), "a path of variable length in this form",
                        "Put the length within the edge's brackets, as in (a)-[:binds*1..3]->(b).");
    }

    uint32_t node() {
        in_.expect('(');
        if (in_.peek() == '(') refuse_repetition();
        const size_t start = in_.here();
        std::string variable = optional_variable();
        const std::optional<Element> known = variable.empty() ? std::nullopt : scope_.find(variable);
        if (known && known->kind == Element::Kind::Edge)
            in_.invalid(start, in_quotes(variable) + " is already an edge");
        Element element = Element::node(scope_.pattern.nodes.size());
        if (known && known->outwards == 0) {
            element = *known;
        } else {
            in_.count_part();
            if (known)
                scope_.anchors.push_back(
                    {element.number,
                     {known->kind, static_cast<uint8_t>(known->outwards - 1), known->number}});
            if (!variable.empty()) scope_.declare(variable, element);
            scope_.pattern.add_node(std::move(variable));
        }
        skip_details(element);
        return element.number;
    }

    void edge_in_brackets(uint32_t number) {
        const size_t start = in_.here();
        const Element element = Element::edge(number);
        if (std::string variable = optional_variable(); !variable.empty()) {
            const std::optional<Element> known = scope_.find(variable);
            if (known && known->outwards > 0 && known->kind == Element::Kind::Edge) {
                in_.unsupported(start, "an EXISTS that shares an edge with the pattern around it",
                                "Give it another name. A condition within the EXISTS may speak of both.");
            }
            if (known)
                in_.invalid(start,
                            in_quotes(variable) + " is already in use, and an edge needs a name of its own");
            scope_.declare(variable, element);
            scope_.pattern.edges[number].name = std::move(variable);
        }
        if (in_.peek() == ':') scope_.add_own(element, read_labels(in_, {}));
        if (in_.peek() == '*') scope_.pattern.edges[number].length = length();
        skip_details(element);
    }

    // A graph may have a node called "where".
    std::string optional_variable() {
        const size_t start = in_.here();
        const bool is_keyword =
            in_.accept_word("where") && std::string_view(":{)]*").find(in_.peek()) == std::string_view::npos;
        in_.seek(start);
        std::optional<std::string> variable = is_keyword ? std::nullopt : in_.name();
        if (variable && variable->empty()) in_.invalid(start, "a variable's name is empty");
        return std::move(variable).value_or("");
    }

    // *, *2, *..3, *2.. or *2..3
    Length length() {
        const size_t start = in_.here();
        in_.expect('*');
        const std::optional<uint32_t> least = bound();
        const std::optional<uint32_t> most = in_.accept_symbol("..") ? bound() : least;
        const Length length{least.value_or(1), most.value_or(Length::kUnbounded)};
        if (length.least == 0) {
            in_.unsupported(start, "a path of no edges",
                            "Different variables match different nodes, so start the length at 1.");
        }
        if (length.least > length.most) in_.invalid(start, "the path's least length is above its greatest");
        return length;
    }

    std::optional<uint32_t> bound() {
        const size_t start = in_.here();
        const std::string digits =
            in_.peek() == '$' ? plain_text(in_.optional_constant().value_or(Literal()).value()) : "";
        const bool is_parameter = in_.offset() != start;
        const std::string_view text = is_parameter ? std::string_view(digits) : in_.rest();
        uint32_t number = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
        if (end == text.data() && !is_parameter) return std::nullopt;
        if (error != std::errc() || number > INT32_MAX || (is_parameter && end != text.data() + text.size()))
            in_.invalid(start,
                        "a path's length must be a whole number from 1 to " + std::to_string(INT32_MAX));
        if (!is_parameter) in_.seek(start + (end - text.data()));
        return number;
    }

    static char closing_of(Element element) { return element.kind == Element::Kind::Edge ? ']' : ')'; }

    void skip_details(Element element) {
        if (in_.accept(closing_of(element))) return;
        const size_t start = in_.offset();
        if (in_.skip_to_closing() != closing_of(element)) {
            // Reading them tells just where they go wrong.
            in_.seek(start);
            return details(element);
        }
        in_.expect(closing_of(element));
        skipped_.emplace_back(element, start);
    }

    void details(Element element) {
        const size_t start = in_.here();
        const size_t joint_before = scope_.pattern.joint.size();
        scope_.open = element;
        if (element.kind == Element::Kind::Node && in_.peek() == ':')
            scope_.add_own(element, read_labels(in_, {}));
        in_.map([&](std::string key) {
            in_.count_part();
            scope_.add(compare(property(std::move(key), element), Comparison::Equal, read_value(in_, scope_)),
                       element);
        });
        if (in_.accept_word("where")) scope_.add(read_condition(in_, scope_), element);
        scope_.open.reset();
        in_.expect(closing_of(element));
        if (scope_.is_path(element) && scope_.pattern.joint.size() > joint_before) {
            in_.unsupported(start,
                            "a condition that relates a path of variable length to another node or edge",
                            "Write a pattern for each length, and join them with OR or UNION.");
        }
    }

    Tokens& in_;
    Scope& scope_;
    std::vector<std::pair<Element, size_t>> skipped_;  // with the offsets of their details
};

}  // namespace

void read_pattern(Tokens& in, Scope& scope) {
    in.accept_word("match");
    PathReader reader(in, scope);
    do {
        reader.path();
    } while (in.accept(','));
    reader.read_skipped();
    if (in.accept_word("where")) scope.add(read_condition(in, scope), Element::node(0));
}

void read_path(Tokens& in, Scope& scope) {
    PathReader reader(in, scope);
    reader.path();
    reader.read_skipped();
}

// "(a.x)--1" is a subtraction, so the parentheses must start as a node's do.
bool at_path(Tokens& in) {
    const size_t start = in.here();
    bool found = in.accept('(');
    if (found && !in.accept_word("where")) {
        in.name();
        found = in.peek() == ')' || in.peek() == ':' || in.peek() == '{' || in.accept_word("where");
    }
    found = found && in.skip_to_closing() == ')' && in.accept(')');
    if (found) in.accept('<');
    found = found && in.accept('-') &&
            (in.peek() == '[' || (in.accept('-') && (in.peek() == '>' || in.peek() == '(')));
    in.seek(start);
    return found;
}

Pattern parse_printed(std::string_view text, const Parameters& parameters, NumberReader* numbers) {
    Tokens in(text, parameters);
    Scope scope;
    read_pattern(in, scope);
    if (!in.at_end()) in.fail_after_pattern("\",\", an edge, WHERE or the end");
    if (numbers != nullptr) *numbers = in.numbers();
    return std::move(scope.pattern);
}

}  // namespace gm::pattern
