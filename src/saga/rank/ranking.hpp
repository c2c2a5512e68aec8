// The closest matches so far, which any thread may add to or ask about.
#pragma once

#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "algorithms/top_k.hpp"
#include "saga/model/model.hpp"

namespace gm::saga {

// An Entry has a `score` and a `key`, and is ordered by distance and then by key.
template <class Entry>
class Ranking {
public:
    explicit Ranking(std::optional<size_t> top_k) : best_(top_k) {}

    // No match that is further than this will be kept.
    double distance_to_reach() const {
        const std::lock_guard lock(mutex_);
        const Entry* last = best_.worst();
        return last != nullptr ? last->score.distance : kInfinity;
    }

    // Whether not even a perfect match would be kept under this key.
    bool is_closed_to(std::string_view key) const {
        const std::lock_guard lock(mutex_);
        const Entry* last = best_.worst();
        return last != nullptr && last->score.distance == 0 && last->key < key;
    }

    void add(Entry entry) {
        const std::lock_guard lock(mutex_);
        best_.add(std::move(entry));
    }

    // The closest first. Call it last, when no other thread is left.
    std::vector<Entry> take() { return best_.take(); }

private:
    mutable std::mutex mutex_;
    TopK<Entry> best_;
};

}  // namespace gm::saga
