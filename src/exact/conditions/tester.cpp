#include "exact/conditions/tester.hpp"

#include "base/cancel.hpp"
#include "chemistry/stored.hpp"
#include "query/conditions/values.hpp"

namespace gm::exact {

using pattern::Element;
using pattern::Operand;
using pattern::Operator;
using pattern::Place;
using pattern::Term;
using pattern::Test;

Tester::Tester(const pattern::Program& program, uint64_t step_budget)
    : program_(program),
      own_is_node_(program.own() == Element::Kind::Node),
      starts_(program.symbol_count()),
      columns_(program.keys().size()) {
    subqueries_.reserve(program.subqueries().size());
    for (const pattern::Skeleton& skeleton : program.subqueries())
        subqueries_.emplace_back(skeleton, step_budget);
}

void Tester::bind(const Graph& target, LazyProperties& properties) {
    target_ = &target;
    properties_ = &properties;
    std::ranges::fill(columns_, nullptr);
    for (Subquery& subquery : subqueries_) subquery.bind(target, properties);
    if (program_.own() != Element::Kind::Node) symbols_[0].bind(program_, target, false);
    if (program_.own() != Element::Kind::Edge) symbols_[1].bind(program_, target, true);
}

void Tester::find_starts(pattern::Symbol symbol) {
    std::vector<Place> starts(program_.class_count());
    for (uint32_t number = 0; number < starts.size(); ++number)
        starts[number] = program_.start_for(number, symbol);
    starts_[symbol] = std::move(starts);
}

inline const Column& Tester::column(uint32_t key) {
    if (columns_[key] == nullptr) {
        const auto& [name, of_node] = program_.keys()[key];
        columns_[key] =
            of_node ? &properties_->get().node_column(name) : &properties_->get().edge_column(name);
    }
    return *columns_[key];
}

inline Item Tester::item_of(Element element, const Subject& subject) const {
    const Frame* frame = subject.frame;
    if (frame == nullptr) return subject.own;
    for (; element.outwards > 0; --element.outwards) frame = frame->outer;
    if (element.kind == Element::Kind::Edge) return frame->edges[element.number];
    const Node node = frame->images[frame->involved[element.number]];
    return {target_->label(node), node};
}

inline PropertyValue Tester::value_of(const Operand& operand, const Subject& subject, Graph::Digits& digits) {
    if (operand.kind == Term::Kind::Property)
        return column(operand.key)[item_of(operand.element, subject).number];
    if (operand.kind == Term::Kind::Constant) return operand.value.value();
    return rarer_value_of(operand, subject, digits);
}

// An id's text may lie in `digits`.
PropertyValue Tester::rarer_value_of(const Operand& operand, const Subject& subject, Graph::Digits& digits) {
    if (operand.kind == Term::Kind::Chirality || operand.kind == Term::Kind::Stereo)
        return configuration_of(operand, subject);
    if (!operand.parts.empty()) return result_of(operand, subject);
    const auto [label, number] = item_of(operand.element, subject);
    if (operand.kind == Term::Kind::Degree) return PropertyValue::of_integer(target_->degree(number));
    if (operand.kind == Term::Kind::Whole) return PropertyValue::of_integer(number);
    if (operand.kind == Term::Kind::Id) return PropertyValue::of_text(target_->id(number, digits));
    if (label == kNoLabel) return {};
    return PropertyValue::of_text(operand.of_node ? target_->label_text(label)
                                                  : target_->edge_label_text(label));
}

PropertyValue Tester::configuration_of(const Operand& operand, const Subject& subject) {
    std::array<Node, 4> nodes{};
    for (size_t at = 0; at < nodes.size(); ++at)
        nodes[at] = item_of(operand.parts[at].element, subject).number;
    return operand.kind == Term::Kind::Chirality
               ? chemistry::chirality_of(*target_, properties_->get(), nodes)
               : chemistry::stereo_of(*target_, properties_->get(), nodes);
}

PropertyValue Tester::result_of(const Operand& arithmetic, const Subject& subject) {
    const auto value_of_part = [&](const Operand& part) {
        poll_cancel();
        Graph::Digits digits;
        const PropertyValue value = value_of(part, subject, digits);
        return part.kind == Term::Kind::Id ? pattern::id_as_value(value.text()) : value;
    };
    PropertyValue result = value_of_part(arithmetic.parts[0]);
    if (arithmetic.kind != Term::Kind::Arithmetic) {
        const bool stays =
            arithmetic.kind == Term::Kind::Absolute && result.is_number() && result.real() >= 0;
        return stays ? result : pattern::calculated(PropertyValue::of_integer(0), Operator::Subtract, result);
    }
    std::string* joined = nullptr;
    for (const Operand& part : std::span(arithmetic.parts).subspan(1)) {
        const PropertyValue next = value_of_part(part);
        const bool joins = part.joined_by == Operator::Add && pattern::joins_as_text(result, next);
        if (joins && joined == nullptr) joined = &joined_texts_.emplace_front(plain_text(result));
        result = joins ? PropertyValue::of_text(*joined += plain_text(next))
                       : pattern::calculated(result, part.joined_by, next);
    }
    return result;
}

[[gnu::flatten]] bool Tester::run(Place place, const Subject& subject, bool searches) {
    while (place > pattern::kMatch) {
        poll_cancel();
        const Test& test = program_.test(place);
        bool passes = false;
        if (test.kind == Test::Kind::Label) {
            passes = test.passes_label(
                symbols_[test.left.of_node ? 1 : 0][item_of(test.left.element, subject).label]);
        } else if (test.kind == Test::Kind::Exists) {
            passes = !searches || exists(test, subject) != test.negated;
        } else {
            Graph::Digits left;
            Graph::Digits right;
            passes = test.passes(value_of(test.left, subject, left), value_of(test.right, subject, right));
            if (!joined_texts_.empty()) joined_texts_.clear();
        }
        place = passes ? test.on_pass : test.on_fail;
    }
    return place == pattern::kMatch;
}

bool Tester::exists(const Test& test, const Subject& subject) {
    anchors_.clear();
    for (const Element anchor : test.anchors) anchors_.push_back(item_of(anchor, subject).number);
    return subqueries_[test.subquery].has_mapping(anchors_, subject.frame);
}

}  // namespace gm::exact
