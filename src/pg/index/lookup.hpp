// Runs a filter over a whole index.
#pragma once

#include <map>
#include <vector>

#include "pg/index/kind.hpp"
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
UnjudgedRows live_rows(const StoredSegment& stored, std::span<const uint32_t> unjudged,
                       std::span<const uint32_t> outdated);

template <class Bound>
Lookup<Bound> look_up(Relation index, const SegmentFilter<Bound>& filter) {
    std::map<uint64_t, std::vector<Candidate<Bound>>> by_segment;
    IndexContents contents = read_segments(index, [&](uint64_t id, const StoredSegment& stored, int option) {
        const FilteredRows<Bound> rows = filter(stored.segment(), option);
        std::vector<Candidate<Bound>> live;
        live.reserve(rows.passed.size());
        for (const auto& [row, bound] : rows.passed) {
            const ItemPointerData tid = stored.tid(row);
            if (is_live(tid)) live.push_back({address_of(tid), bound});
        }
        by_segment[id] = std::move(live);
        return live_rows(stored, rows.unjudged, rows.outdated);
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
