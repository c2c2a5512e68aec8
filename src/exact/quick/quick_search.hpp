// Plain backtracking in a fixed order. It needs next to no set-up for a target, so it settles most small or
// easy ones before a cleverer search could start. It gives up when it has taken longer than that would.
#pragma once

#include <optional>
#include <vector>

#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"

namespace gm::exact {

class QuickSearch {
public:
    QuickSearch(Problem& problem, const QueryShape& shape);

    // The number of mappings up to `limit`, or nothing if `most_steps` were not enough to tell.
    std::optional<uint64_t> count(uint64_t limit, uint64_t most_steps);
    // The last one found, if count() reached its limit.
    const Mapping& mapping() const { return mapping_; }

private:
    // Eight counters of a byte each, for the labels of a node's neighbours. Labels may share a counter.
    using LabelCounts = uint64_t;

    struct Step {
        Node node;
        Label label;
        const Node* from_parent;  // the node in the adjacency list of an earlier one, or null
        Node parent;
        Node twin;  // an earlier twin, whose partner must be less, or kNoNode
        LabelCounts needs;
        uint32_t first_check, last_check;
    };
    struct Plan {
        std::vector<Step> steps;
        std::vector<const Node*> checks;  // each step's other earlier neighbours, in its adjacency list
    };
    // Where a step is among its candidates: places in the parent's partner's list, or else nodes.
    struct Cursor {
        const Node* list;
        uint32_t at, end;
    };

    Label prepare_labels();
    const Plan& plan_from(Label root_label);
    std::vector<Node> order_from(Node root) const;
    Cursor open(const Step& step) const;
    Node advance(const Plan& plan, const Step& step, Cursor& cursor, uint64_t& steps) const;
    bool has_neighbours(Node image, LabelCounts needs) const;
    bool joins_earlier_nodes(const Plan& plan, const Step& step, Node image) const;

    Problem& problem_;
    const QueryShape& shape_;
    const Graph& query_;
    uint64_t twin_orders_ = 1;  // the mappings that each one with ascending twins stands for
    std::vector<Node> roots_;   // for each label, its node of greatest degree
    std::vector<Plan> plans_;   // by the label of the root, made on first use

    std::vector<NodeRange> ranges_;     // by query label
    std::vector<LabelCounts> weights_;  // by target label
    bool ranges_suffice_ = true;
    std::vector<Cursor> cursors_;
    std::vector<uint8_t> used_;
    Mapping mapping_;
};

}  // namespace gm::exact
