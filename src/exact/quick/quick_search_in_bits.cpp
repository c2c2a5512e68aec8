// The quick search where a set of the target's nodes fits a machine word or two.
//
// It follows the same plan and meets the mappings in the same order. But a step's candidates are then one
// intersection: its *domain*, the nodes that have its label and enough neighbours, with the neighbours of the
// earlier images, less the used nodes. That leaves one branch for each image, and not several for each
// candidate.
#include <array>
#include <utility>

#include "base/bit_set.hpp"
#include "exact/quick/quick_search.hpp"

namespace gm::exact {
namespace {

// Room on the stack, and about twice what the largest molecule that fits two words has.
constexpr uint32_t kMostPairsInBits = 256;

template <class Set>
constexpr size_t kNodesIn = Set().capacity();

// Sets by number, since making one of two words is slower than loading it.
template <class Set>
constexpr auto table_of(Set (*make)(size_t)) {
    std::array<Set, kNodesIn<Set> + 1> sets{};
    for (size_t number = 0; number < sets.size(); ++number) sets[number] = make(number);
    return sets;
}
template <class Set>
constexpr auto kBelow = table_of<Set>(Set::below);
template <class Set>
constexpr auto kOnly = table_of<Set>([](size_t node) { return Set::below(node + 1) - Set::below(node); });

template <class Set>
Set nodes_in(NodeRange range) {
    return kBelow<Set>[range.last] - kBelow<Set>[range.first];
}

// Sets that are written before they are read. Emptying them first would take as long as most searches.
template <class Set, size_t Size>
union Scratch {
    Scratch() {}  // NOLINT(modernize-use-equals-default): that would be deleted
    Set& operator[](size_t i) { return sets[i]; }
    const Set& operator[](size_t i) const { return sets[i]; }

    std::array<Set, Size> sets;
};

// The target's adjacency lists as sets. Each is the difference of two running totals over all the lists,
// which take one loop with no branch at the end of a list.
template <class Set>
class Neighbours {
public:
    explicit Neighbours(const Graph& target) : target_(target), entries_(target.neighbours(0).data()) {
        const std::span<const Node> entries(entries_, 2 * size_t{target.pair_count()});
        Set total = totals_[0] = {};
        for (size_t entry = 0; entry < entries.size(); ++entry)
            totals_[entry + 1] = total ^= kOnly<Set>[entries[entry]];
    }

    Set of(Node node) const {
        const std::span<const Node> list = target_.neighbours(node);
        const Set* const first = &totals_[list.data() - entries_];
        return first[0] ^ first[list.size()];
    }

    // The nodes with more than 0, 1, 2 and 3 neighbours in the range.
    std::array<Set, 4> with_more_than(NodeRange range) const {
        std::array<Set, 4> more{};
        for (Node node = range.first; node < range.last; ++node) {
            const Set others = of(node);
            more = {more[0] | others, more[1] | (more[0] & others), more[2] | (more[1] & others),
                    more[3] | (more[2] & others)};
        }
        return more;
    }

private:
    const Graph& target_;
    const Node* entries_;
    Scratch<Set, 2 * kMostPairsInBits + 1> totals_;
};

}  // namespace

bool QuickSearch::suits_bits() const {
    const Graph& target = problem_.target();
    return target.node_count() <= kNodesIn<BitSet<2>> && target.pair_count() <= kMostPairsInBits &&
           query_.node_count() <= target.node_count() && ranges_suffice_ && !problem_.traits().nodes_matter &&
           !problem_.links_matter() && !problem_.induced() && !problem_.has_joint_tests();
}

// A neighbour without a label can map to any node, so such neighbours demand only a degree. A leaf needs no
// demand, since its parent is its only neighbour.
std::vector<QuickSearch::Demand> QuickSearch::demands_of(const Plan& plan) const {
    std::vector<Demand> demands;
    for (Label label = 0; label < query_.label_count(); ++label) {
        for (uint32_t depth = 0; depth < plan.steps.size(); ++depth) {
            const Step& step = plan.steps[depth];
            const uint32_t count = query_.neighbours_in(step.node, query_.nodes_with(label)).size();
            if (count == 0 || (query_.degree(step.node) == 1 && step.parent != kNoNode)) continue;
            demands.push_back({label, depth, label == kNoLabel ? query_.degree(step.node) : count});
        }
    }
    return demands;
}

std::optional<uint64_t> QuickSearch::count_in_bits(uint64_t limit, uint64_t most_steps) {
    if (plan_->demands.empty()) plan_->demands = demands_of(*plan_);
    return problem_.target().node_count() <= kNodesIn<BitSet<1>>
               ? search_in_bits<BitSet<1>>(limit, most_steps)
               : search_in_bits<BitSet<2>>(limit, most_steps);
}

template <class Set>
std::optional<uint64_t> QuickSearch::search_in_bits(uint64_t limit, uint64_t most_steps) {
    const Neighbours<Set> neighbours(problem_.target());
    const std::span<const Step> order = plan_->steps;
    Scratch<Set, kNodesIn<Set>> domains;  // by depth
    for (size_t depth = 0; depth < order.size(); ++depth)
        domains[depth] = nodes_in<Set>(ranges_[order[depth].label]);
    Label counted = kNoNode;
    std::array<Set, 4> with_more_than{};
    for (const Demand& demand : plan_->demands) {
        if (demand.label != std::exchange(counted, demand.label))
            with_more_than = neighbours.with_more_than(ranges_[counted]);
        domains[demand.depth] &= with_more_than[std::min<size_t>(demand.count, with_more_than.size()) - 1];
        if (domains[demand.depth].empty()) return 0;
    }

    const Node* const* const checks = plan_->checks.data();
    Node* const images = mapping_.data();
    Scratch<Set, kNodesIn<Set>> untried;  // by depth
    Set candidates = domains[0];
    Set used;
    size_t depth = 0;
    uint64_t found = 0;
    uint64_t steps = 0;
    while (found < limit && ++steps <= most_steps) {
        if (candidates.empty()) {
            if (depth == 0) {
                limit = found;
            } else {
                candidates = untried[--depth];
                used ^= kOnly<Set>[images[order[depth].node]];
            }
            continue;
        }
        const Node image = candidates.least();
        candidates.remove_least();
        images[order[depth].node] = image;
        if (depth + 1 == order.size()) {
            found = saturating_add(found, twin_orders_);
            continue;
        }
        untried[depth] = candidates;
        used |= kOnly<Set>[image];
        const Step& step = order[++depth];
        candidates = domains[depth] - used;
        if (step.parent != kNoNode) candidates &= neighbours.of(images[step.parent]);
        if (step.twin != kNoNode) candidates -= kBelow<Set>[images[step.twin] + 1];
        for (uint32_t check = step.first_check; check < step.last_check; ++check)
            candidates &= neighbours.of(images[*checks[check]]);
    }
    problem_.spend(steps);
    return found >= limit ? std::optional(limit) : std::nullopt;
}

}  // namespace gm::exact
