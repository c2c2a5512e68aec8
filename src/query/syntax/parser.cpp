// A recursive descent over the text. Each pattern, the outer one and that of each EXISTS, is a *scope* with
// variables of its own. A piece of a condition is read together with its *subject*, the node or edge that it
// speaks of, and is refused as soon as it would have two.
#include <utility>

#include "base/cancel.hpp"
#include "base/string_table.hpp"
#include "graph/scanner.hpp"
#include "query/syntax/text.hpp"

namespace gm::pattern {
namespace {

constexpr const char* kSyntaxHint =
    "Write paths such as (a:C|N)-[:double]-(b {charge: 1}), (b)-[t WHERE t.amount > 9000]->(c). Put "
    "backticks "
    "around a name that has anything but letters, digits and _.";

struct Subject {
    enum class Kind : uint8_t { None, Node, Edge };

    Kind kind = Kind::None;
    uint32_t number = 0;

    bool operator==(const Subject&) const = default;
};

struct Scope {
    Pattern pattern;
    StringTable names;
    std::vector<Subject> subjects;  // by name
    // The variables of the scopes within this one, with their offsets in the text.
    std::vector<std::pair<std::string, size_t>> inner_names;
    Subject only;  // within the brackets of a node or an edge, that one

    Subject find(std::string_view name) const {
        const uint32_t number = names.find(name);
        return number == StringTable::kAbsent ? Subject() : subjects[number];
    }
    void declare(std::string_view name, Subject subject) {
        names.intern(name);
        subjects.push_back(subject);
    }
    Condition& condition_of(Subject subject) {
        return subject.kind == Subject::Kind::Edge ? pattern.edges[subject.number].condition
                                                   : pattern.nodes[subject.number].condition;
    }
};

struct Piece {
    Condition condition;
    Subject subject;
};
// They must all hold. In a WHERE after the paths, each may have another subject.
using Pieces = std::vector<Piece>;

class Parser : Scanner {
public:
    Parser(std::string_view text, const Parameters& parameters)
        : Scanner(text, "graphquery", kSyntaxHint), text_(text), parameters_(parameters) {
        require_short(text.size());
    }

    Pattern run() {
        Scope scope;
        read_scope(scope);
        if (!at_end()) fail_after_pattern("\",\", an edge, WHERE or the end");
        return std::move(scope.pattern);
    }

private:
    void read_scope(Scope& scope) {
        Scope* outer = std::exchange(scope_, &scope);
        accept_word("match");
        do {
            path();
        } while (accept(','));
        if (accept_word("where")) {
            for (Piece& piece : disjunction()) add_condition(piece.subject, std::move(piece.condition));
        }
        for (const auto& [name, offset] : scope.inner_names) {
            poll_cancel();
            if (scope.find(name).kind != Subject::Kind::None) across_elements(offset);
        }
        scope_ = outer;
    }

    // Paths

    void path() {
        if (peek() != '(') {
            const size_t start = here();
            if (name() && peek() == '=') unsupported(start, "a path variable");
            seek(start);
            if (accept_word("shortestpath") || accept_word("allshortestpaths"))
                unsupported(start, "a shortest path");
            fail_after_pattern("\"(\"");
        }
        for (uint32_t from = node(); peek() == '-' || peek() == '<';) {
            count_part();
            const bool backward = accept('<');
            expect('-');
            const uint32_t edge = scope_->pattern.edges.size();
            scope_->pattern.add_edge(from, from);
            if (accept('[')) edge_details({Subject::Kind::Edge, edge});
            expect('-');
            const bool forward = accept('>');
            if (peek() == '{' || peek() == '*' || peek() == '+') variable_length();
            from = node();
            scope_->pattern.edges[edge].to = from;
            if (backward != forward)
                scope_->pattern.edges[edge].direction = forward ? Direction::Out : Direction::In;
        }
    }

    uint32_t node() {
        expect('(');
        if (peek() == '(') variable_length();
        const size_t start = here();
        std::string variable = optional_variable();
        Subject subject = variable.empty() ? Subject() : scope_->find(variable);
        if (subject.kind == Subject::Kind::Edge) invalid(start, in_quotes(variable) + " is already an edge");
        if (subject.kind == Subject::Kind::None) {
            count_part();
            subject = {Subject::Kind::Node, static_cast<uint32_t>(scope_->pattern.nodes.size())};
            if (!variable.empty()) scope_->declare(variable, subject);
            scope_->pattern.add_node(std::move(variable));
        }
        details(subject);
        expect(')');
        return subject.number;
    }

    void edge_details(Subject edge) {
        const size_t start = here();
        if (std::string variable = optional_variable(); !variable.empty()) {
            if (scope_->find(variable).kind != Subject::Kind::None)
                invalid(start,
                        in_quotes(variable) + " is already in use, and an edge needs a name of its own");
            scope_->declare(variable, edge);
            scope_->pattern.edges[edge.number].name = std::move(variable);
        }
        details(edge);
        expect(']');
    }

    // A graph may have a node called "where".
    std::string optional_variable() {
        const size_t start = here();
        const bool is_keyword =
            accept_word("where") && std::string_view(":{)]").find(peek()) == std::string_view::npos;
        seek(start);
        std::optional<std::string> variable = is_keyword ? std::nullopt : name();
        if (variable && variable->empty()) invalid(start, "a variable's name is empty");
        return std::move(variable).value_or("");
    }

    void details(Subject subject) {
        while (accept(':')) add_condition(subject, label_alternatives());
        if (peek() == '*' && subject.kind == Subject::Kind::Edge) variable_length();
        map([&](std::string key) {
            count_part();
            add_condition(subject, property_is(std::move(key), required_constant()));
        });
        if (!accept_word("where")) return;
        scope_->only = subject;
        for (Piece& piece : disjunction()) add_condition(subject, std::move(piece.condition));
        scope_->only = {};
    }

    void add_condition(Subject subject, Condition more) {
        Condition& condition = scope_->condition_of(subject);
        const bool repeats_label = more.kind == Condition::Kind::HasLabel && condition.kind == more.kind &&
                                   condition.label == more.label;
        if (repeats_label || more.is_always_true()) return;
        if (condition.is_always_true()) {
            condition = std::move(more);
            return;
        }
        if (condition.kind != Condition::Kind::And) {
            Condition first = std::exchange(condition, {});
            condition.parts.push_back(std::move(first));
        }
        if (more.kind != Condition::Kind::And) return condition.parts.push_back(std::move(more));
        std::ranges::move(more.parts, std::back_inserter(condition.parts));
    }

    // Labels

    template <class Read>
    Condition label_list(char separator, Condition (*join)(std::vector<Condition>), Read read) {
        Condition first = read();
        if (peek() != separator) return first;
        std::vector<Condition> parts;
        parts.push_back(std::move(first));
        while (accept(separator)) {
            accept(':');  // the older way to write [:A|B] is [:A|:B]
            parts.push_back(read());
        }
        return join(std::move(parts));
    }

    Condition label_alternatives() {
        return label_list('|', any_of,
                          [&] { return label_list('&', all_of, [&] { return label_factor(); }); });
    }

    Condition label_factor() {
        const Nested nested(*this);
        if (accept('!')) return negation(label_factor());
        if (accept('(')) {
            Condition inner = label_alternatives();
            expect(')');
            return inner;
        }
        count_part();
        if (accept('%')) return negation(is_null(own_label()));
        if (peek() != '$') return has_label(required_name("a label"));
        const size_t start = here();
        const auto* list = std::get_if<std::vector<Literal>>(&parameter());
        seek(start);
        std::vector<Condition> labels;
        for (const Literal& label : list != nullptr ? constant_list() : std::vector{required_constant()}) {
            if (!label.value().is_text()) bad_parameter(start, "a label must be text");
            labels.push_back(has_label(std::string(label.value().text())));
        }
        return any_of(std::move(labels));
    }

    // Conditions

    Pieces disjunction() {
        const size_t start = here();
        Pieces pieces = conjunction();
        if (!accept_word("or")) return pieces;
        Subject subject;
        std::vector<Condition> parts;
        parts.push_back(merged(std::move(pieces), subject, start));
        do {
            parts.push_back(merged(conjunction(), subject, start));
        } while (accept_word("or"));
        return one(any_of(std::move(parts)), subject);
    }

    Pieces conjunction() {
        Pieces pieces = factor();
        while (accept_word("and")) std::ranges::move(factor(), std::back_inserter(pieces));
        const size_t start = here();
        if (accept_word("xor")) unsupported(start, "XOR");
        return pieces;
    }

    Pieces factor() {
        const Nested nested(*this);
        const size_t start = here();
        Subject subject;
        if (accept_word("not")) {
            Condition part = merged(factor(), subject, start);
            return one(negation(std::move(part)), subject);
        }
        if (peek() == '(') {
            if (at_node_of_a_path()) unsupported(start, "a path as a condition", "Write EXISTS { path }.");
            expect('(');
            Pieces pieces = disjunction();
            expect(')');
            return pieces;
        }
        count_part();
        Condition condition = accept_word("exists") ? subpattern(start, subject) : test(subject);
        return one(std::move(condition), subject);
    }

    // Whether the text goes on like "(a:B)--".
    bool at_node_of_a_path() {
        const size_t start = here();
        accept('(');
        name();
        while (accept(':')) name();
        const bool found = accept(')') && (peek() == '-' || accept_symbol("<-"));
        seek(start);
        return found;
    }

    Condition subpattern(size_t start, Subject& subject) {
        if (peek() == '(') unsupported(start, "exists()", "Write n.key IS NOT NULL, or EXISTS { path }.");
        expect('{');
        Scope inner;
        read_scope(inner);
        if (!accept('}')) fail_after_pattern("\",\", an edge, WHERE or \"}\"");

        uint32_t shared = 0;
        std::ranges::move(inner.inner_names, std::back_inserter(scope_->inner_names));
        for (uint32_t number = 0; number < inner.names.size(); ++number) {
            poll_cancel();
            const Subject outer = scope_->find(inner.names[number]);
            if (outer.kind == Subject::Kind::None) {
                scope_->inner_names.emplace_back(inner.names[number], start);
                continue;
            }
            if (outer.kind != Subject::Kind::Node || inner.subjects[number].kind != Subject::Kind::Node)
                unsupported(start, "an EXISTS that shares an edge with the pattern around it");
            speak_of(outer, subject, start);
            shared = inner.subjects[number].number;
        }
        if (subject.kind == Subject::Kind::None) {
            unsupported(start, "an EXISTS that does not start from a node of the pattern around it",
                        "Name the node in both, as in (a WHERE EXISTS { (a)--(:O) }).");
        }
        return exists(std::move(inner.pattern), shared);
    }

    Condition test(Subject& subject) {
        const size_t start = here();
        if (name() && peek() == ':') {
            seek(start);
            variable(subject);
            std::vector<Condition> labels;
            while (accept(':')) labels.push_back(label_alternatives());
            return all_of(std::move(labels));
        }
        seek(start);

        Term left = term(subject);
        if (accept_word("is")) {
            const bool negated = accept_word("not");
            if (!accept_word("null")) fail("NULL");
            return negated ? negation(is_null(std::move(left))) : is_null(std::move(left));
        }
        if (accept_word("not")) {
            if (!accept_word("in")) fail("IN");
            return negation(is_in(std::move(left), constant_list()));
        }
        if (accept_word("in")) return is_in(std::move(left), constant_list());

        // 1 < n.x < 5 is two comparisons.
        std::vector<Condition> chain;
        while (const std::optional<Comparison> found = comparison()) {
            if (!chain.empty()) count_part();
            Term right = term(subject);
            chain.push_back(compare(std::move(left), *found, right));
            left = std::move(right);
        }
        if (!chain.empty()) return all_of(std::move(chain));
        const PropertyValue value = left.value.value();
        if (value.is_boolean()) return value.boolean() ? all_of({}) : any_of({});
        if (left.kind != Term::Kind::Property && !(left.kind == Term::Kind::Constant && value.is_missing()))
            fail("a comparison");
        return compare(std::move(left), Comparison::Equal, constant(boolean(true)));
    }

    std::optional<Comparison> comparison() {
        const size_t start = here();
        if (accept_symbol("=~"))
            unsupported(start, "a regular expression", "Use STARTS WITH, ENDS WITH or CONTAINS.");
        if (accept('=')) return Comparison::Equal;
        if (accept_symbol("<>") || accept_symbol("!=")) return Comparison::NotEqual;
        if (accept_symbol("<=")) return Comparison::LessOrEqual;
        if (accept_symbol(">=")) return Comparison::GreaterOrEqual;
        if (accept('<')) return Comparison::Less;
        if (accept('>')) return Comparison::Greater;
        if (accept_word("contains")) return Comparison::Contains;
        const bool starts = accept_word("starts");
        if (!starts && !accept_word("ends")) return std::nullopt;
        if (!accept_word("with")) fail("WITH");
        return starts ? Comparison::StartsWith : Comparison::EndsWith;
    }

    Term term(Subject& subject) {
        std::optional<Literal> value = optional_constant();
        Term found = value ? constant(std::move(*value)) : term_of_variable(subject);
        if (std::string_view("+-*/%^").find(peek()) != std::string_view::npos)
            unsupported(here(), "arithmetic");
        return found;
    }

    Term term_of_variable(Subject& subject) {
        const size_t start = here();
        if (peek() == '[') unsupported(start, "a list anywhere but after IN");
        if (accept_word("case")) unsupported(start, "CASE");
        const bool is_id = accept_call("id") || accept_call("elementid");
        const bool is_label = !is_id && (accept_call("label") || accept_call("type"));
        if (is_id || is_label || accept_call("degree")) {
            variable(subject);
            expect(')');
            if (is_label) return own_label();
            if (subject.kind == Subject::Kind::Edge) unsupported(start, "the id or degree of an edge");
            return is_id ? node_id() : degree();
        }
        const std::string first = required_name("a condition or a value");
        if (peek() == '{') unsupported(start, "the subquery " + in_quotes(first));
        if (peek() == '(') {
            unsupported(start, "the function " + in_quotes(first),
                        "The functions are id(), degree(), label() and type().");
        }
        seek(start);
        variable(subject);
        if (accept('.')) return property(required_name("a property's name"));
        if (peek() == '=' || peek() == '<' || peek() == '!') {
            unsupported(start, "a comparison of whole nodes or edges",
                        "Different variables always match different nodes. To pin one, write id(n) = 'x'.");
        }
        fail("\".\" or \":\"");
    }

    void variable(Subject& subject) {
        const size_t start = here();
        const std::string called = required_name("a variable");
        const Subject found = scope_->find(called);
        if (found.kind != Subject::Kind::None) return speak_of(found, subject, start);
        // It may belong to a later node, or to a pattern further out.
        if (is_declared_anywhere(called)) across_elements(start);
        invalid(start, "the variable " + in_quotes(called) + " is not defined");
    }

    bool is_declared_anywhere(std::string_view called) {
        for (seek(0); !at_end();) {
            if (!accept('(') && !accept('[')) {
                seek(offset() + 1);
            } else if (peek() != '`' && name() == called && peek() != '.') {
                return true;
            }
        }
        return false;
    }

    void speak_of(Subject found, Subject& subject, size_t start) {
        if (found.kind == Subject::Kind::None) return;
        for (const Subject other : {subject, scope_->only}) {
            if (other.kind != Subject::Kind::None && other != found) across_elements(start);
        }
        subject = found;
    }

    Condition merged(Pieces pieces, Subject& subject, size_t start) {
        std::vector<Condition> parts;
        for (Piece& piece : pieces) {
            speak_of(piece.subject, subject, start);
            parts.push_back(std::move(piece.condition));
        }
        return all_of(std::move(parts));
    }

    static Pieces one(Condition condition, Subject subject) {
        Pieces pieces;
        pieces.push_back({std::move(condition), subject});
        return pieces;
    }

    // Values

    const Parameters::mapped_type& parameter() {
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
    const Literal& counted(const Literal& value) {
        value_bytes_ += 2 + value.value().text().size();
        require_short(value_bytes_);
        return value;
    }

    std::optional<Literal> optional_constant() {
        if (peek() != '$') return literal();
        const size_t start = here();
        const auto* value = std::get_if<Literal>(&parameter());
        if (value == nullptr) bad_parameter(start, "a list can only follow IN");
        return counted(*value);
    }

    Literal required_constant() {
        std::optional<Literal> value = optional_constant();
        if (!value) fail("a value: text in quotes, a number, true, false, null or a $parameter");
        return std::move(*value);
    }

    std::vector<Literal> constant_list() {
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

    // Words

    // The offset of the next word.
    size_t here() {
        at_end();
        return offset();
    }

    bool accept_symbol(std::string_view symbol) {
        if (at_end() || !rest().starts_with(symbol)) return false;
        seek(offset() + symbol.size());
        return true;
    }

    // A function's name and its opening parenthesis.
    bool accept_call(std::string_view function) {
        const size_t start = here();
        if (accept_word(function) && accept('(')) return true;
        seek(start);
        return false;
    }

    std::string required_name(const char* expected) {
        std::optional<std::string> found = name();
        if (!found) fail(expected);
        return std::move(*found);
    }

    // Limits and errors

    std::string position(size_t at) const {
        const auto starts_character = [](char c) { return (static_cast<uint8_t>(c) & 0xC0U) != 0x80; };
        return "at position " +
               std::to_string(1 + std::ranges::count_if(text_.substr(0, at), starts_character));
    }

    [[noreturn]] void invalid(size_t start, const std::string& why) const {
        throw Error(sqlstate::kBadText, prefix(start) + why);
    }

    [[noreturn]] void unsupported(size_t start, const std::string& what, const char* hint = "") const {
        throw Error(sqlstate::kUnsupported, what + " is not supported in a graphquery, " + position(start),
                    hint);
    }

    class Nested {
    public:
        explicit Nested(Parser& parser) : depth_(parser.depth_) {
            if (++depth_ <= kMostNesting) return;
            throw Error(sqlstate::kLimitExceeded, "graphquery is nested more than " +
                                                      std::to_string(kMostNesting) + " deep " +
                                                      parser.position(parser.offset()));
        }
        Nested(const Nested&) = delete;
        Nested& operator=(const Nested&) = delete;
        ~Nested() { --depth_; }

    private:
        unsigned& depth_;
    };

    void count_part() {
        if (++parts_ <= kMostParts) return;
        throw Error(sqlstate::kLimitExceeded,
                    "graphquery has more than " + std::to_string(kMostParts) + " nodes, edges and tests",
                    "Use IN for a long list of values, or a graph for a large query without conditions.");
    }

    [[noreturn]] void bad_parameter(size_t start, const std::string& why) const {
        throw Error(sqlstate::kInvalidParameter,
                    "parameter of graphquery " + position(start) + " has the wrong type: " + why);
    }

    [[noreturn]] void across_elements(size_t start) const {
        unsupported(
            start, "a condition across nodes or edges",
            "A condition speaks of its own node or edge. Compare two of them in SQL, from the mapping.");
    }

    [[noreturn]] void variable_length() {
        unsupported(here(), "a path of variable length",
                    "Write a pattern for each length, and join them with OR or UNION.");
    }

    // Names the clause if it is one of Cypher's.
    [[noreturn]] void fail_after_pattern(const std::string& expected) {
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

    std::string_view text_;
    const Parameters& parameters_;
    Scope* scope_ = nullptr;
    unsigned depth_ = 0;
    size_t parts_ = 0;
    size_t value_bytes_ = 0;
};

}  // namespace

void require_short(size_t text_bytes) {
    if (text_bytes <= kMostTextBytes) return;
    throw Error(
        sqlstate::kLimitExceeded,
        "graphquery's text is longer than the limit of " + std::to_string(kMostTextBytes >> 20U) + " MB",
        "Split a long list of values over several queries.");
}

Pattern parse_pattern(std::string_view text, const Parameters& parameters) {
    return Parser(text, parameters).run();
}

}  // namespace gm::pattern
