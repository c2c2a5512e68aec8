// The tree bound (general/tree_bound.hpp) for a small target, worked out for all its nodes at once in bit
// sets.
#pragma once

#include <span>
#include <vector>

#include "base/bit_set.hpp"
#include "query/pairing.hpp"
#include "sigma/plan/plan.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {

template <size_t Words>
class SmallTreeBound {
public:
    using Set = BitSet<Words>;

    // A number for each node, which stops at kCounterLevels. Level i is the set of nodes whose number is
    // above i.
    class Counters {
    public:
        void increment(const Set& nodes) {
            for (uint32_t level = kCounterLevels - 1; level > 0; --level)
                above_[level] |= above_[level - 1] & nodes;
            above_[0] |= nodes;
        }
        void count(Node node, Set members) {
            for (Set& level : above_) {
                level.add(node, !members.empty());
                members.remove_least();
            }
        }
        Set surely_above(uint32_t number) const { return number < kCounterLevels ? above_[number] : Set(); }
        Set maybe_above(uint32_t number) const { return above_[std::min(number, kCounterLevels - 1)]; }

    private:
        std::array<Set, kCounterLevels> above_{};
    };

    struct StepSets {
        uint32_t least = 0;
        Counters deficits;
        Set usable;  // where it has its least deficit, even with some neighbour taken by its parent
        Set served;  // where its parent has such a neighbour

        Set within(const Set& nodes, uint32_t excess) const {
            return nodes - deficits.surely_above(least + excess);
        }
    };

    // Returns the lower bound. Once that passes `limit` it stops, and the sets are of no use.
    uint32_t compute(const Plan& plan, const Pairing& pairing, uint32_t limit) {
        plan_ = &plan;
        read_target(pairing);
        supplies_.clear();
        for (const EdgeType& type : plan.edge_types) supplies_.push_back(supply_of(type));
        step_sets_.resize(plan.steps.size());
        uint32_t bound = 0;
        for (uint32_t step = plan.steps.size(); step-- > 0 && bound <= limit;) bound += find_deficits(step);
        return bound;
    }

    const StepSets& operator[](uint32_t step) const { return step_sets_[step]; }
    const Set& domain(Label label) const { return domains_[label]; }
    // The neighbours that the query's bundle can lead to, or with kNoEdges all. A step must match the node.
    const Set& neighbours(Node node, Bundle bundle) const { return rows_[bundle * bundle_stride_ + node]; }

private:
    void read_target(const Pairing& pairing) {
        const Graph& target = pairing.target();
        domains_.assign(pairing.query().label_count(), {});
        domains_[kNoLabel] = Set::below(target.node_count());
        for (Label label = 1; label < domains_.size(); ++label) {
            for (const Label theirs : pairing.target_labels(label))
                domains_[label] |=
                    Set::below(target.nodes_with(theirs).last) - Set::below(target.nodes_with(theirs).first);
        }
        Set matched;
        for (const Step& step : plan_->steps) matched |= domains_[step.label];

        const uint32_t bundles = pairing.adjacency_suffices() ? 1 : pairing.query().bundle_count();
        bundle_stride_ = pairing.adjacency_suffices() ? 0 : Set().capacity();
        rows_.resize(bundles * Set().capacity());
        matched.for_each([&](Node node) { rows_[node] = set_of(target.neighbours(node)); });
        for (Bundle bundle = 1; bundle < bundles; ++bundle) {
            matched.for_each([&](Node node) {
                Set row;
                for (const Node& other : target.neighbours(node))
                    row.add(other, pairing.fits(bundle, target.link(other)));
                rows_[bundle * bundle_stride_ + node] = row;
            });
        }
    }

    // Short lists take the same steps whatever their length, which spares a mispredicted branch for each.
    static Set set_of(std::span<const Node> nodes) {
        Set set;
        if (nodes.empty()) return set;
        for (size_t i = 0; i < kUnrolledNeighbours; ++i) set.add(nodes[std::min(i, nodes.size() - 1)]);
        for (size_t i = kUnrolledNeighbours; i < nodes.size(); ++i) set.add(nodes[i]);
        return set;
    }

    Counters supply_of(const EdgeType& type) const {
        Counters supply;
        const Set wanted = domains_[type.to];
        domains_[type.from].for_each(
            [&](Node node) { supply.count(node, neighbours(node, type.bundle) & wanted); });
        return supply;
    }

    uint32_t find_deficits(uint32_t number) {
        const Step& step = plan_->steps[number];
        const Set domain = domains_[step.label];
        Counters deficits;
        Set tight;  // where the parent's demand has no neighbour to spare
        for (uint32_t index = step.first_demand; index < step.end_demand; ++index) {
            const Demand& demand = plan_->demands[index];
            if (demand.size == 0) continue;
            Counters unserved;
            for (const uint32_t child : demand.children)
                unserved.increment(domain - step_sets_[child].served);
            const auto short_by = [&](uint32_t count) {
                return domain - supplies_[demand.type].maybe_above(demand.size - count);
            };
            for (uint32_t count = 1; count <= demand.size; ++count)
                deficits.increment(unserved.surely_above(count - 1) | short_by(count));
            if (index != step.parent_demand) continue;
            for (uint32_t count = 0; count <= demand.size; ++count)
                tight |= short_by(count) - unserved.surely_above(count);
        }

        StepSets& sets = step_sets_[number];
        sets.deficits = deficits;
        sets.least = 0;
        for (uint32_t level = 0; level < kCounterLevels; ++level)
            sets.least += (domain - deficits.surely_above(level)).empty() ? 1 : 0;
        sets.least = std::min(sets.least, step.load);
        if (step.parent != kNone) offer_to_parent(step, sets.within(domain, 0) - tight, sets);
        return sets.least;
    }

    // Finds where the step serves its parent. The parent cannot be at the only neighbour that serves one of
    // the step's children.
    void offer_to_parent(const Step& step, const Set& best, StepSets& sets) const {
        const Link& link = plan_->links[step.first_link];
        const Set parents = domains_[plan_->steps[link.step].label];
        std::span<const uint32_t> children;
        if (step.parent_demand != kNone) children = plan_->demands[step.parent_demand].children;
        Set usable;
        Set served;
        best.for_each([&](Node node) {
            const Set around = neighbours(node, link.bundle) & parents;
            Set offered = around;
            for (const uint32_t child : children) {
                const Set serving = around & step_sets_[child].usable;
                const bool is_only =
                    step_sets_[child].served.contains(node) & serving.without_least().empty();
                offered -= is_only ? serving : Set();
            }
            served |= offered;
            usable.add(node, !offered.empty());
        });
        sets.usable = usable;
        sets.served = served;
    }

    const Plan* plan_ = nullptr;
    std::vector<Set> domains_;
    std::vector<Set> rows_;
    size_t bundle_stride_ = 0;
    std::vector<Counters> supplies_;  // by edge type: how many neighbours are of that type
    std::vector<StepSets> step_sets_;
};

}  // namespace gm::sigma
