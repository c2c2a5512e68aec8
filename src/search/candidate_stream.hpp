// The rows that a search has to look at, each with the bound that an index gave it.
//
// Fetching and matching a graph costs far more than working out its bound, so a search reads only the rows
// that can change its answer. Say that it wants the 2 nearest graphs, and that the bounds on their distances
// are 0, 1, 1, 4 and 7. It reads the first three, and finds the distances 2, 1 and 3. The next bound, 4, is
// above the second best distance, so the last two rows are never fetched.
//
// No row is read twice. The rows that no index has judged have no bound, and come with the first read.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "base/cancel.hpp"
#include "search/row_store.hpp"
#include "search/segment_filter.hpp"

namespace gm {

template <class Bound>
struct Candidate {
    RowAddress address;
    [[no_unique_address]] Bound bound;
};

template <class Bound>
void sort_by_address(std::span<Candidate<Bound>> candidates) {
    const auto before = [](const Candidate<Bound>& a, const Candidate<Bound>& b) {
        return a.address < b.address;
    };
    if (!std::is_sorted(candidates.begin(), candidates.end(), before)) cancellable_sort(candidates, before);
}

template <class Bound>
struct CandidateRow : Row {
    const Bound* bound;  // null if no index has judged the row
};

// Rows that were fetched together. It lasts for the call that it is passed to.
template <class Bound>
class CandidateBatch {
public:
    CandidateBatch(std::span<const Row> rows, std::span<const Candidate<Bound>> listed,
                   const RowStore::ForEachRow& for_each)
        : for_each(for_each), rows_(rows), listed_(listed) {}

    size_t size() const { return rows_.size(); }
    CandidateRow<Bound> operator[](size_t i) const {
        return {rows_[i], rows_[i].place == Row::kUnlisted ? nullptr : &listed_[rows_[i].place].bound};
    }

    // To be called exactly once.
    const RowStore::ForEachRow& for_each;

private:
    std::span<const Row> rows_;
    std::span<const Candidate<Bound>> listed_;
};

template <class Bound = NoBound>
class CandidateStream {
public:
    using Visitor = std::function<void(const CandidateBatch<Bound>& batch)>;

    // The store must outlive the stream.
    CandidateStream(std::vector<Candidate<Bound>> listed, RowStore& store)
        : listed_(std::move(listed)), store_(store) {}

    // Every row that has a bound, read or not, in no particular order. The caller may not be able to see them
    // all, so this may decide what is read but must never decide an answer.
    std::span<const Candidate<Bound>> listed() const { return listed_; }

    void read_all(const Visitor& visit) { read_next(unread().size(), visit); }

    // Reads the rows for which is_wanted(bound) holds.
    template <class IsWanted>
    void read_if(IsWanted is_wanted, const Visitor& visit) {
        const std::span<Candidate<Bound>> rest = unread();
        const auto unwanted = std::partition(
            rest.begin(), rest.end(), [&](const Candidate<Bound>& each) { return is_wanted(each.bound); });
        read_next(unwanted - rest.begin(), visit);
    }

    // Reads the rows with the best bounds, where is_better(a, b) orders the bounds, until may_count(bound)
    // fails for the best that is left. It reads in rounds that double in size, so that each round can follow
    // the order of storage and keep several threads busy. The last round may hold rows that cannot count.
    template <class IsBetter, class MayCount>
    void read_best_first(size_t first_round, IsBetter is_better, MayCount may_count, const Visitor& visit) {
        const auto before = [&](const Candidate<Bound>& a, const Candidate<Bound>& b) {
            poll_cancel();
            return is_better(a.bound, b.bound) || (!is_better(b.bound, a.bound) && a.address < b.address);
        };
        for (size_t round = std::max<size_t>(first_round, 1);; round *= 2) {
            const std::span<Candidate<Bound>> rest = unread();
            if (round >= rest.size()) return read_all(visit);
            std::ranges::nth_element(rest, rest.begin() + static_cast<ptrdiff_t>(round), before);
            read_next(round, visit);
            if (!may_count(rest[round].bound)) return;
        }
    }

private:
    std::span<Candidate<Bound>> unread() { return std::span(listed_).subspan(read_); }

    void read_next(size_t count, const Visitor& visit) {
        const std::span<Candidate<Bound>> next = unread().first(count);
        read_ += count;
        sort_by_address(next);
        std::vector<RowAddress> addresses(count);
        std::ranges::transform(next, addresses.begin(), &Candidate<Bound>::address);
        store_.fetch(addresses, std::exchange(is_first_read_, false),
                     [&](std::span<const Row> rows, const RowStore::ForEachRow& for_each) {
                         visit({rows, next, for_each});
                     });
    }

    std::vector<Candidate<Bound>> listed_;  // those that have been read come first
    size_t read_ = 0;
    bool is_first_read_ = true;
    RowStore& store_;
};

}  // namespace gm
