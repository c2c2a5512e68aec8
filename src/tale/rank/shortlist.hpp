// The graphs with the highest priorities so far, by each of several criteria.
#pragma once

#include <memory>
#include <string>
#include <unordered_set>
#include <vector>

#include "algorithms/top_k.hpp"
#include "tale/rank/forecast.hpp"

namespace gm::tale {

template <class Content>
class Shortlist {
public:
    using Item = std::shared_ptr<Content>;  // which has the members `key` and `forecast`

    // The criteria overlap, so each must hold as many graphs as are wanted in all.
    Shortlist(const std::vector<Criterion>& turns, size_t capacity) : turns_(turns), capacity_(capacity) {
        for (uint8_t criterion = 0; criterion < kCriteria; ++criterion)
            lists_.emplace_back(capacity, Before{static_cast<Criterion>(criterion)});
    }

    size_t capacity() const { return capacity_; }
    bool uses(Criterion criterion) const { return std::ranges::find(turns_, criterion) != turns_.end(); }

    // The priority that a graph needs in order to have a chance.
    float least_priority(Criterion criterion) const {
        const Item* worst = lists_[criterion].worst();
        return worst != nullptr ? (*worst)->forecast.priorities[criterion] : Forecast::kUnlisted;
    }

    bool wants(const Forecast& forecast) const {
        return std::ranges::any_of(turns_, [&](Criterion criterion) {
            const float priority = forecast.priorities[criterion];
            return priority != Forecast::kUnlisted && priority >= least_priority(criterion);
        });
    }

    void offer(const Item& item) {
        for (uint8_t criterion = 0; criterion < kCriteria; ++criterion) {
            if (uses(static_cast<Criterion>(criterion)) &&
                item->forecast.priorities[criterion] != Forecast::kUnlisted)
                lists_[criterion].add(item);
        }
    }

    // The criteria take turns to name their best graph that is not yet chosen.
    std::vector<Item> take() {
        std::array<std::vector<Item>, kCriteria> sorted;
        for (uint8_t criterion = 0; criterion < kCriteria; ++criterion)
            sorted[criterion] = lists_[criterion].take();
        std::array<size_t, kCriteria> next{};
        std::vector<Item> chosen;
        std::unordered_set<Item> seen;
        for (bool more = true; more;) {
            more = false;
            for (const Criterion criterion : turns_) {
                poll_cancel();
                size_t& at = next[criterion];
                while (at < sorted[criterion].size() && !seen.insert(sorted[criterion][at]).second) ++at;
                if (at == sorted[criterion].size() || chosen.size() == capacity_) continue;
                chosen.push_back(sorted[criterion][at++]);
                more = true;
            }
        }
        return chosen;
    }

private:
    struct Before {
        Criterion criterion;

        bool operator()(const Item& a, const Item& b) const {
            const float first = a->forecast.priorities[criterion], second = b->forecast.priorities[criterion];
            return first != second ? first > second : a->key < b->key;
        }
    };

    const std::vector<Criterion>& turns_;
    size_t capacity_;
    std::vector<TopK<Item, Before>> lists_;
};

}  // namespace gm::tale
