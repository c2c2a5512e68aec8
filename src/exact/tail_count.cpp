#include "exact/tail_count.hpp"

#include <array>
#include <tuple>
#include <utility>

namespace gm::exact {
namespace {

// Each kind at least doubles the states of a contest.
constexpr size_t kMostKinds = 10;
constexpr size_t kMostStates = size_t{1} << kMostKinds;

// The ways to give `nodes` nodes distinct partners out of `choices`.
uint64_t arrangements(uint32_t choices, uint32_t nodes) {
    if (nodes > choices) return 0;
    uint64_t ways = 1;
    for (uint32_t i = 0; i < nodes && ways != kUnlimited; ++i) ways = saturating_multiply(ways, choices - i);
    return ways;
}

}  // namespace

TailCount::TailCount(Problem& problem, const Pattern& pattern, const Assignment& assignment)
    : problem_(problem), pattern_(pattern), assignment_(assignment) {}

void TailCount::load() {
    kind_numbers_.assign(pattern_.graph().node_count(), 0);
    claims_.assign(problem_.target().node_count(), 0);
    claimed_.clear();
}

template <class Visit>
void TailCount::for_each_choice(const Kind& kind, Visit visit) const {
    const std::span<const Node> domain = assignment_.domain(kind.node);
    problem_.spend(domain.size());
    for (const Node image : domain) {
        if (!assignment_.taken(image) && !assignment_.banned(kind.node, image)) visit(image);
    }
}

template <class Visit>
void TailCount::for_each_contest(Visit visit) const {
    for (auto first = kinds_.begin(); first != kinds_.end();) {
        const auto last = std::find_if(first, kinds_.end(),
                                       [&](const Kind& kind) { return kind.contest != first->contest; });
        visit(std::span<const Kind>(std::exchange(first, last), last));
    }
}

std::optional<uint64_t> TailCount::count(uint64_t limit) {
    find_kinds();
    find_contests();
    uint64_t ways = 1;
    for_each_contest(
        [&](std::span<const Kind> contest) { ways = saturating_multiply(ways, lower_bound(contest)); });
    if (ways >= limit) return ways;

    ways = 1;
    blocker_ = kNoNode;
    for_each_contest([&](std::span<const Kind> contest) {
        if (ways >= limit) return;
        const std::optional<uint64_t> exact = exact_count(contest);
        if (!exact) blocker_ = contest.front().node;
        ways = saturating_multiply(ways, exact ? *exact : lower_bound(contest));
    });
    return blocker_ == kNoNode || ways >= limit ? std::optional(ways) : std::nullopt;
}

void TailCount::find_kinds() {
    kinds_.clear();
    for (const Node node : assignment_.free_nodes()) {
        uint32_t& number = kind_numbers_[pattern_.twin_class(node)];
        if (number == 0) {
            kinds_.push_back({node});
            number = kinds_.size();
        }
        ++kinds_[number - 1].nodes;
    }
    for (const Kind& kind : kinds_) kind_numbers_[pattern_.twin_class(kind.node)] = 0;
}

// Leaves the kinds in order of contest, and within one, of their number of choices.
void TailCount::find_contests() {
    contests_.reset(kinds_.size());
    for (uint32_t number = 0; number < kinds_.size(); ++number) {
        for_each_choice(kinds_[number], [&](Node image) {
            ++kinds_[number].choices;
            if (claims_[image] != 0) return contests_.join(claims_[image] - 1, number);
            claims_[image] = number + 1;
            claimed_.push_back(image);
        });
    }
    for (; !claimed_.empty(); claimed_.pop_back()) claims_[claimed_.back()] = 0;
    for (uint32_t number = 0; number < kinds_.size(); ++number)
        kinds_[number].contest = contests_.find(number);
    std::sort(kinds_.begin(), kinds_.end(), [](const Kind& a, const Kind& b) {
        return std::tie(a.contest, a.choices, a.node) < std::tie(b.contest, b.choices, b.node);
    });
}

// As if each node used up a choice of all that follow. The reservations show that there is at least one way.
uint64_t TailCount::lower_bound(std::span<const Kind> contest) {
    uint64_t ways = 1;
    uint32_t served = 0;
    for (const Kind& kind : contest) {
        ways = saturating_multiply(ways,
                                   arrangements(kind.choices - std::min(served, kind.choices), kind.nodes));
        served += kind.nodes;
    }
    return std::max<uint64_t>(ways, 1);
}

// A state says how many nodes of each kind still lack a partner, as the digits of a number. The choices that
// kinds share are handed out one by one, and then each kind makes up the rest from those that are its own.
std::optional<uint64_t> TailCount::exact_count(std::span<const Kind> contest) {
    if (contest.size() == 1) return lower_bound(contest);
    size_t states = 1;
    for (const Kind& kind : contest) {
        states *= kind.nodes + 1;
        if (states > kMostStates) return std::nullopt;
    }
    for (size_t number = 0; number < contest.size(); ++number) {
        for_each_choice(contest[number], [&](Node image) {
            if (claims_[image] == 0) claimed_.push_back(image);
            claims_[image] |= 1U << number;
        });
    }

    ways_.assign(states, 0);
    ways_.back() = 1;
    std::array<uint32_t, kMostKinds> own{};
    for (; !claimed_.empty(); claimed_.pop_back()) {
        const uint32_t takers = std::exchange(claims_[claimed_.back()], 0);
        if ((takers & (takers - 1)) == 0) {
            ++own[std::countr_zero(takers)];
        } else {
            hand_out(contest, takers);
        }
    }

    uint64_t total = 0;
    for (uint32_t state = 0; state < states; ++state) {
        uint64_t ways = ways_[state];
        for (uint32_t number = 0, digits = state; number < contest.size() && ways != 0; ++number) {
            ways = saturating_multiply(ways, arrangements(own[number], digits % (contest[number].nodes + 1)));
            digits /= contest[number].nodes + 1;
        }
        total = saturating_add(total, ways);
    }
    return total;
}

// Gives one target node to nobody, or to any waiting node of the kinds in `takers`. Ways only flow to lesser
// states, which an ascending pass has done with.
void TailCount::hand_out(std::span<const Kind> contest, uint32_t takers) {
    problem_.spend(ways_.size());
    std::array<uint32_t, kMostKinds> waiting{};
    for (size_t state = 1; state < ways_.size(); ++state) {
        for (size_t number = 0; ++waiting[number] > contest[number].nodes; ++number) waiting[number] = 0;
        if (ways_[state] == 0) continue;
        for (size_t number = 0, stride = 1; number < contest.size(); stride *= contest[number++].nodes + 1) {
            if ((takers >> number & 1U) == 0 || waiting[number] == 0) continue;
            uint64_t& fewer = ways_[state - stride];
            fewer = saturating_add(fewer, saturating_multiply(ways_[state], waiting[number]));
        }
    }
}

}  // namespace gm::exact
