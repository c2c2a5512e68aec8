// Runs the conditions of a pattern's nodes, or of its edges, on the elements of one target.
//
// Most targets are small and most fail early, so nothing is done for one before it is needed: its properties
// are opened for the first test that reads one, and an EXISTS is searched for once for each node that asks.
#pragma once

#include <optional>
#include <vector>

#include "exact/matcher.hpp"
#include "graph/lazy_properties.hpp"
#include "query/conditions/program.hpp"

namespace gm::exact {

class PatternCompatibility;

class Tester {
public:
    enum class Elements { Nodes, Edges };

    // Each subquery has `step_budget` for each target.
    Tester(const pattern::Program& program, Elements elements, uint64_t step_budget);

    void bind(const Graph& target, LazyProperties& properties);

    // Where an element with this label of the target starts in the class's condition.
    pattern::Place start(uint32_t class_number, Label label) const {
        return labels_[label].starts[class_number];
    }

    // `element` is a Node or an EdgeNumber.
    bool holds(uint32_t class_number, Label label, uint32_t element) {
        const pattern::Place place = start(class_number, label);
        return place <= pattern::kMatch ? place == pattern::kMatch : run(place, label, element, true);
    }
    // The same, but as if every EXISTS went the way that helps.
    bool may_hold(uint32_t class_number, Label label, uint32_t element) {
        return run(start(class_number, label), label, element, false);
    }

private:
    struct BoundLabel {
        pattern::Symbol symbol;
        const pattern::Place* starts;  // by class
    };
    struct Subquery {
        enum class Answer : uint8_t { Unknown, No, Yes };

        std::optional<Matcher> matcher;
        PatternCompatibility* pattern = nullptr;  // the matcher owns it
        bool is_bound = false;
        std::vector<Answer> answers;  // by target node
    };

    bool run(pattern::Place place, Label label, uint32_t element, bool searches);
    PropertyValue value_of(const pattern::Operand& operand, Label label, uint32_t element,
                           Graph::Digits& digits);
    const Column& column(uint32_t key);
    bool exists(uint32_t number, Node node);

    const pattern::Program& program_;
    bool of_nodes_;
    uint64_t step_budget_;
    std::vector<std::vector<pattern::Place>> starts_;  // by symbol and class, made on first use

    const Graph* target_ = nullptr;
    LazyProperties* properties_ = nullptr;
    std::vector<BoundLabel> labels_;      // by target label
    std::vector<const Column*> columns_;  // by key, or null until first used
    std::vector<Subquery> subqueries_;
};

}  // namespace gm::exact
