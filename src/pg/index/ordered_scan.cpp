#include "pg/index/ordered_scan.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/index/directory.hpp"
#include "pg/index/lookup.hpp"
#include "pg/index/scan.hpp"
#include "pg/index/stored_segment.hpp"
#include "pg/index/table_rows.hpp"

extern "C" {
#include "access/genam.h"
#include "access/relscan.h"
#include "access/xact.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"
}

namespace gm::pg {
namespace {

// After an error nothing is called to clean up, so all of this lives in the scan's memory context.
struct OrderedRows {
    enum class Stage : uint8_t { Unread, Distances, Nulls };

    Stage stage;
    Candidate<double>* queue;  // a heap, with the least bound on top
    size_t count;
};

bool comes_later(const Candidate<double>& a, const Candidate<double>& b) {
    return a.bound != b.bound ? a.bound > b.bound : a.address > b.address;
}

// A row that the index could not judge may be at any distance, so its bound is 0.
void keep_rows(IndexScanDesc scan, OrderedRows& rows, const Lookup<double>& found) {
    const size_t count = found.passed.size() + found.unjudged.addresses.size();
    guarded([&] {
        if (rows.queue != nullptr) pfree(std::exchange(rows.queue, nullptr));
        rows.queue = static_cast<Candidate<double>*>(
            MemoryContextAllocHuge(GetMemoryChunkContext(scan), count * sizeof(*rows.queue)));
    });
    rows.count = count;
    Candidate<double>* next = std::ranges::copy(found.passed, rows.queue).out;
    for (const RowAddress address : found.unjudged.addresses) *next++ = {address, 0};
    std::make_heap(rows.queue, rows.queue + rows.count, [](const auto& a, const auto& b) {
        poll_cancel();
        return comes_later(a, b);
    });
}

bool has_query(IndexScanDesc scan) {
    return scan->numberOfOrderBys > 0 && (scan->orderByData[0].sk_flags & SK_ISNULL) == 0;
}

Lookup<double> bounded_rows(IndexScanDesc scan) {
    const Graph query = graph_from(scan->orderByData[0].sk_argument);
    return look_up(scan->indexRelation, kind_of(scan->indexRelation)->ordering->bounds(query));
}

// A sort puts the rows whose distance is NULL last. The index has none of those, so they come from the table.
// That takes a pass over it, but only once every other row has been fetched.
Lookup<double> rows_without_distance(IndexScanDesc scan) {
    const AttrNumber column = scan->indexRelation->rd_index->indkey.values[0];
    const bool never_null =
        column > 0 && TupleDescAttr(RelationGetDescr(scan->heapRelation), column - 1)->attnotnull;
    Lookup<double> found;
    // From PostgreSQL 18 on, a column may be NOT NULL and not yet checked.
    if (has_query(scan) && never_null && PG_VERSION_NUM < 180000) return found;
    for_each_indexable_row(scan->heapRelation, scan->indexRelation, scan->xs_snapshot,
                           [&](ItemPointerData tid, bool is_null) {
                               if (is_null || !has_query(scan))
                                   found.unjudged.addresses.push_back(address_of(tid));
                           });
    return found;
}

void read_next_stage(IndexScanDesc scan, OrderedRows& rows) {
    if (rows.stage == OrderedRows::Stage::Unread) count_index_scan(scan);
    const bool distances = rows.stage == OrderedRows::Stage::Unread && has_query(scan);
    rows.stage = distances ? OrderedRows::Stage::Distances : OrderedRows::Stage::Nulls;
    enter([&] {
        const ScratchContext scratch;
        MemoryContext outer = MemoryContextSwitchTo(scratch);
        keep_rows(scan, rows, distances ? bounded_rows(scan) : rows_without_distance(scan));
        MemoryContextSwitchTo(outer);
    });
}

struct RowsWithoutBounds {
    double pending = 0;
    double outdated = 0;
};

RowsWithoutBounds rows_without_bounds(Oid index_oid) {
    Relation index = guarded([&] { return index_open(index_oid, NoLock); });
    const Release close([&] { index_close(index, NoLock); });
    RowsWithoutBounds rows;
    read_consistently(index, [&](const Directory& directory) {
        rows = {};
        for (const StreamRef& list : directory.pending) rows.pending += list.rows;
        for (const StreamRef& segment : directory.segments(index)) {
            if (is_bare(segment)) {
                rows.pending += segment.rows;
            } else {
                rows.outdated +=
                    kind_of(index)->ordering->outdated_rows(StoredSegment(index, segment).segment());
            }
        }
    });
    return rows;
}

// The planner may cost one index many times.
void notice_once_a_statement(Oid index) {
    static std::pair<TimestampTz, Oid> last;
    const std::pair now(GetCurrentStatementStartTimestamp(), index);
    if (std::exchange(last, now) != now) notice_outdated_index(index);
}

get_relation_info_hook_type next_relation_info_hook = nullptr;

void describe_indexes(PlannerInfo* root, Oid relation, bool is_parent, RelOptInfo* info) {
    if (next_relation_info_hook != nullptr) next_relation_info_hook(root, relation, is_parent, info);
    for (int i = 0; i < list_length(info->indexlist); ++i) {
        auto* index = static_cast<IndexOptInfo*>(list_nth(info->indexlist, i));
        if (index->hypothetical || !index->amcanorderbyop) continue;
        Relation opened = index_open(index->indexoid, NoLock);
        const IndexKind* kind = enter([&] { return kind_of(opened); });
        index_close(opened, NoLock);
        if (kind == nullptr) continue;
        index->amhasgettuple = index->amoptionalkey = kind->ordering != nullptr;
        index->amhasgetbitmap = kind->ordering == nullptr;
    }
}

}  // namespace

void reset_ordered_scan(IndexScanDesc scan) {
    if (auto* rows = static_cast<OrderedRows*>(std::exchange(scan->opaque, nullptr))) {
        if (rows->queue != nullptr) pfree(rows->queue);
        pfree(rows);
    }
}

bool next_in_order(IndexScanDesc scan, ScanDirection) {
    MemoryContext context = GetMemoryChunkContext(scan);
    if (scan->opaque == nullptr) scan->opaque = MemoryContextAllocZero(context, sizeof(OrderedRows));
    OrderedRows& rows = *static_cast<OrderedRows*>(scan->opaque);
    while (rows.count == 0) {
        if (rows.stage == OrderedRows::Stage::Nulls) return false;
        read_next_stage(scan, rows);
    }
    std::pop_heap(rows.queue, rows.queue + rows.count--, comes_later);
    scan->xs_heaptid = tid_at(rows.queue[rows.count].address);
    scan->xs_recheck = scan->numberOfKeys > 0;
    scan->xs_recheckorderby = scan->numberOfOrderBys > 0;
    if (scan->xs_recheckorderby) {
        scan->xs_orderbyvals[0] = Float8GetDatum(rows.queue[rows.count].bound);
        scan->xs_orderbynulls[0] = rows.stage == OrderedRows::Stage::Nulls;
    }
    return true;
}

void cost_ordered_scan(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                       Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    // A query's features take a few operators' time for each row, and about this share of the index.
    constexpr double kOperatorsForBound = 2;
    constexpr double kShareRead = 0.03;
    const IndexOptInfo* index = path->indexinfo;
    GenericCosts costs{};
    genericcostestimate(root, path, loop_count, &costs);
    *selectivity = costs.indexSelectivity;
    *correlation = 0;
    *pages = index->pages * kShareRead;

    // With two distances, the executor would not order by the second where the first is NULL.
    const bool ordered = list_length(path->indexorderbys) == 1;
    const RowsWithoutBounds unknown = ordered && !index->hypothetical
                                          ? enter([&] { return rows_without_bounds(index->indexoid); })
                                          : RowsWithoutBounds();
    if (unknown.outdated > 0) enter([&] { notice_once_a_statement(index->indexoid); });
    if (!ordered || unknown.outdated > 0) {
        // Reading the table is better, even for one who has turned that off.
        *startup_cost = *total_cost = 100 * disable_cost;
#if PG_VERSION_NUM >= 180000
        path->path.disabled_nodes = 2;  // one more than a sequential scan that is turned off
#endif
        return;
    }

    double random_cost = 0, sequential_cost = 0;
    get_tablespace_page_costs(index->reltablespace, &random_cost, &sequential_cost);
    QualCost recheck;
    cost_qual_eval(&recheck, path->indexorderbys, root);
    *startup_cost = random_cost + *pages * sequential_cost +
                    index->tuples * kOperatorsForBound * cpu_operator_cost +
                    unknown.pending * (recheck.per_tuple + cpu_tuple_cost);
    *total_cost = *startup_cost + index->tuples * (cpu_index_tuple_cost + recheck.per_tuple);
}

void install_planner_hook() {
    next_relation_info_hook = std::exchange(get_relation_info_hook, describe_indexes);
}

}  // namespace gm::pg
