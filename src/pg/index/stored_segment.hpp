// A segment's stream: the TID of each row, and then the segment itself. VACUUM marks a row dead by clearing
// its TID's offset, the only change that is ever made to the stream.
//
// A bare segment has the TIDs alone. It lists rows that could not be indexed, which every search must check.
#pragma once

#include <functional>
#include <vector>

#include "pg/index/stream.hpp"
#include "search/row_store.hpp"

extern "C" {
#include "storage/itemptr.h"
}

namespace gm::pg {

inline bool is_live(const ItemPointerData& tid) {
    return tid.ip_posid != InvalidOffsetNumber;
}

// An address holds a TID in its low bits, and sorts as the heap is laid out. A search of several tables puts
// the table's number above them.
inline constexpr unsigned kTidBits = 48;

inline RowAddress address_of(const ItemPointerData& tid) {
    return uint64_t{tid.ip_blkid.bi_hi} << 32U | uint64_t{tid.ip_blkid.bi_lo} << 16U | tid.ip_posid;
}

inline ItemPointerData tid_at(RowAddress address) {
    return {{static_cast<uint16>(address >> 32U), static_cast<uint16>(address >> 16U)},
            static_cast<OffsetNumber>(address)};
}

inline bool in_heap_order(const ItemPointerData& a, const ItemPointerData& b) {
    return address_of(a) < address_of(b);
}

inline bool is_bare(const StreamRef& segment) {
    return segment.size == segment.rows * sizeof(ItemPointerData);
}

// Of a segment that is not bare.
class StoredSegment {
public:
    StoredSegment(Relation index, const StreamRef& stream);
    StoredSegment(const StoredSegment&) = delete;
    StoredSegment& operator=(const StoredSegment&) = delete;

    const Segment& segment() const { return segment_; }
    ItemPointerData tid(uint32_t row) const;

private:
    StreamReader whole_;
    StreamReader body_;
    Segment segment_;
    // The run of TIDs that was read last.
    mutable std::vector<ItemPointerData> run_;
    mutable uint32_t run_start_ = 0;
};

std::vector<ItemPointerData> read_tids(Relation index, const StreamRef& stream);
uint32_t count_live_rows(Relation index, const StreamRef& stream);

// Returns how many rows it marked. Needs the maintenance lock.
uint32_t mark_dead_rows(Relation index, const StreamRef& stream,
                        const std::function<bool(ItemPointerData)>& is_dead);

}  // namespace gm::pg
