// Holds the results of a search that does not rank them, and gives them back in the byte order of their keys.
#pragma once

#include <array>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/cancel.hpp"

namespace gm {

template <class Result>
class ByKey {
public:
    void add(std::string_view key, Result result) {
        keys_ += key;
        key_ends_.push_back(keys_.size());
        results_.push_back(std::move(result));
    }

    // Calls visit(key, result). Equal keys, which a view may have, keep the order that they came in.
    template <class Visit>
    void for_each(Visit visit) const {
        for (const Entry& entry : sorted()) visit(key(entry.number), results_[entry.number]);
    }

private:
    // The first eight bytes in which keys differ nearly always decide, and compare as one number.
    struct Entry {
        uint64_t head;
        size_t number;
    };

    std::string_view key(size_t number) const {
        return {keys_.data() + key_ends_[number], key_ends_[number + 1] - key_ends_[number]};
    }

    size_t common_prefix() const {
        std::string_view prefix = results_.empty() ? "" : key(0);
        for (size_t number = 1; number < results_.size() && !prefix.empty(); ++number) {
            poll_cancel();
            prefix = {prefix.begin(), std::ranges::mismatch(prefix, key(number)).in1};
        }
        return prefix.size();
    }

    std::vector<Entry> sorted() const {
        const size_t skipped = common_prefix();
        std::vector<Entry> entries(results_.size());
        for (size_t number = 0; number < entries.size(); ++number) {
            poll_cancel();
            uint64_t head = 0;
            unsigned shift = 64;
            for (const char c : key(number).substr(skipped, sizeof head)) {
                head |= uint64_t{static_cast<uint8_t>(c)} << (shift -= 8);
            }
            entries[number] = {head, number};
        }
        sort_by_head(entries);
        for (auto first = entries.begin(), last = first; first != entries.end(); first = last) {
            last = std::find_if(first, entries.end(),
                                [&](const Entry& each) { return each.head != first->head; });
            if (last - first == 1) continue;
            cancellable_sort(std::span(first, last), [&](const Entry& a, const Entry& b) {
                return std::pair(key(a.number), a.number) < std::pair(key(b.number), b.number);
            });
        }
        return entries;
    }

    // A radix sort, since comparing would take as long as the search of a small graph.
    static void sort_by_head(std::vector<Entry>& entries) {
        uint64_t varying = 0;
        for (const Entry& entry : entries) varying |= entry.head ^ entries.front().head;
        std::vector<Entry> moved(entries.size());
        for (unsigned shift = 0; shift < 64; shift += 8) {
            if ((varying >> shift & 0xFFU) == 0) continue;
            poll_cancel();
            std::array<size_t, 256> places{};
            for (const Entry& entry : entries) ++places[entry.head >> shift & 0xFFU];
            std::exclusive_scan(places.begin(), places.end(), places.begin(), size_t{0});
            for (const Entry& entry : entries) moved[places[entry.head >> shift & 0xFFU]++] = entry;
            std::swap(entries, moved);
        }
    }

    std::string keys_;
    std::vector<size_t> key_ends_ = {0};
    std::vector<Result> results_;
};

}  // namespace gm
