#include "exact/deep/leaf_count.hpp"

#include <array>
#include <tuple>
#include <utility>

#include "exact/tuning.hpp"

namespace gm::exact {
namespace {

// Each twin set at least doubles the states of a cluster.
constexpr size_t kMostStates = size_t{1} << kMostTwinSets;

}  // namespace

LeafCount::LeafCount(Problem& problem, const QueryShape& shape, const PartialMapping& partial)
    : problem_(problem), shape_(shape), partial_(partial) {}

void LeafCount::load() {
    set_numbers_.assign(shape_.graph().node_count(), 0);
    claims_.assign(problem_.target().node_count(), 0);
    claimed_.clear();
}

template <class Visit>
void LeafCount::for_each_choice(const TwinSet& twins, Visit visit) const {
    const Domain domain = partial_.domain(twins.node);
    problem_.spend(domain.size());
    domain.for_each([&](Node image) {
        if (!partial_.taken(image) && !partial_.is_nogood(twins.node, image)) visit(image);
    });
}

template <class Visit>
void LeafCount::for_each_cluster(Visit visit) const {
    for (auto first = twin_sets_.begin(); first != twin_sets_.end();) {
        const auto last = std::find_if(first, twin_sets_.end(),
                                       [&](const TwinSet& twins) { return twins.cluster != first->cluster; });
        visit(std::span<const TwinSet>(std::exchange(first, last), last));
    }
}

std::optional<uint64_t> LeafCount::count(uint64_t limit) {
    find_twin_sets();
    if (twin_sets_.size() == 1) {
        uint32_t choices = 0;
        for_each_choice(twin_sets_[0], [&](Node) { ++choices; });
        return arrangements(choices, twin_sets_[0].nodes);
    }
    find_clusters();
    uint64_t ways = 1;
    for_each_cluster(
        [&](std::span<const TwinSet> cluster) { ways = saturating_multiply(ways, lower_bound(cluster)); });
    if (ways >= limit) return ways;

    ways = 1;
    blocker_ = kNoNode;
    for_each_cluster([&](std::span<const TwinSet> cluster) {
        if (ways >= limit) return;
        const std::optional<uint64_t> exact = exact_count(cluster);
        if (!exact) blocker_ = cluster.front().node;
        ways = saturating_multiply(ways, exact ? *exact : lower_bound(cluster));
    });
    return blocker_ == kNoNode || ways >= limit ? std::optional(ways) : std::nullopt;
}

void LeafCount::find_twin_sets() {
    twin_sets_.clear();
    for (const Node node : partial_.free_nodes()) {
        uint32_t& number = set_numbers_[shape_.twin_class(node)];
        if (number == 0) {
            twin_sets_.push_back({node});
            number = twin_sets_.size();
        }
        ++twin_sets_[number - 1].nodes;
    }
    for (const TwinSet& twins : twin_sets_) set_numbers_[shape_.twin_class(twins.node)] = 0;
}

// Leaves the twin sets in order of cluster, and within one, of their number of choices.
void LeafCount::find_clusters() {
    clusters_.reset(twin_sets_.size());
    for (uint32_t number = 0; number < twin_sets_.size(); ++number) {
        for_each_choice(twin_sets_[number], [&](Node image) {
            ++twin_sets_[number].choices;
            if (claims_[image] != 0) return clusters_.join(claims_[image] - 1, number);
            claims_[image] = number + 1;
            claimed_.push_back(image);
        });
    }
    for (; !claimed_.empty(); claimed_.pop_back()) claims_[claimed_.back()] = 0;
    for (uint32_t number = 0; number < twin_sets_.size(); ++number)
        twin_sets_[number].cluster = clusters_.find(number);
    std::sort(twin_sets_.begin(), twin_sets_.end(), [](const TwinSet& a, const TwinSet& b) {
        return std::tie(a.cluster, a.choices, a.node) < std::tie(b.cluster, b.choices, b.node);
    });
}

// A lower bound on the ways, which assumes that each node takes a choice away from every later node. It is at
// least 1, since the reservations are one way.
uint64_t LeafCount::lower_bound(std::span<const TwinSet> cluster) {
    uint64_t ways = 1;
    uint32_t served = 0;
    for (const TwinSet& twins : cluster) {
        ways = saturating_multiply(
            ways, arrangements(twins.choices - std::min(served, twins.choices), twins.nodes));
        served += twins.nodes;
    }
    return std::max<uint64_t>(ways, 1);
}

// A state says how many nodes of each twin set still lack a partner, as the digits of a number. The choices
// that sets share are handed out one by one, and then each set makes up the rest from those that are its own.
std::optional<uint64_t> LeafCount::exact_count(std::span<const TwinSet> cluster) {
    if (cluster.size() == 1) return lower_bound(cluster);
    size_t states = 1;
    for (const TwinSet& twins : cluster) {
        states *= twins.nodes + 1;
        if (states > kMostStates) return std::nullopt;
    }
    for (size_t number = 0; number < cluster.size(); ++number) {
        for_each_choice(cluster[number], [&](Node image) {
            if (claims_[image] == 0) claimed_.push_back(image);
            claims_[image] |= 1U << number;
        });
    }

    ways_.assign(states, 0);
    ways_.back() = 1;
    std::array<uint32_t, kMostTwinSets> own{};
    for (; !claimed_.empty(); claimed_.pop_back()) {
        const uint32_t takers = std::exchange(claims_[claimed_.back()], 0);
        if ((takers & (takers - 1)) == 0) {
            ++own[std::countr_zero(takers)];
        } else {
            hand_out(cluster, takers);
        }
    }

    uint64_t total = 0;
    for (uint32_t state = 0; state < states; ++state) {
        uint64_t ways = ways_[state];
        for (uint32_t number = 0, digits = state; number < cluster.size() && ways != 0; ++number) {
            ways = saturating_multiply(ways, arrangements(own[number], digits % (cluster[number].nodes + 1)));
            digits /= cluster[number].nodes + 1;
        }
        total = saturating_add(total, ways);
    }
    return total;
}

// Gives one target node to nobody, or to any waiting node of the twin sets in `takers`. Ways only flow to
// lesser states, which an ascending pass has done with.
void LeafCount::hand_out(std::span<const TwinSet> cluster, uint32_t takers) {
    problem_.spend(ways_.size());
    std::array<uint32_t, kMostTwinSets> waiting{};
    for (size_t state = 1; state < ways_.size(); ++state) {
        for (size_t number = 0; ++waiting[number] > cluster[number].nodes; ++number) waiting[number] = 0;
        if (ways_[state] == 0) continue;
        for (size_t number = 0, stride = 1; number < cluster.size(); stride *= cluster[number++].nodes + 1) {
            if ((takers >> number & 1U) == 0 || waiting[number] == 0) continue;
            uint64_t& fewer = ways_[state - stride];
            fewer = saturating_add(fewer, saturating_multiply(ways_[state], waiting[number]));
        }
    }
}

}  // namespace gm::exact
