#include "query/conditions/implied.hpp"

#include <iterator>

#include "base/cancel.hpp"

namespace gm::pattern {
namespace {

void make_set(std::vector<std::string>& texts) {
    cancellable_sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
}

// For "term = constant", either way round, and "term IN [constants]".
Texts listed_texts(const Condition& test, Term::Kind of) {
    if (std::ranges::count(test.terms, of, &Term::kind) != 1) return std::nullopt;
    std::vector<std::string> texts;
    for (const Term& term : test.terms) {
        if (term.kind == of) continue;
        if (term.kind != Term::Kind::Constant) return std::nullopt;
        if (!term.value.value().is_missing()) texts.push_back(plain_text(term.value.value()));
    }
    make_set(texts);
    return texts;
}

Texts implied_texts(const Condition& condition, Term::Kind of, bool negated);

Texts in_all_parts(const Condition& condition, Term::Kind of, bool negated) {
    Texts common;
    for (const Condition& part : condition.parts) {
        Texts texts = implied_texts(part, of, negated);
        if (!texts) continue;
        if (common)
            std::erase_if(*texts,
                          [&](const auto& text) { return !std::ranges::binary_search(*common, text); });
        common = std::move(texts);
    }
    return common;
}

Texts in_any_part(const Condition& condition, Term::Kind of, bool negated) {
    std::vector<std::string> all;
    for (const Condition& part : condition.parts) {
        Texts texts = implied_texts(part, of, negated);
        if (!texts) return std::nullopt;
        std::ranges::move(*texts, std::back_inserter(all));
    }
    make_set(all);
    return all;
}

Texts implied_texts(const Condition& condition, Term::Kind of, bool negated) {
    using Kind = Condition::Kind;
    poll_cancel();
    if (condition.kind == Kind::Not) return implied_texts(condition.parts[0], of, !negated);
    if (condition.kind == (negated ? Kind::Or : Kind::And)) return in_all_parts(condition, of, negated);
    if (condition.kind == (negated ? Kind::And : Kind::Or)) return in_any_part(condition, of, negated);
    if (negated) return std::nullopt;
    if (condition.kind == Kind::HasLabel && of == Term::Kind::Label) return std::vector{condition.label};
    if (condition.kind == Kind::Exists)
        return implied_texts(condition.pattern->nodes[condition.anchors[0].inner].condition, of, false);
    if (condition.kind == Kind::In ||
        (condition.kind == Kind::Compare && condition.comparison == Comparison::Equal))
        return listed_texts(condition, of);
    return std::nullopt;
}

}  // namespace

Texts implied_labels(const Condition& condition) {
    return implied_texts(condition, Term::Kind::Label, false);
}

Texts implied_ids(const Condition& condition) {
    return implied_texts(condition, Term::Kind::Id, false);
}

}  // namespace gm::pattern
