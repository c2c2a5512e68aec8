#include "pg/index/lookup.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/index/pending.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/index.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {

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

void add_live_rows(Relation index, const StreamRef& segment, std::vector<RowAddress>& addresses) {
    for (const ItemPointerData& tid : read_tids(index, segment)) {
        if (is_live(tid)) addresses.push_back(address_of(tid));
    }
}

std::vector<RowAddress> unindexed_rows(Relation index, const Directory& directory,
                                       std::span<const StreamRef> segments) {
    std::vector<RowAddress> addresses;
    for (const StreamRef& list : directory.pending) {
        for (const PendingRow& row : PendingList(index, list).rows())
            addresses.push_back(address_of(row.tid));
    }
    for (const StreamRef& segment : segments) {
        if (is_bare(segment)) add_live_rows(index, segment, addresses);
    }
    return addresses;
}

IndexContents read_segments(Relation index,
                            const std::function<UnjudgedRows(uint64_t, const StoredSegment&, int)>& read) {
    // The streams that writers replace soonest are read first, and a retry keeps the results of the segments
    // that it has finished. So a search completes however busy the writers are.
    std::map<uint64_t, UnjudgedRows> finished;
    std::vector<StreamRef> segments;
    IndexContents contents;
    std::vector<RowAddress>& unjudged = contents.unjudged.addresses;
    read_consistently(index, [&](const Directory& directory) {
        segments = directory.segments(index);
        unjudged = unindexed_rows(index, directory, segments);
        std::erase_if(segments, is_bare);
        for (auto segment = segments.rbegin(); segment != segments.rend(); ++segment) {
            if (finished.contains(segment->id)) continue;
            finished.emplace(segment->id,
                             read(segment->id, StoredSegment(index, *segment), directory.fixed.option));
        }
    });

    contents.rows = unjudged.size();
    for (const StreamRef& segment : segments) {
        const UnjudgedRows& more = finished[segment.id];
        unjudged.insert(unjudged.end(), more.addresses.begin(), more.addresses.end());
        contents.unjudged.some_are_outdated |= more.some_are_outdated;
        contents.segments.push_back(segment.id);
        contents.rows += segment.rows;
    }
    if (!std::ranges::is_sorted(unjudged)) cancellable_sort(unjudged);
    return contents;
}

}  // namespace gm::pg
