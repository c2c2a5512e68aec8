// The closest matches so far, which any thread may add to or ask about.
#pragma once

#include <algorithm>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "saga/model.hpp"

namespace gm::saga {

// An Entry has a `score` and a `key`, and is ordered by distance and then by key.
template <class Entry>
class Ranking {
public:
    explicit Ranking(std::optional<size_t> top_k) : room_(top_k.value_or(SIZE_MAX)) {}

    // No match that is further than this will be kept.
    double distance_to_reach() const {
        const std::lock_guard lock(mutex_);
        return heap_.size() < room_ ? kInfinity : heap_.front().score.distance;
    }

    // Whether not even a perfect match would be kept under this key.
    bool is_closed_to(std::string_view key) const {
        const std::lock_guard lock(mutex_);
        return heap_.size() == room_ && heap_.front().score.distance == 0 && heap_.front().key < key;
    }

    void add(Entry entry) {
        const std::lock_guard lock(mutex_);
        heap_.push_back(std::move(entry));
        std::push_heap(heap_.begin(), heap_.end());
        if (heap_.size() <= room_) return;
        std::pop_heap(heap_.begin(), heap_.end());
        heap_.pop_back();
    }

    // The closest first. Call it last, when no other thread is left.
    std::vector<Entry> take() {
        cancellable_sort(heap_);
        return std::move(heap_);
    }

private:
    const size_t room_;
    mutable std::mutex mutex_;
    std::vector<Entry> heap_;  // the furthest on top
};

}  // namespace gm::saga
