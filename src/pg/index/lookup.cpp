#include "pg/index/lookup.hpp"

#include <algorithm>
#include <iterator>
#include <map>

#include "base/cancel.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/index/pending.hpp"
#include "pg/index/stored_segment.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/index.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

std::vector<IndexHit> filter_segment(Relation index, const StreamRef& stream, int option,
                                     const SegmentFilter& filter) {
    const StoredSegment stored(index, stream);
    std::vector<Hit> hits;
    filter(stored.segment(), option, hits);
    std::vector<IndexHit> live;
    live.reserve(hits.size());
    for (const Hit& hit : hits) {
        const ItemPointerData tid = stored.tid(hit.row);
        if (is_live(tid)) live.push_back({tid, hit.note});
    }
    return live;
}

template <class Item, class Less>
void sort_unless_sorted(std::vector<Item>& items, Less less) {
    if (!std::is_sorted(items.begin(), items.end(), less)) cancellable_sort(items, less);
}

}  // namespace

bool suits_snapshot(Relation index) {
    if (!index->rd_index->indisvalid || ReindexIsProcessingIndex(RelationGetRelid(index))) return false;
    return !index->rd_index->indcheckxmin ||
           TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data), TransactionXmin);
}

void notice_outdated_index(Oid index) {
    const std::string name = relation_name(index);
    notice("index " + name + " was built by graphmatch 0.1.0, so this search reads the graphs from the table",
           "Run REINDEX INDEX " + name + ";");
}

Lookup look_up(Relation index, const SegmentFilter& filter) {
    // What is short-lived is read first, and finished segments are kept over a retry. So a search gets
    // through however busy the writers are.
    std::map<uint64_t, std::vector<IndexHit>> finished;
    std::vector<StreamRef> segments;
    Lookup lookup;
    read_consistently(index, [&](const Directory& directory) {
        segments = directory.segments(index);
        lookup.pending.clear();
        for (const StreamRef& list : directory.pending) {
            for (const PendingRow& row : PendingList(index, list).rows()) lookup.pending.push_back(row.tid);
        }
        for (const StreamRef& segment : segments) {
            if (is_bare(segment))
                std::ranges::copy_if(read_tids(index, segment), std::back_inserter(lookup.pending), is_live);
        }
        std::erase_if(segments, is_bare);
        for (auto segment = segments.rbegin(); segment != segments.rend(); ++segment) {
            if (finished.contains(segment->id)) continue;
            finished.emplace(segment->id, filter_segment(index, *segment, directory.fixed.option, filter));
        }
    });

    // An ordered scan has a hit for every row, and adds the pending ones, so growing the list would take much
    // of its time.
    size_t room = lookup.pending.size();
    for (const StreamRef& segment : segments) room += finished[segment.id].size();
    lookup.hits.reserve(room);
    lookup.rows = lookup.pending.size();
    for (const StreamRef& segment : segments) {
        const std::vector<IndexHit> hits = std::move(finished[segment.id]);
        lookup.hits.insert(lookup.hits.end(), hits.begin(), hits.end());
        lookup.rows += segment.rows;
    }
    sort_unless_sorted(lookup.hits,
                       [](const IndexHit& a, const IndexHit& b) { return in_heap_order(a.tid, b.tid); });
    sort_unless_sorted(lookup.pending, in_heap_order);
    return lookup;
}

}  // namespace gm::pg
