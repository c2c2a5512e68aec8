#include <array>
#include <utility>

#include "base/cancel.hpp"
#include "base/string_table.hpp"
#include "graph/scanner.hpp"
#include "query/syntax/text.hpp"

namespace gm::pattern {
namespace {

constexpr char kVersion = 1;

using Kind = Condition::Kind;

bool equals_word(std::string_view name, std::string_view word) {
    return name.size() == word.size() && Scanner(name, "", "").accept_word(word);
}

// The element, if the condition only tests its label, and so can be written after a colon.
std::optional<Element> labelled_element(const Condition& condition) {
    if (condition.kind == Kind::HasLabel) return condition.element;
    std::optional<Element> element;
    for (const Condition& part : condition.parts) {
        const std::optional<Element> of_part = labelled_element(part);
        if (!of_part || element.value_or(*of_part) != of_part) return std::nullopt;
        element = of_part;
    }
    return element;
}

bool is_label_expression(const Condition& condition) {
    return labelled_element(condition).has_value();
}

// Whether it can be written in braces.
bool is_map_entry(const Condition& condition) {
    return condition.kind == Kind::Compare && condition.comparison == Comparison::Equal &&
           condition.terms[0].kind == Term::Kind::Property && condition.terms[1].kind == Term::Kind::Constant;
}

bool needs_where(const Condition& condition) {
    return !is_label_expression(condition) && !is_map_entry(condition);
}

// An operator that binds less tightly than its place needs parentheses.
enum class Binding { Or, And, Not };

struct Variable {
    std::string_view name;
    bool is_edge = false;
};

// The names that a pattern's elements have in the text.
struct Names {
    std::vector<std::optional<std::string>> of_nodes;  // nothing for one that is not yet printed
    std::vector<std::string> of_edges;
    const Names* outer;
};

// What a condition may speak of where it stands.
struct Variables {
    Variable own;
    const Names* names = nullptr;

    Variable operator[](Element element) const {
        if (element.kind == Element::Kind::Own) return own;
        const Names* scope = names;
        for (; element.outwards > 0; --element.outwards) scope = scope->outer;
        if (element.kind == Element::Kind::Edge) return {scope->of_edges.at(element.number), true};
        return {scope->of_nodes.at(element.number).value(), false};
    }
};

class Printer {
public:
    std::string of_pattern(const Pattern& pattern) {
        reserve_names(pattern);
        print_paths(pattern, {}, {});
        return std::move(out_);
    }

    std::string of_condition(const Condition& condition) {
        is_limited_ = false;
        reserve_names(condition);
        print_condition(condition, {}, Binding::Or);
        return std::move(out_);
    }

private:
    // One pattern while it is printed.
    struct Paths {
        const Pattern& pattern;
        std::vector<uint32_t> mentions;  // of each node
        std::vector<bool> edge_is_mentioned;
        std::span<const Anchor> anchors;
        Variables around;
        Names names;
    };

    void reserve_name(const std::string& name) {
        if (name.starts_with('_')) (taken_ ? *taken_ : taken_.emplace()).intern(name);
    }

    void reserve_names(const Pattern& pattern) {
        for (const PatternEdge& edge : pattern.edges) reserve_name(edge.name);
        for (const PatternNode& node : pattern.nodes) {
            reserve_name(node.name);
            reserve_names(node.condition);
        }
        for (const Condition& condition : pattern.joint) reserve_names(condition);
    }

    void reserve_names(const Condition& condition) {
        poll_cancel();
        if (condition.pattern) reserve_names(*condition.pattern);
        for (const Condition& part : condition.parts) reserve_names(part);
    }

    std::string name_for(const std::string& given, const Condition& condition, bool repeated,
                         const char* prefix) {
        if (!given.empty() || (!repeated && std::ranges::none_of(condition.conjuncts(), needs_where)))
            return given;
        for (;;) {
            std::string name = prefix + std::to_string(++invented_);
            if (!taken_ || taken_->find(name) == StringTable::kAbsent) return name;
        }
    }

    // Where the text starts a new path: at a node without edges, or at the first node of an edge. The edges
    // keep their order, and so do the nodes of a pattern that was read from text, which its anonymous ones
    // need.
    struct Start {
        size_t before_edge;
        uint32_t node;
    };
    static std::vector<Start> path_starts(const Pattern& pattern) {
        std::vector<bool> has_edge(pattern.nodes.size());
        for (const PatternEdge& edge : pattern.edges) has_edge.at(edge.from) = has_edge.at(edge.to) = true;
        std::vector<Start> starts;
        uint32_t next = 0;
        const auto add_lone_nodes = [&](size_t edge, uint32_t below) {
            const size_t before = starts.size();
            for (; next < below; ++next) {
                if (!has_edge[next]) starts.push_back({edge, next});
            }
            return starts.size() > before;
        };
        for (size_t i = 0; i < pattern.edges.size(); ++i) {
            const PatternEdge& edge = pattern.edges[i];
            if (add_lone_nodes(i, std::max(edge.from, edge.to)) || i == 0 ||
                edge.from != pattern.edges[i - 1].to)
                starts.push_back({i, edge.from});
        }
        add_lone_nodes(pattern.edges.size(), pattern.nodes.size());
        return starts;
    }

    void print_paths(const Pattern& pattern, std::span<const Anchor> anchors, Variables around) {
        const std::vector<Start> starts = path_starts(pattern);
        Paths paths{pattern, {}, {}, anchors, around, {{}, {}, around.names}};
        paths.mentions.resize(pattern.nodes.size());
        paths.edge_is_mentioned.resize(pattern.edges.size());
        paths.names.of_nodes.resize(pattern.nodes.size());
        for (const Start& each : starts) ++paths.mentions[each.node];
        for (const PatternEdge& edge : pattern.edges) ++paths.mentions[edge.to];
        for (const Condition& condition : pattern.joint) {
            for_each_element(condition, [&paths](Element element) {
                if (element.outwards > 0) return;
                if (element.kind == Element::Kind::Node) ++paths.mentions.at(element.number);
                if (element.kind == Element::Kind::Edge) paths.edge_is_mentioned.at(element.number) = true;
            });
        }

        for (size_t i = 0; i < starts.size(); ++i) {
            if (i > 0) out_ += ", ";
            print_node(paths, starts[i].node);
            const size_t end = i + 1 < starts.size() ? starts[i + 1].before_edge : pattern.edges.size();
            for (size_t edge = starts[i].before_edge; edge < end; ++edge) {
                print_edge(paths, edge);
                print_node(paths, pattern.edges[edge].to);
            }
        }
        for (const Condition& condition : pattern.joint) {
            out_ += &condition == pattern.joint.data() ? " WHERE " : " AND ";
            print_condition(condition, {{}, &paths.names},
                            pattern.joint.size() > 1 ? Binding::And : Binding::Or);
        }
    }

    void print_node(Paths& paths, uint32_t number) {
        const PatternNode& node = paths.pattern.nodes[number];
        const auto anchor = std::ranges::lower_bound(paths.anchors, number, {}, &Anchor::inner);
        const bool is_anchor = anchor != paths.anchors.end() && anchor->inner == number;
        std::optional<std::string>& name = paths.names.of_nodes[number];
        const bool is_new = !name;
        if (is_new) {
            name = is_anchor ? std::string(paths.around[anchor->outer].name)
                             : name_for(node.name, node.condition, paths.mentions[number] > 1, "_n");
        }
        out_ += '(';
        if (!name->empty() || is_anchor) print_name(*name);
        if (is_new) print_details(node.condition, {{*name, false}});
        out_ += ')';
    }

    void print_edge(Paths& paths, uint32_t number) {
        const PatternEdge& edge = paths.pattern.edges[number];
        const std::string& name = paths.names.of_edges.emplace_back(
            name_for(edge.name, edge.condition, paths.edge_is_mentioned[number], "_e"));
        out_ += edge.direction == Direction::In ? "<-" : "-";
        if (!name.empty() || !edge.condition.is_always_true() || edge.length) {
            out_ += '[';
            if (!name.empty()) print_name(name);
            print_details(edge.condition, {{name, true}}, edge.length);
            out_ += ']';
        }
        out_ += edge.direction == Direction::Out ? "->" : "-";
    }

    void print_length(Length length) {
        out_ += '*';
        if (length.least == 1 && length.most == Length::kUnbounded) return;
        out_ += std::to_string(length.least);
        if (length.most == length.least) return;
        out_ += "..";
        if (length.most != Length::kUnbounded) out_ += std::to_string(length.most);
    }

    void print_details(const Condition& condition, Variables variables, std::optional<Length> length = {}) {
        // Prints the conjuncts that are `chosen`, and returns whether there were any.
        const auto section = [&](auto chosen, const char* opening, const char* separator, auto print) {
            const auto count = std::ranges::count_if(condition.conjuncts(), chosen);
            if (count > 0 && opening[0] == ' ' && (out_.back() == '(' || out_.back() == '[')) ++opening;
            for (const Condition& part : condition.conjuncts()) {
                if (!chosen(part)) continue;
                out_ += std::exchange(opening, separator);
                print(part, count > 1 ? Binding::And : Binding::Or);
            }
            return count > 0;
        };
        section(is_label_expression, ":", "&",
                [&](const Condition& part, Binding at) { print_labels(part, at); });
        if (length) print_length(*length);
        const bool has_map = section(is_map_entry, " {", ", ", [&](const Condition& part, Binding) {
            print_name(part.terms[0].key);
            out_ += ": ";
            print_term(part.terms[1], variables);
        });
        if (has_map) out_ += '}';
        section(needs_where, " WHERE ", " AND ",
                [&](const Condition& part, Binding at) { print_condition(part, variables, at); });
    }

    template <class Print>
    void print_parts(const Condition& condition, Binding place, const char* separator, Print print) {
        const Binding own = condition.kind == Kind::And ? Binding::And : Binding::Or;
        if (own < place) out_ += '(';
        for (const Condition& part : condition.parts) {
            if (&part != condition.parts.data()) out_ += separator;
            print(part, own);
        }
        if (own < place) out_ += ')';
    }

    void print_labels(const Condition& condition, Binding place) {
        if (condition.kind == Kind::HasLabel) return print_name(condition.label);
        if (condition.kind == Kind::Not) {
            out_ += '!';
            return print_labels(condition.parts[0], Binding::Not);
        }
        print_parts(condition, place, condition.kind == Kind::And ? "&" : "|",
                    [&](const Condition& part, Binding at) { print_labels(part, at); });
    }

    void print_condition(const Condition& condition, Variables variables, Binding place) {
        if (const std::optional<Element> element = labelled_element(condition)) {
            print_variable(variables[*element]);
            out_ += ':';
            return print_labels(condition, Binding::Or);
        }
        switch (condition.kind) {
            case Kind::And:
            case Kind::Or:
                if (condition.parts.empty()) return append(condition.kind == Kind::And ? "true" : "false");
                return print_parts(
                    condition, place, condition.kind == Kind::And ? " AND " : " OR ",
                    [&](const Condition& part, Binding at) { print_condition(part, variables, at); });
            case Kind::Not:
                if (condition.parts[0].kind == Kind::IsNull) {
                    print_term(condition.parts[0].terms[0], variables);
                    return append(" IS NOT NULL");
                }
                out_ += "NOT ";
                return print_condition(condition.parts[0], variables, Binding::Not);
            case Kind::Exists:
                out_ += "EXISTS { ";
                print_paths(*condition.pattern, condition.anchors, variables);
                return append(" }");
            default:
                return print_test(condition, variables);
        }
    }

    void print_test(const Condition& condition, Variables variables) {
        static constexpr std::array kOperators{" = ",  " <> ",          " < ",         " <= ",      " > ",
                                               " >= ", " STARTS WITH ", " ENDS WITH ", " CONTAINS "};
        print_term(condition.terms[0], variables);
        if (condition.kind == Kind::IsNull) return append(" IS NULL");
        const bool is_list = condition.kind == Kind::In;
        out_ += is_list ? " IN [" : kOperators.at(static_cast<size_t>(condition.comparison));
        for (size_t i = 1; i < condition.terms.size(); ++i) {
            if (i > 1) out_ += ", ";
            print_term(condition.terms[i], variables);
        }
        if (is_list) out_ += ']';
    }

    void print_term(const Term& term, Variables variables) {
        if (term.kind == Term::Kind::Constant) return append(literal_text(term.value.value()));
        if (term.is_configuration()) return print_configuration(term, variables);
        if (!term.reads_element()) return print_arithmetic(term, variables);
        const Variable variable = variables[term.element];
        const bool is_call = term.kind != Term::Kind::Property && term.kind != Term::Kind::Whole;
        if (term.kind == Term::Kind::Label) out_ += variable.is_edge ? "type(" : "label(";
        if (term.kind == Term::Kind::Id) out_ += "id(";
        if (term.kind == Term::Kind::Degree) out_ += "degree(";
        print_variable(variable);
        if (is_call) out_ += ')';
        if (term.kind != Term::Kind::Property) return;
        out_ += '.';
        print_name(term.key);
    }

    void print_configuration(const Term& term, Variables variables) {
        out_ += term.kind == Term::Kind::Chirality ? "chirality(" : "stereo(";
        for (const Term& part : term.parts) {
            print_term(part, variables);
            out_ += &part == &term.parts.back() ? ")" : ", ";
        }
    }

    void print_arithmetic(const Term& term, Variables variables) {
        if (term.kind != Term::Kind::Arithmetic) out_ += term.kind == Term::Kind::Negative ? "-" : "abs";
        for (const Term& part : term.parts) {
            if (&part != term.parts.data()) out_ += {' ', static_cast<char>(part.joined_by), ' '};
            const bool is_enclosed = term.kind == Term::Kind::Arithmetic
                                         ? part.kind == term.kind && precedence(part.parts[1].joined_by) <=
                                                                         precedence(term.parts[1].joined_by)
                                         : term.kind == Term::Kind::Absolute || !part.reads_element();
            if (is_enclosed) out_ += '(';
            print_term(part, variables);
            if (is_enclosed) out_ += ')';
        }
    }

    // In a condition, a name could be taken for a number or a keyword.
    void print_variable(Variable variable) {
        const auto is_it = [&](const char* word) { return equals_word(variable.name, word); };
        const bool misleads =
            (!variable.name.empty() && variable.name[0] >= '0' && variable.name[0] <= '9') ||
            std::ranges::any_of(std::array{"not", "exists", "case", "true", "false", "null"}, is_it);
        print_name(variable.name, misleads);
    }

    void print_name(std::string_view name, bool must_quote = false) {
        const std::string text = name_text(name);
        append((must_quote || equals_word(name, "where")) && text[0] != '`' ? '`' + text + '`' : text);
    }

    void append(std::string_view text) {
        poll_cancel();
        if (is_limited_) require_short(out_.size() + text.size());
        out_ += text;
    }

    std::string out_;
    bool is_limited_ = true;
    std::optional<StringTable> taken_;  // the given names that an invented one could collide with
    uint32_t invented_ = 0;
};

}  // namespace

std::string print_pattern(const Pattern& pattern) {
    return Printer().of_pattern(pattern);
}

std::string condition_key(const Condition& condition) {
    // The two commonest conditions get their keys without being printed. Those cannot clash with other keys,
    // as no printed condition is empty or starts with a colon.
    if (condition.is_always_true()) return {};
    if (condition.kind == Kind::HasLabel) return ':' + condition.label;
    return Printer().of_condition(condition);
}

std::string encode_pattern(const Pattern& pattern) {
    return kVersion + print_pattern(parse_printed(print_pattern(pattern)));
}

std::string_view encoded_text(std::string_view bytes, const char* code) {
    if (!bytes.starts_with(kVersion)) throw Error(code, "graphquery value has an unknown format version");
    return bytes.substr(1);
}

}  // namespace gm::pattern
