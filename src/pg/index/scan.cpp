#include "pg/index/scan.hpp"

#include <algorithm>
#include <cstring>
#include <iterator>

#include "pg/bridge/datum.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "pg/index/lookup.hpp"
#include "pg/index/ordered_scan.hpp"
#include "pg/index/stored_segment.hpp"
#include "query/conditions/compile.hpp"

extern "C" {
#include "access/relscan.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"
}

namespace gm::pg {
namespace {

using Addresses = std::vector<RowAddress>;

// The rows that may contain the key's query, in heap order.
Addresses candidates_for(Relation index, const ScanKeyData& key) {
    if ((key.sk_flags & SK_ISNULL) != 0) return {};
    const AnyQuery query = key.sk_strategy == kPatternStrategy
                               ? pattern::compile(pattern_from(key.sk_argument))
                               : Query(graph_from(key.sk_argument));
    Lookup<NoBound> lookup = look_up(index, kind_of(index)->containment_filter(query));
    Addresses rows = std::move(lookup.unjudged.addresses);
    const auto unjudged = static_cast<ptrdiff_t>(rows.size());
    for (const Candidate<NoBound>& passed : lookup.passed) rows.push_back(passed.address);
    std::inplace_merge(rows.begin(), rows.begin() + unjudged, rows.end());
    return rows;
}

std::vector<ItemPointerData> candidates_for_all_keys(IndexScanDesc scan) {
    Addresses rows = candidates_for(scan->indexRelation, scan->keyData[0]);
    for (int i = 1; i < scan->numberOfKeys && !rows.empty(); ++i) {
        Addresses both;
        std::ranges::set_intersection(rows, candidates_for(scan->indexRelation, scan->keyData[i]),
                                      std::back_inserter(both));
        rows = std::move(both);
    }
    std::vector<ItemPointerData> tids(rows.size());
    std::ranges::transform(rows, tids.begin(), tid_at);
    return tids;
}

// The executor rechecks every row.
int64 get_bitmap(IndexScanDesc scan, TIDBitmap* bitmap) {
    constexpr size_t kTidsPerPoll = 65536;
    count_index_scan(scan);
    return enter([&] {
        const ScratchContext scratch;
        MemoryContext outer = MemoryContextSwitchTo(scratch);
        std::vector<ItemPointerData> tids = candidates_for_all_keys(scan);
        MemoryContextSwitchTo(outer);
        guarded([&] {
            for (size_t at = 0; at < tids.size(); at += kTidsPerPoll) {
                CHECK_FOR_INTERRUPTS();
                tbm_add_tuples(bitmap, &tids[at], static_cast<int>(std::min(kTidsPerPoll, tids.size() - at)),
                               true);
            }
        });
        return static_cast<int64>(tids.size());
    });
}

void rescan(IndexScanDesc scan, ScanKey keys, int, ScanKey orders, int) {
    if (keys != nullptr && scan->numberOfKeys > 0)
        std::memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
    if (orders != nullptr && scan->numberOfOrderBys > 0)
        std::memmove(scan->orderByData, orders, scan->numberOfOrderBys * sizeof(ScanKeyData));
    reset_ordered_scan(scan);
}

IndexScanDesc begin_scan(Relation index, int keys, int orders) {
    IndexScanDesc scan = RelationGetIndexScan(index, keys, orders);
    scan->xs_orderbyvals = static_cast<Datum*>(palloc0(orders * sizeof(Datum)));
    scan->xs_orderbynulls = static_cast<bool*>(palloc0(orders * sizeof(bool)));
    return scan;
}

// A scan reads the postings of a few paths, which are a small share of the index however many rows match.
// It never runs the operator, whose cost the planner adds for each row that comes back.
void estimate_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                   Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    if (path->indexclauses == NIL)
        return cost_ordered_scan(root, path, loop_count, startup_cost, total_cost, selectivity, correlation,
                                 pages);
    constexpr double kShareRead = 0.02;
    constexpr double kOperatorsToPrepare = 500;
    constexpr double kOperatorsPerRow = 0.5;
    constexpr double kCandidatesPerMatch = 1.5;
    const IndexOptInfo* index = path->indexinfo;
    const int keys = list_length(path->indexclauses);
    GenericCosts costs{};
    costs.numIndexTuples = std::max(1.0, std::min(1.0, keys * kShareRead) * index->tuples);
    genericcostestimate(root, path, loop_count, &costs);

    double random_cost = 0;
    double sequential_cost = 0;
    get_tablespace_page_costs(index->reltablespace, &random_cost, &sequential_cost);
    // The pages of one path lie together, and those of repeated scans stay in the cache.
    const double pages_read = std::min<double>(costs.numIndexPages, index->pages / loop_count);
    const double operators = keys * (kOperatorsToPrepare + index->tuples * kOperatorsPerRow);
    *startup_cost = costs.indexStartupCost + random_cost / loop_count + pages_read * sequential_cost +
                    operators * cpu_operator_cost;
    *total_cost = *startup_cost;
    const double matches = costs.indexSelectivity;
    *selectivity = std::min(matches * kCandidatesPerMatch, (1 + matches) / 2);
    *correlation = 0;
    *pages = costs.numIndexPages;
}

}  // namespace

void count_index_scan(IndexScanDesc scan) {
    pgstat_count_index_scan(scan->indexRelation);
#if PG_VERSION_NUM >= 180000
    if (scan->instrument != nullptr) ++scan->instrument->nsearches;  // EXPLAIN's "Index Searches"
#endif
}

void add_scan_callbacks(IndexAmRoutine* routine) {
    routine->amoptionalkey = true;
    routine->amcanorderbyop = true;
    routine->ambeginscan = begin_scan;
    routine->amrescan = rescan;
    routine->amgetbitmap = get_bitmap;
    routine->amgettuple = next_in_order;
    routine->amendscan = reset_ordered_scan;
    routine->amcostestimate = estimate_cost;
}

}  // namespace gm::pg
