// Runs one of a pattern's programs on one target: the own conditions of its nodes, those of its edges, or its
// joint conditions.
//
// Most targets are small and most fail early, so nothing is done for one before it is needed. Its properties
// are opened for the first test that reads one.
#pragma once

#include <forward_list>
#include <vector>

#include "exact/conditions/label_symbols.hpp"
#include "exact/conditions/subquery.hpp"
#include "graph/lazy_properties.hpp"

namespace gm::exact {

// A node or an edge of the target.
struct Item {
    Label label;
    uint32_t number;  // a Node or an EdgeNumber
};

// The partners of the elements that a joint condition speaks of.
struct Frame {
    const Node* involved = nullptr;  // Conditions::involved
    const Node* images = nullptr;    // by node of the skeleton
    const Item* edges = nullptr;     // by edge of the pattern
    const Frame* outer = nullptr;    // within an EXISTS, that of the pattern around it
};

class Tester {
public:
    // Each subquery has `step_budget` for each target.
    Tester(const pattern::Program& program, uint64_t step_budget);

    void bind(const Graph& target, LazyProperties& properties);

    // For own conditions:

    const LabelSymbols& symbols() const { return symbols_[own_is_node_ ? 1 : 0]; }
    // Where an element starts in each class's condition, given its label's symbol.
    const pattern::Place* starts_for(pattern::Symbol symbol) {
        if (starts_[symbol].empty()) find_starts(symbol);
        return starts_[symbol].data();
    }
    pattern::Place start(uint32_t class_number, Label label) {
        return starts_for(symbols()[label])[class_number];
    }

    bool holds(uint32_t class_number, Item own) {
        const pattern::Place place = start(class_number, own.label);
        return place <= pattern::kMatch ? place == pattern::kMatch : run(place, {own, nullptr}, true);
    }
    // The same, but as if every EXISTS went the way that helps.
    bool may_hold(uint32_t class_number, Item own) {
        return run(start(class_number, own.label), {own, nullptr}, false);
    }

    // For joint conditions:

    bool holds(uint32_t class_number, const Frame& frame) {
        return run(program_.entry(class_number), {{}, &frame}, true);
    }

private:
    // One of the two.
    struct Subject {
        Item own;
        const Frame* frame;
    };

    [[gnu::noinline]] void find_starts(pattern::Symbol symbol);
    [[gnu::noinline]] bool run(pattern::Place place, const Subject& subject, bool searches);
    Item item_of(pattern::Element element, const Subject& subject) const;
    PropertyValue value_of(const pattern::Operand& operand, const Subject& subject, Graph::Digits& digits);
    [[gnu::noinline]] PropertyValue rarer_value_of(const pattern::Operand& operand, const Subject& subject,
                                                   Graph::Digits& digits);
    PropertyValue result_of(const pattern::Operand& arithmetic, const Subject& subject);
    PropertyValue configuration_of(const pattern::Operand& operand, const Subject& subject);
    const Column& column(uint32_t key);
    [[gnu::noinline]] bool exists(const pattern::Test& test, const Subject& subject);

    const pattern::Program& program_;
    bool own_is_node_;
    std::vector<std::vector<pattern::Place>> starts_;  // by symbol and class, made on first use
    std::vector<Subquery> subqueries_;

    const Graph* target_ = nullptr;
    LazyProperties* properties_ = nullptr;
    std::array<LabelSymbols, 2> symbols_;          // of edges, and of nodes
    std::vector<const Column*> columns_;           // by key, or null until first used
    std::forward_list<std::string> joined_texts_;  // of the present test
    std::vector<Node> anchors_;
};

}  // namespace gm::exact
