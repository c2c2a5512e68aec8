// The forecast (forecast.hpp) for a small target, worked out for all of its nodes at once in bit sets.
#pragma once

#include <span>
#include <vector>

#include "graph/pairing.hpp"
#include "sigma/node_set.hpp"
#include "sigma/plan.hpp"

namespace gm::sigma {

template <size_t Words>
class SmallForecast {
public:
    using Set = NodeSet<Words>;

    struct Outlook {
        uint32_t least;  // of its deficits
        uint32_t load;
        Set* beyond;  // beyond[d]: where its deficit is at least d, for d up to load + 1
        Set usable;   // where it has its least deficit, even with some neighbour taken by its parent
        Set served;   // where its parent has such a neighbour

        Set within(const Set& nodes, uint32_t excess) const {
            return nodes - beyond[std::min(least + excess, load) + 1];
        }
    };

    // Returns the lower bound. Once that passes `limit` it stops, and the outlooks are of no use.
    uint32_t compute(const Plan& plan, const Pairing& pairing, uint32_t limit) {
        plan_ = &plan;
        read_target(pairing);
        supplies_.resize(plan.kinds.size());
        for (size_t kind = 0; kind < plan.kinds.size(); ++kind)
            count_supply(plan.kinds[kind], supplies_[kind]);
        outlooks_.resize(plan.steps.size());
        levels_.resize(plan.links.size() / 2 + plan.leaves.size() + 2 * plan.steps.size());
        unserved_.resize(plan.steps.size() + 2);
        Set* levels = levels_.data();
        uint32_t bound = 0;
        for (uint32_t step = plan.steps.size(); step-- > 0 && bound <= limit;) {
            bound += look_ahead(step, levels);
            levels += plan.steps[step].load + 2;
        }
        return bound;
    }

    const Outlook& operator[](uint32_t step) const { return outlooks_[step]; }
    const Set& domain(Label label) const { return domains_[label]; }
    // The neighbours that the query's bundle can lead to, or with kNoEdges all. A step must match the node.
    const Set& neighbours(Node node, Bundle bundle) const { return rows_[bundle * bundle_stride_ + node]; }

private:
    static constexpr uint32_t kSupplyLevels = 4;
    // [k]: where more than k neighbours could serve a kind. The last stands in for all higher levels.
    using Supply = std::array<Set, kSupplyLevels>;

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
        bundle_stride_ = pairing.adjacency_suffices() ? 0 : Set::kCapacity;
        rows_.resize(bundles * Set::kCapacity);
        matched.for_each([&](Node node) {
            Set row;
            for (const Node other : target.neighbours(node)) row.add(other);
            rows_[node] = row;
        });
        for (Bundle bundle = 1; bundle < bundles; ++bundle) {
            matched.for_each([&](Node node) {
                Set row;
                for (const Node& other : target.neighbours(node))
                    row.add(other, pairing.fits(bundle, target.link(other)));
                rows_[bundle * bundle_stride_ + node] = row;
            });
        }
    }

    void count_supply(const Kind& kind, Supply& result) const {
        Supply supply{};
        const Set wanted = domains_[kind.to];
        domains_[kind.from].for_each([&](Node node) {
            Set rest = neighbours(node, kind.bundle) & wanted;
            for (Set& level : supply) {
                level.add(node, !rest.empty());
                rest = rest.without_least();
            }
        });
        result = supply;
    }

    // Adds 1 at `nodes` to a number kept as levels: levels[d] is where it is at least d, and it is at most
    // `top`.
    static void increment(Set* levels, uint32_t top, const Set& nodes) {
        levels[top + 1] = {};
        for (uint32_t level = top + 1; level > 0; --level) levels[level] |= levels[level - 1] & nodes;
    }

    uint32_t look_ahead(uint32_t number, Set* beyond) {
        const Step& step = plan_->steps[number];
        const Set domain = domains_[step.label];
        Set tight;  // where the rival fan has no neighbour to spare
        beyond[0] = domain;
        uint32_t top = 0;
        for (uint32_t index = step.first_fan; index < step.end_fan; ++index) {
            const Fan& fan = plan_->fans[index];
            if (fan.size == 0) continue;
            const uint32_t children = fan.children.size();
            unserved_[0] = domain;
            for (uint32_t i = 0; i < children; ++i)
                increment(unserved_.data(), i, domain - outlooks_[fan.children[i]].served);
            const auto unserved = [&](uint32_t count) {
                return count <= children ? unserved_[count] : Set();
            };
            const auto short_by = [&](uint32_t count) {
                return domain - supplies_[fan.kind][std::min(fan.size - count, kSupplyLevels - 1)];
            };
            for (uint32_t count = 1; count <= fan.size; ++count)
                increment(beyond, top++, unserved(count) | short_by(count));
            if (index != step.rival_fan) continue;
            for (uint32_t count = 0; count <= fan.size; ++count)
                tight |= short_by(count) - unserved(count + 1);
        }
        beyond[top + 1] = {};

        Outlook& outlook = outlooks_[number];
        outlook = {0, top, beyond, {}, {}};
        for (uint32_t level = 1; level <= top; ++level)
            outlook.least += (domain - beyond[level]).empty() ? 1 : 0;
        if (step.parent != kNone) offer_to_parent(step, outlook.within(domain, 0) - tight, outlook);
        return outlook.least;
    }

    // A neighbour that is the only hope of a child of the step is not on offer to its parent.
    void offer_to_parent(const Step& step, const Set& best, Outlook& outlook) const {
        const Link& link = plan_->links[step.first_link];
        const Set parents = domains_[plan_->steps[link.step].label];
        std::span<const uint32_t> rivals;
        if (step.rival_fan != kNone) rivals = plan_->fans[step.rival_fan].children;
        Set usable;
        Set served;
        best.for_each([&](Node node) {
            const Set around = neighbours(node, link.bundle) & parents;
            Set offered = around;
            for (const uint32_t child : rivals) {
                const Set hopes = around & outlooks_[child].usable;
                const bool is_only = outlooks_[child].served.contains(node) & hopes.without_least().empty();
                offered = offered - (is_only ? hopes : Set());
            }
            served |= offered;
            usable.add(node, !offered.empty());
        });
        outlook.usable = usable;
        outlook.served = served;
    }

    const Plan* plan_ = nullptr;
    std::vector<Set> domains_;
    std::vector<Set> rows_;
    size_t bundle_stride_ = 0;
    std::vector<Supply> supplies_;
    std::vector<Outlook> outlooks_;
    std::vector<Set> levels_;
    std::vector<Set> unserved_;
};

}  // namespace gm::sigma
