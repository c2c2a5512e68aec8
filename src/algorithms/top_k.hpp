// Keeps the best k of the items that it is given.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "base/cancel.hpp"

namespace gm {

// `Better` is a strict order: better(a, b) puts a before b. Equal items keep their order of arrival.
// Threads that share a TopK need a lock of their own.
template <class Item, class Better = std::less<>>
class TopK {
public:
    // Without a k, every item is kept.
    explicit TopK(std::optional<size_t> k, Better better = {})
        : k_(k.value_or(SIZE_MAX)), before_{std::move(better)} {}

    size_t size() const { return heap_.size(); }

    // The item that a new one must beat to be kept. Null while there is room, and if k is 0.
    const Item* worst() const { return heap_.size() == k_ && k_ > 0 ? &heap_.front().item : nullptr; }

    void add(Item item) {
        if (heap_.size() == k_) {
            if (k_ == 0 || !before_.better(item, heap_.front().item)) return;
            std::pop_heap(heap_.begin(), heap_.end(), std::cref(before_));
            heap_.pop_back();
        }
        heap_.push_back({std::move(item), arrivals_++});
        std::push_heap(heap_.begin(), heap_.end(), std::cref(before_));
    }

    // The items, the best first. None is left behind.
    std::vector<Item> take() {
        std::vector<Entry> entries = std::exchange(heap_, {});
        cancellable_sort(entries, std::cref(before_));
        std::vector<Item> items;
        items.reserve(entries.size());
        for (Entry& entry : entries) items.push_back(std::move(entry.item));
        return items;
    }

private:
    struct Entry {
        Item item;
        uint64_t arrival;
    };
    struct Before {
        Better better;

        bool operator()(const Entry& a, const Entry& b) const {
            return a.arrival < b.arrival ? !better(b.item, a.item) : better(a.item, b.item);
        }
    };

    size_t k_;
    Before before_;
    uint64_t arrivals_ = 0;
    std::vector<Entry> heap_;  // the worst on top
};

}  // namespace gm
