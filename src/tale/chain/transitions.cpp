#include "tale/chain/transitions.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/cancel.hpp"
#include "tale/chain/tuning.hpp"

namespace gm::tale {
namespace {

// -ln of Chernoff's bound on the chance of so many successes or more.
double excess_nats(double successes, double trials, double chance) {
    if (successes <= trials * chance) return 0;
    const double failures = trials - successes;
    return successes * std::log(successes / (trials * chance)) +
           (failures > 0 ? failures * std::log(failures / (trials * (1 - chance))) : 0);
}

}  // namespace

Transitions::Transitions(std::span<const Step> steps, uint32_t label_count) : staying_(label_count) {
    const auto all = static_cast<double>(steps.size());
    std::vector<double> leaving(label_count), shares(label_count);
    std::vector<Outcome> after_one, after_two;
    double stays = 0;
    for (const auto [before, from, to] : steps) {
        poll_cancel();
        leaving[from] += 1 / all;
        shares[to] += 1 / all;
        stays += from == to ? 1 : 0;
        after_one.push_back({{kPathStart, from}, to});
        if (before != kPathStart) after_two.push_back({{before, from}, to});
    }
    keep_frequent(std::move(after_one), shares);
    keep_frequent(std::move(after_two), shares);

    const double by_chance = std::inner_product(leaving.begin(), leaving.end(), shares.begin(), 0.0);
    if (excess_nats(stays, all, by_chance) <= kLeastDependenceNats) return;
    // A step copies its label with this chance, and otherwise draws one.
    const double copying = (stays / all - by_chance) / (1 - by_chance);
    for (Label label = 0; label < label_count; ++label)
        staying_[label] = copying + (1 - copying) * shares[label];
}

void Transitions::keep_frequent(std::vector<Outcome> outcomes, std::span<const double> shares) {
    cancellable_sort(outcomes);
    std::vector<std::pair<Outcome, double>> counts;
    for (const Outcome& outcome : outcomes) {
        poll_cancel();
        if (counts.empty() || counts.back().first != outcome) counts.emplace_back(outcome, 0);
        ++counts.back().second;
    }
    // Many outcomes are tested, so the threshold rises with their number. An outcome's first occurrence is no
    // evidence, since it is only the reason why the outcome is tested.
    const double least_nats = kLeastDependenceNats + std::log(counts.size() + 1);
    for (const auto& [outcome, count] : counts) {
        poll_cancel();
        if (count == 1) continue;
        const auto [first, last] =
            std::equal_range(outcomes.begin(), outcomes.end(), outcome,
                             [](const Outcome& a, const Outcome& b) { return a.first < b.first; });
        const auto trials = static_cast<double>(last - first);
        if (excess_nats(count - 1, trials - 1, shares[outcome.second]) > least_nats)
            frequent_.emplace(outcome, count / trials);
    }
}

double Transitions::chance(Step step) const {
    double most = step.from == step.to ? staying_[step.to] : 0;
    for (const Label before : {kPathStart, step.before}) {
        const auto entry = frequent_.find({{before, step.from}, step.to});
        if (entry != frequent_.end()) most = std::max(most, entry->second);
    }
    return most;
}

}  // namespace gm::tale
