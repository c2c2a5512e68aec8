// Runs a filter over a whole index.
#pragma once

#include <map>
#include <vector>

#include "pg/index/directory.hpp"
#include "pg/index/stored_segment.hpp"
#include "search/candidate_stream.hpp"

namespace gm::pg {

// The rows of an index that have no bound.
struct UnjudgedRows {
    std::vector<RowAddress>
        addresses;  // new rows, those set aside, and those that the filter could not judge
    bool some_are_outdated = false;
};

// Both lists are in heap order. They may name tuples that the caller cannot see.
template <class Bound>
struct Lookup {
    std::vector<Candidate<Bound>> passed;
    UnjudgedRows unjudged;
    uint64_t rows = 0;  // in the whole index
};

// Whether the index has every row that this transaction can see. It is the planner's test.
bool suits_snapshot(Relation index);

// Says that the index lacks what this search needs, and how to mend that.
void notice_outdated_index(Oid index);

// The part of look_up() that does not depend on the type of bound.
struct IndexContents {
    std::vector<uint64_t> segments;  // their ids, the oldest first
    UnjudgedRows unjudged;
    uint64_t rows = 0;
};
// Calls read(id, segment, option) for each segment. That includes some that a merge replaces meanwhile, which
// are not among the contents.
IndexContents read_segments(
    Relation index, const std::function<UnjudgedRows(uint64_t id, const StoredSegment&, int option)>& read);

// The rows that are in no segment, or in a bare one, in no particular order.
std::vector<RowAddress> unindexed_rows(Relation index, const Directory& directory,
                                       std::span<const StreamRef> segments);
// Of a bare segment.
void add_live_rows(Relation index, const StreamRef& segment, std::vector<RowAddress>& addresses);

// Adds the addresses of a segment's filtered rows, but for those that VACUUM has marked.
template <class Bound, class TidOf>
void add_live_rows(const FilteredRows<Bound>& rows, TidOf tid_of, std::vector<Candidate<Bound>>& passed,
                   UnjudgedRows& unjudged) {
    if (passed.empty()) passed.reserve(rows.passed.size());
    for (const auto& [row, bound] : rows.passed) {
        const ItemPointerData tid = tid_of(row);
        if (is_live(tid)) passed.push_back({address_of(tid), bound});
    }
    for (const std::vector<uint32_t>* list : {&rows.outdated, &rows.unjudged}) {
        for (const uint32_t row : *list) {
            const ItemPointerData tid = tid_of(row);
            if (!is_live(tid)) continue;
            unjudged.addresses.push_back(address_of(tid));
            unjudged.some_are_outdated |= list == &rows.outdated;
        }
    }
}

template <class Bound>
Lookup<Bound> look_up(Relation index, const SegmentFilter<Bound>& filter) {
    std::map<uint64_t, std::vector<Candidate<Bound>>> by_segment;
    IndexContents contents = read_segments(index, [&](uint64_t id, const StoredSegment& stored, int option) {
        std::vector<Candidate<Bound>> passed;
        UnjudgedRows unjudged;
        const auto tid_of = [&](uint32_t row) { return stored.tid(row); };
        add_live_rows(filter(stored.segment(), option), tid_of, passed, unjudged);
        by_segment[id] = std::move(passed);
        return unjudged;
    });

    Lookup<Bound> lookup{{}, std::move(contents.unjudged), contents.rows};
    size_t count = 0;
    for (const uint64_t id : contents.segments) count += by_segment[id].size();
    for (const uint64_t id : contents.segments) {
        std::vector<Candidate<Bound>> part = std::move(by_segment[id]);
        if (part.size() == count) {
            lookup.passed = std::move(part);
        } else {
            lookup.passed.reserve(count);
            lookup.passed.insert(lookup.passed.end(), part.begin(), part.end());
        }
    }
    sort_by_address<Bound>(lookup.passed);
    return lookup;
}

}  // namespace gm::pg
