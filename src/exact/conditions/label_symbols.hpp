// The symbol (query/conditions/program.hpp) of each label of a target's nodes, or of its edges.
//
// An edge list that was read with its names as labels has a label for each node. A search from a pinned node
// must not pass over them all, so among many labels only those that the conditions name are looked up.
#pragma once

#include <vector>

#include "query/conditions/program.hpp"

namespace gm::exact {

class LabelSymbols {
public:
    struct Named {
        Label label;
        pattern::Symbol symbol;
    };

    void bind(const pattern::Program& program, const Graph& target, bool of_nodes);

    pattern::Symbol operator[](Label label) const {
        if (label < by_label_.size()) return by_label_[label];
        if (named_.empty()) return 0;
        const auto at = std::ranges::lower_bound(named_, label, {}, &Named::label);
        return at != named_.end() && at->label == label ? at->symbol : 0;
    }

    bool are_many() const { return are_many_; }
    // Where there are many, those with a symbol, ascending.
    std::span<const Named> named() const { return named_; }

private:
    std::vector<pattern::Symbol> by_label_;  // empty if there are many, or the conditions name none
    std::vector<Named> named_;
    bool are_many_ = false;
};

}  // namespace gm::exact
