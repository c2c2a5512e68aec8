// Conditions, with a function for each level of openCypher's precedence. From the loosest to the tightest:
//
//     OR    AND    NOT    = <> < <= > >=    IS NULL, IN, STARTS WITH...    + -    * / %    ^    a sign
//
// A parenthesis may hold a condition or a value, so each level gives an *expression*, which is either.
#include <utility>
#include <variant>

#include "query/syntax/parser.hpp"

namespace gm::pattern {
namespace {

using Expression = std::variant<Term, Condition>;

Condition decided(bool truth) {
    return truth ? all_of({}) : any_of({});
}

bool is_whole(const Expression& expression) {
    const Term* term = std::get_if<Term>(&expression);
    return term != nullptr && term->kind == Term::Kind::Whole;
}

class ConditionReader {
public:
    ConditionReader(Tokens& in, const Scope& scope) : in_(in), scope_(scope) {}

    Condition condition() { return as_condition(disjunction()); }
    Term value() {
        const size_t start = in_.here();
        return as_value(sum(), start);
    }

private:
    // Call it just after the expression, where an error would belong.
    Condition as_condition(Expression expression) {
        if (Condition* condition = std::get_if<Condition>(&expression)) return std::move(*condition);
        Term& term = std::get<Term>(expression);
        const PropertyValue value = term.value.value();
        in_.count_part();
        if (value.is_boolean()) return decided(value.boolean());
        if (term.kind == Term::Kind::Whole) in_.fail("\".\" or \":\"");
        if (term.kind != Term::Kind::Property && !(term.kind == Term::Kind::Constant && value.is_missing()))
            in_.fail("a comparison");
        return compare(std::move(term), Comparison::Equal, constant(boolean(true)));
    }

    Term as_value(Expression expression, size_t start) const {
        if (is_whole(expression)) {
            in_.unsupported(start, "a whole node or edge as a value",
                            "It can only be equal to another or not. To pin a node, write id(n) = 'x'.");
        }
        if (Term* term = std::get_if<Term>(&expression)) return std::move(*term);
        in_.unsupported(start, "a condition as a value", "It can only be compared with true or false.");
    }

    template <class Read>
    Expression list(std::string_view word, Condition (*join)(std::vector<Condition>), Read read) {
        Expression first = read();
        const size_t end = in_.here();
        if (!in_.accept_word(word)) return first;
        in_.seek(end);
        std::vector<Condition> parts;
        parts.push_back(as_condition(std::move(first)));
        while (in_.accept_word(word)) parts.push_back(as_condition(read()));
        return join(std::move(parts));
    }

    Expression disjunction() {
        return list("or", any_of, [&] {
            Expression conjunction = list("and", all_of, [&] { return factor(); });
            const size_t start = in_.here();
            if (in_.accept_word("xor")) in_.unsupported(start, "XOR");
            return conjunction;
        });
    }

    Expression factor() {
        const Tokens::Nested nested(in_);
        if (in_.accept_word("not")) return negation(as_condition(factor()));
        return comparisons();
    }

    // 1 < n.x < 5 is two comparisons.
    Expression comparisons() {
        const size_t start = in_.here();
        Expression left = predicates();
        std::optional<Comparison> found = comparison();
        if (!found) return left;
        std::vector<Condition> chain;
        while (found) {
            in_.count_part();
            Expression right = predicates();
            const Comparison present = *std::exchange(found, comparison());
            if (found && std::holds_alternative<Condition>(right))
                in_.unsupported(start, "a condition in the middle of a chain of comparisons");
            Expression next = found ? right : Expression();
            chain.push_back(compared(std::exchange(left, std::move(next)), present, std::move(right), start));
        }
        return all_of(std::move(chain));
    }

    std::optional<Comparison> comparison() {
        const char next = in_.peek();
        if (next != '=' && next != '<' && next != '>' && next != '!') return std::nullopt;
        const size_t start = in_.here();
        if (in_.accept_symbol("=~"))
            in_.unsupported(start, "a regular expression", "Use STARTS WITH, ENDS WITH or CONTAINS.");
        if (in_.accept('=')) return Comparison::Equal;
        if (in_.accept_symbol("<>") || in_.accept_symbol("!=")) return Comparison::NotEqual;
        if (in_.accept_symbol("<=")) return Comparison::LessOrEqual;
        if (in_.accept_symbol(">=")) return Comparison::GreaterOrEqual;
        if (in_.accept('<')) return Comparison::Less;
        if (in_.accept('>')) return Comparison::Greater;
        return std::nullopt;
    }

    Condition compared(Expression left, Comparison comparison, Expression right, size_t start) const {
        const bool equal = comparison == Comparison::Equal;
        if (comparison <= Comparison::NotEqual && is_whole(left) && is_whole(right)) {
            const Element a = std::get<Term>(left).element;
            const Element b = std::get<Term>(right).element;
            // Within one pattern, different variables match different elements.
            if (a.outwards == b.outwards || a.kind != b.kind) return decided((a == b) == equal);
            return compare(whole(a), comparison, whole(b));
        }
        for (const auto& [one, other] : {std::pair(&left, &right), std::pair(&right, &left)}) {
            Condition* condition = std::get_if<Condition>(one);
            const Term* truth = std::get_if<Term>(other);
            if (comparison > Comparison::NotEqual || condition == nullptr || truth == nullptr ||
                !truth->value.value().is_boolean())
                continue;
            return truth->value.value().boolean() == equal ? std::move(*condition)
                                                           : negation(std::move(*condition));
        }
        Term first = as_value(std::move(left), start);
        return compare(std::move(first), comparison, as_value(std::move(right), start));
    }

    Expression predicates() {
        const size_t start = in_.here();
        Expression subject = sum();
        while (is_name_byte(in_.peek())) {
            const auto value = [&] {
                in_.count_part();
                return as_value(std::move(subject), start);
            };
            if (in_.accept_word("is")) {
                const bool negated = in_.accept_word("not");
                if (!in_.accept_word("null")) in_.fail("NULL");
                subject = negated ? negation(is_null(value())) : is_null(value());
            } else if (const bool negated = in_.accept_word("not"); negated || in_.accept_word("in")) {
                if (negated && !in_.accept_word("in")) in_.fail("IN");
                Term member = value();
                Condition test = is_in(std::move(member), in_.constant_list());
                subject = negated ? negation(std::move(test)) : std::move(test);
            } else if (in_.accept_word("between")) {
                in_.unsupported(start, "BETWEEN", "Write a chain of comparisons, such as 1 <= n.x <= 5.");
            } else if (const std::optional<Comparison> found = text_comparison()) {
                Term text = value();
                subject = compare(std::move(text), *found, this->value());
            } else {
                break;
            }
        }
        return subject;
    }

    std::optional<Comparison> text_comparison() {
        if (in_.accept_word("contains")) return Comparison::Contains;
        const bool starts = in_.accept_word("starts");
        if (!starts && !in_.accept_word("ends")) return std::nullopt;
        if (!in_.accept_word("with")) in_.fail("WITH");
        return starts ? Comparison::StartsWith : Comparison::EndsWith;
    }

    // The operands that are joined by operators of this precedence or more.
    Expression sum(int least = 1) {
        const size_t start = in_.here();
        Expression left = signed_atom();
        while (!in_.at_end() && std::string_view("+-*/%^").find(in_.peek()) != std::string_view::npos) {
            const auto next = static_cast<Operator>(in_.peek());
            if (precedence(next) < least) break;
            in_.accept(in_.peek());
            in_.count_part();
            Term before = as_value(std::move(left), start);
            const size_t right_start = in_.here();
            left = arithmetic(std::move(before), next, as_value(sum(precedence(next) + 1), right_start));
        }
        return left;
    }

    Expression signed_atom() {
        const size_t start = in_.here();
        // A variable may start with a digit, or be called "true", where a label follows.
        if (in_.name() && in_.peek() == ':') {
            in_.seek(start);
            return read_labels(in_, variable());
        }
        in_.seek(start);
        if (std::optional<Literal> value = in_.optional_constant()) return constant(std::move(*value));
        const bool is_negative = in_.accept('-');
        if (!is_negative && !in_.accept('+')) return atom();
        const Tokens::Nested nested(in_);
        Term operand = as_value(signed_atom(), start);
        return is_negative ? negative(std::move(operand)) : operand;
    }

    Expression atom() {
        const size_t start = in_.here();
        if (at_path(in_)) return subquery(start, read_path);
        if (in_.accept('(')) {
            Expression inner = disjunction();
            in_.expect(')');
            return inner;
        }
        if (in_.peek() == '[') in_.unsupported(start, "a list anywhere but after IN");
        if (in_.accept_word("case")) in_.unsupported(start, "CASE");
        if (in_.accept_word("exists")) return after_exists(start);
        const std::string first = in_.required_name("a condition or a value");
        if (in_.peek() == '{') in_.unsupported(start, "the subquery " + in_quotes(first));
        const bool is_call = in_.peek() == '(';
        in_.seek(start);
        if (is_call) return call(first, start);
        const Element element = variable();
        return in_.accept('.') ? property(in_.required_name("a property's name"), element) : whole(element);
    }

    Term call(const std::string& function, size_t start) {
        Term term;
        if (in_.accept_call("abs")) {
            const Tokens::Nested nested(in_);
            term = absolute(value());
        } else if (in_.accept_call("label") || in_.accept_call("type")) {
            term = own_label(variable());
        } else if (const bool is_id = in_.accept_call("id") || in_.accept_call("elementid");
                   is_id || in_.accept_call("degree")) {
            const Element element = variable();
            if (element.kind == Element::Kind::Edge) in_.unsupported(start, "the id or degree of an edge");
            term = is_id ? node_id(element) : degree(element);
        } else if (in_.accept_call("chirality")) {
            term = configuration(Term::Kind::Chirality, four_nodes(start));
        } else if (in_.accept_call("stereo")) {
            term = configuration(Term::Kind::Stereo, four_nodes(start));
        } else {
            in_.unsupported(
                start, "the function " + in_quotes(function),
                "The functions are id(), degree(), label(), type(), abs(), chirality() and stereo().");
        }
        in_.expect(')');
        return term;
    }

    std::array<Element, 4> four_nodes(size_t start) {
        std::array<Element, 4> nodes;
        for (Element& node : nodes) {
            if (&node != nodes.data()) in_.expect(',');
            node = variable();
            if (node.kind == Element::Kind::Edge)
                in_.invalid(start, "this function takes four nodes, and no edge");
        }
        return nodes;
    }

    Element variable() {
        const size_t start = in_.here();
        const std::string called = in_.required_name("a variable");
        const std::optional<Element> element = scope_.find(called);
        if (!element) in_.invalid(start, "the variable " + in_quotes(called) + " is not defined");
        if (scope_.is_path(*element) && element != scope_.open) {
            in_.unsupported(
                start, "a condition on a path of variable length outside its brackets",
                "A condition within them holds for each edge, as in -[t*1..3 WHERE t.amount > 9]->.");
        }
        return *element;
    }

    Condition after_exists(size_t start) {
        if (in_.accept('(')) {
            if (!at_path(in_))
                in_.unsupported(start, "exists() of a value", "Write n.key IS NOT NULL, or EXISTS { path }.");
            Condition found = subquery(start, read_path);
            in_.expect(')');
            return found;
        }
        in_.expect('{');
        Condition found = subquery(start, read_pattern);
        if (!in_.accept('}')) in_.fail_after_pattern("\",\", an edge, WHERE or \"}\"");
        return found;
    }

    Condition subquery(size_t start, void (*read)(Tokens&, Scope&)) {
        in_.count_part();
        Scope inner(&scope_);
        read(in_, inner);
        Condition found = exists(std::move(inner.pattern), std::move(inner.anchors));
        bool is_related = !found.anchors.empty();
        if (!is_related) for_each_element(found, [&](Element) { is_related = true; });
        if (is_related) return found;
        in_.unsupported(start, "an EXISTS that does not start from a node of the pattern around it",
                        "Name the node in both, as in (a WHERE EXISTS { (a)--(:O) }).");
    }

    Tokens& in_;
    const Scope& scope_;
};

}  // namespace

Condition read_condition(Tokens& in, const Scope& scope) {
    return ConditionReader(in, scope).condition();
}

Term read_value(Tokens& in, const Scope& scope) {
    return ConditionReader(in, scope).value();
}

}  // namespace gm::pattern
