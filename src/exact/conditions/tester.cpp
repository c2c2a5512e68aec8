#include "exact/conditions/tester.hpp"

#include "base/cancel.hpp"
#include "exact/conditions/pattern_compatibility.hpp"
#include "graph/numbers.hpp"

namespace gm::exact {

using pattern::Operand;
using pattern::Place;
using pattern::Test;

Tester::Tester(const pattern::Program& program, Elements elements, uint64_t step_budget)
    : program_(program),
      of_nodes_(elements == Elements::Nodes),
      step_budget_(step_budget),
      starts_(program.symbol_count()),
      columns_(program.keys().size()),
      subqueries_(program.subqueries().size()) {}

void Tester::bind(const Graph& target, LazyProperties& properties) {
    target_ = &target;
    properties_ = &properties;
    std::ranges::fill(columns_, nullptr);
    for (Subquery& subquery : subqueries_) subquery.is_bound = false;

    labels_.resize(of_nodes_ ? target.label_count() : target.edge_label_count());
    for (Label label = 0; label < labels_.size(); ++label) {
        poll_cancel();
        const pattern::Symbol symbol =
            label == kNoLabel
                ? 0
                : program_.symbol_of(of_nodes_ ? target.label_text(label) : target.edge_label_text(label));
        std::vector<Place>& starts = starts_[symbol];
        while (starts.size() < program_.class_count())
            starts.push_back(program_.start_for(starts.size(), symbol));
        labels_[label] = {symbol, starts.data()};
    }
}

inline const Column& Tester::column(uint32_t key) {
    if (columns_[key] == nullptr) {
        const std::string& name = program_.keys()[key];
        columns_[key] =
            of_nodes_ ? &properties_->get().node_column(name) : &properties_->get().edge_column(name);
    }
    return *columns_[key];
}

inline PropertyValue Tester::value_of(const Operand& operand, Label label, uint32_t element,
                                      Graph::Digits& digits) {
    if (operand.kind == Operand::Kind::Property) return column(operand.key)[element];
    if (operand.kind == Operand::Kind::Constant) return operand.value.value();
    if (operand.kind == Operand::Kind::Degree) return PropertyValue::of_integer(target_->degree(element));
    if (operand.kind == Operand::Kind::Id) return PropertyValue::of_text(target_->id(element, digits));
    if (operand.kind == Operand::Kind::IdAsNumber)
        return number_value(target_->id(element, digits)).value_or(PropertyValue());
    if (label == kNoLabel) return {};
    return PropertyValue::of_text(of_nodes_ ? target_->label_text(label) : target_->edge_label_text(label));
}

bool Tester::run(Place place, Label label, uint32_t element, bool searches) {
    while (place > pattern::kMatch) {
        poll_cancel();
        const Test& test = program_.test(place);
        bool passes = false;
        if (test.kind == Test::Kind::Label) {
            passes = test.passes_label(labels_[label].symbol);
        } else if (test.kind == Test::Kind::Exists) {
            passes = !searches || exists(test.subquery, element) != test.negated;
        } else {
            Graph::Digits digits;
            passes = test.passes(value_of(test.left, label, element, digits),
                                 value_of(test.right, label, element, digits));
        }
        place = passes ? test.on_pass : test.on_fail;
    }
    return place == pattern::kMatch;
}

bool Tester::exists(uint32_t number, Node node) {
    using Answer = Subquery::Answer;
    Subquery& subquery = subqueries_[number];
    if (!subquery.is_bound) {
        if (!subquery.matcher) {
            const MatchParameters parameters{.step_budget = step_budget_};
            auto pattern = std::make_unique<PatternCompatibility>(program_.subqueries()[number], parameters);
            subquery.pattern = pattern.get();
            subquery.matcher.emplace(std::move(pattern), parameters);
        }
        subquery.matcher->share_properties(properties_);
        subquery.matcher->bind(*target_);
        subquery.answers.assign(target_->node_count(), Answer::Unknown);
        subquery.is_bound = true;
    }
    Answer& answer = subquery.answers[node];
    if (answer == Answer::Unknown) {
        subquery.pattern->start_at(node);
        answer = subquery.matcher->has_mapping() ? Answer::Yes : Answer::No;
    }
    return answer == Answer::Yes;
}

}  // namespace gm::exact
