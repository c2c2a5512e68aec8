#include "alignment/network/reassign.hpp"

#include "algorithms/min_cost_matching.hpp"
#include "alignment/heuristic/growth.hpp"
#include "alignment/tuning.hpp"

namespace gm::alignment {
namespace {

// The rows are nodes of a. The columns are the nodes of b, and then one for each row to go without a partner.
class Assigner {
public:
    // The pairs of `fixed` stay. `hope` is what a pair gains for each edge that it could keep.
    Assigner(const NetworkObjective& objective, const Terrain& terrain, Mapping fixed, Gain hope)
        : objective_(objective), terrain_(terrain), fixed_(terrain, std::move(fixed)), hope_(hope) {
        matching_.reset(size_t{terrain.a.node_count()} + terrain.b.node_count());
    }

    // The node may get one of `extra`, a node that it has a score with, or one that would keep an edge.
    void add(Node ours, std::span<const Node> extra, Random& random, StepBudget& budget) {
        Row& row = rows_.emplace_back(Row{ours, {{terrain_.b.node_count() + ours, 0}}});
        const auto list = [&](Node theirs) {
            if (theirs == kNoNode || fixed_.holder(theirs) != kNoNode) return;
            budget.spend(fixed_.steps_at(ours, theirs));
            const Gain hoped = hope_ * std::min(terrain_.a.degree(ours), terrain_.b.degree(theirs));
            row.gains.emplace_back(theirs, fixed_.gain_at(objective_, ours, theirs) + hoped);
        };
        std::ranges::for_each(extra, list);
        objective_.for_likely_partners(ours, random, [&](Node theirs, Gain) { list(theirs); });
        for (const Node other : some_of(terrain_.a.neighbours(ours), kMostAnchors, random.next())) {
            const Node anchor = fixed_.partner(other);
            if (anchor == kNoNode) continue;
            std::ranges::for_each(some_of(terrain_.b.neighbours(anchor), kMostNextToAnchor, random.next()),
                                  list);
        }
        matching_.add_row([&](uint32_t number, const auto& offer) {
            budget.spend(rows_[number].gains.size());
            for (const auto& [column, gain] : rows_[number].gains) offer(column, -gain);
        });
    }

    Mapping mapping() const {
        Mapping mapping = fixed_.mapping();
        for (uint32_t number = 0; number < rows_.size(); ++number) {
            const uint32_t column = matching_.column_of(number);
            if (column < terrain_.b.node_count()) mapping[rows_[number].ours] = column;
        }
        return mapping;
    }

private:
    struct Row {
        Node ours;
        std::vector<std::pair<uint32_t, Gain>> gains;  // by column
    };

    const NetworkObjective& objective_;
    const Terrain& terrain_;
    const WorkingMapping fixed_;
    const Gain hope_;
    std::vector<Row> rows_;
    MinCostMatching matching_;
};

}  // namespace

Mapping first_assignment(const NetworkObjective& objective, const Terrain& terrain, std::vector<Node> nodes,
                         Random& random, StepBudget& budget) {
    std::vector<Node> theirs = all_nodes(terrain.b);
    sort_by_degree(nodes, terrain.a);
    sort_by_degree(theirs, terrain.b);
    const double hope =
        objective.edges_gain() ? kHopePerEdge * static_cast<double>(objective.typical_gain()) : 0;
    Assigner assigner(objective, terrain, objective.seeds(), static_cast<Gain>(hope));
    for (size_t rank = 0; rank < nodes.size() && !budget.exhausted(); ++rank) {
        const size_t first = std::min(rank - std::min(rank, kNearRanks), theirs.size());
        const size_t last = std::min(rank + kNearRanks, theirs.size());
        assigner.add(nodes[rank], std::span(theirs).subspan(first, last - first), random, budget);
    }
    return assigner.mapping();
}

void reassign(const NetworkObjective& objective, const Terrain& terrain, std::vector<Node> nodes,
              Random& random, Solution& solution, StepBudget& budget) {
    random.shuffle(nodes);
    Mapping fixed = solution.mapping;
    std::vector<uint8_t> stays(fixed.size());
    for (const Node ours : nodes) {
        poll_cancel();
        if (stays[ours] != 0) continue;
        fixed[ours] = kNoNode;
        for (const Node other : terrain.a.neighbours(ours)) stays[other] = 1;
    }
    Assigner assigner(objective, terrain, std::move(fixed), 0);
    for (const Node ours : nodes) {
        if (stays[ours] == 0) assigner.add(ours, {&solution.mapping[ours], 1}, random, budget);
        if (budget.exhausted()) return;
    }
    const Mapping mapping = assigner.mapping();
    solution.consider(mapping, objective.gain(mapping));
}

}  // namespace gm::alignment
