#include "pg/index/scan.hpp"

#include <algorithm>
#include <cstring>
#include <iterator>

#include "pg/datum.hpp"
#include "pg/index/lookup.hpp"
#include "pg/index/stored_segment.hpp"

extern "C" {
#include "access/relscan.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "utils/selfuncs.h"
}

namespace gm::pg {
namespace {

// The rows that may contain the key's query, in heap order.
std::vector<ItemPointerData> candidates_for(Relation index, const ScanKeyData& key) {
    if ((key.sk_flags & SK_ISNULL) != 0) return {};
    const Query query(graph_from(key.sk_argument));
    Lookup lookup = look_up(index, kind_of(index)->containment_filter(query));
    for (const IndexHit& hit : lookup.hits) lookup.pending.push_back(hit.tid);
    return lookup.pending;
}

// With several keys, the one with the fewest candidates decides. The executor rechecks them all.
int64 get_bitmap(IndexScanDesc scan, TIDBitmap* bitmap) {
    pgstat_count_index_scan(scan->indexRelation);
    return enter([&] {
        const ScratchContext scratch;
        MemoryContext outer = MemoryContextSwitchTo(scratch);
        std::vector<ItemPointerData> fewest;
        for (int i = 0; i < scan->numberOfKeys; ++i) {
            std::vector<ItemPointerData> tids = candidates_for(scan->indexRelation, scan->keyData[i]);
            if (i == 0 || tids.size() < fewest.size()) fewest = std::move(tids);
        }
        MemoryContextSwitchTo(outer);
        guarded([&] { tbm_add_tuples(bitmap, fewest.data(), static_cast<int>(fewest.size()), true); });
        return static_cast<int64>(fewest.size());
    });
}

void rescan(IndexScanDesc scan, ScanKey keys, int, ScanKey, int) {
    if (keys != nullptr) std::memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
}

void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    GenericCosts costs{};
    genericcostestimate(root, path, loop_count, &costs);
    *startup_cost = costs.indexStartupCost;
    *total_cost = costs.indexTotalCost;
    *selectivity = costs.indexSelectivity;
    *correlation = 0;
    *pages = costs.numIndexPages;
}

}  // namespace

void add_scan_callbacks(IndexAmRoutine* routine) {
    routine->ambeginscan = RelationGetIndexScan;
    routine->amrescan = rescan;
    routine->amgetbitmap = get_bitmap;
    routine->amendscan = [](IndexScanDesc) {};
    routine->amcostestimate = estimate_cost;
}

}  // namespace gm::pg
