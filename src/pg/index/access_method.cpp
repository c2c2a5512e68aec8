// The graphmatch access method: what PostgreSQL calls to build an index, insert into it and vacuum it.
#include "base/error.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/index/maintenance.hpp"
#include "pg/index/pending.hpp"
#include "pg/index/planning.hpp"
#include "pg/index/revision.hpp"
#include "pg/index/scan.hpp"
#include "pg/index/strategies.hpp"
#include "pg/index/truncation.hpp"
#include "pg/index/validate.hpp"

extern "C" {
#include "access/tableam.h"
#include "catalog/index.h"
#include "commands/progress.h"
#include "commands/vacuum.h"
#include "pgstat.h"
}

namespace gm::pg {
namespace {

enum BuildPhase : int64 { kIndexingGraphs = PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE + 1, kWritingLastSegment };

char* build_phase_name(int64 phase) {
    const char* name = phase == PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE ? "initializing"
                       : phase == kIndexingGraphs                      ? "indexing graphs"
                       : phase == kWritingLastSegment                  ? "writing the last segment"
                                                                       : nullptr;
    return const_cast<char*>(name);
}

// Opens the datum's graph for `use`, and then frees its detoasted copy.
template <class Use>
void with_graph(Datum value, Graph& graph, Use use) {
    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(value));
    varlena* plain = guarded([&] { return detoast(value); });
    graph.open({VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain)});
    use();
    if (plain != stored) pfree(plain);
}

struct Build {
    explicit Build(Relation index) : revision(index) {}

    static void add_tuple(Relation, ItemPointer tid, Datum* values, bool* nulls, bool, void* state) {
        if (nulls[0]) return;
        Build& build = *static_cast<Build*>(state);
        enter(
            [&] { with_graph(values[0], build.graph, [&] { build.revision.add_row(*tid, build.graph); }); });
        pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, ++build.rows);
    }

    Revision revision;
    Graph graph;
    int64 rows = 0;
};

void report_rows_set_aside(Relation index, size_t rows) {
    if (rows == 0) return;
    notice("index " + in_quotes(relation_name(RelationGetRelid(index))) + " could not take in " +
               counted(rows, "graph") + ", which every search will check directly",
           "Raise graphmatch.work_mem, and run REINDEX.");
}

// Nobody else can write to an index that is being built, so this needs no maintenance lock.
IndexBuildResult* build(Relation heap, Relation index, IndexInfo* info) {
    auto* result = static_cast<IndexBuildResult*>(palloc0(sizeof(IndexBuildResult)));
    enter([&] {
        Directory::create(index, MAIN_FORKNUM);
        Build state(index);
        pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, kIndexingGraphs);
        result->heap_tuples = guarded([&] {
            return table_index_build_scan(heap, index, info, false, true, Build::add_tuple, &state, nullptr);
        });
        pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, kWritingLastSegment);
        state.revision.commit();
        report_rows_set_aside(index, state.revision.rows_set_aside());
        result->index_tuples = static_cast<double>(state.rows);
    });
    return result;
}

void build_empty(Relation index) {
    enter([&] { Directory::create(index, INIT_FORKNUM); });
}

bool insert(Relation index, Datum* values, bool* nulls, ItemPointer tid, Relation, IndexUniqueCheck, bool,
            IndexInfo*) {
    if (nulls[0]) return false;
    enter([&] {
        Graph graph;
        with_graph(values[0], graph, [&] {
            expecting_no_stale_pages(index, [&] { insert_pending(index, *tid, graph.bytes()); });
        });
    });
    return false;
}

template <class Work>
IndexBulkDeleteResult* vacuum_step(Relation index, IndexBulkDeleteResult* stats, Work work) {
    if (stats == nullptr) stats = static_cast<IndexBulkDeleteResult*>(palloc0(sizeof(IndexBulkDeleteResult)));
    enter([&] {
        const IndexLock lock(index, IndexLock::kMaintenance);
        expecting_no_stale_pages(index, [&] {
            flush_for_vacuum(index);
            work(*stats);
        });
    });
    return stats;
}

// Rows that become pending after the flush were inserted after VACUUM chose its dead tuples.
IndexBulkDeleteResult* bulk_delete(IndexVacuumInfo* info, IndexBulkDeleteResult* so_far,
                                   IndexBulkDeleteCallback callback, void* state) {
    return vacuum_step(info->index, so_far, [&](IndexBulkDeleteResult& stats) {
        const auto is_dead = [&](ItemPointerData tid) {
            return guarded([&] { return callback(&tid, state); });
        };
        for (const StreamRef& segment : Directory::read(info->index).segments(info->index)) {
            stats.tuples_removed += mark_dead_rows(info->index, segment, is_dead);
        }
    });
}

IndexBulkDeleteResult* vacuum_cleanup(IndexVacuumInfo* info, IndexBulkDeleteResult* so_far) {
    if (info->analyze_only) return so_far;
    Relation index = info->index;
    return vacuum_step(index, so_far, [&](IndexBulkDeleteResult& stats) {
        merge_segments(index, true);
        if (vacuum_may_truncate(index)) shrink(index);

        const Directory directory = Directory::read(index);
        stats.num_pages = page_count(index);
        stats.pages_free = stats.num_pages - directory.used_page_count(index);
        stats.pages_deleted = stats.pages_free;
        stats.num_index_tuples = 0;
        for (const StreamRef& segment : directory.segments(index)) {
            stats.num_index_tuples += count_live_rows(index, segment);
        }
    });
}

}  // namespace

const IndexKind* kind_of(Relation index) {
    if (index->rd_indam == nullptr || index->rd_indam->ambuild != build) return nullptr;
    return guarded([&] {
        const Datum kind =
            FunctionCall1(index_getprocinfo(index, 1, kKindSupportFunction), PointerGetDatum(index));
        return reinterpret_cast<const IndexKind*>(DatumGetPointer(kind));
    });
}

GM_FUNCTION(graphmatch_handler) {
    using Node [[maybe_unused]] = ::Node;  // for makeNode(), before PostgreSQL 17
    IndexAmRoutine* routine = guarded([] { return makeNode(IndexAmRoutine); });
    routine->amstrategies = kLastStrategy;
    routine->amsupport = kKindSupportFunction;
    routine->amusemaintenanceworkmem = true;
    routine->amparallelvacuumoptions = VACUUM_OPTION_NO_PARALLEL;
    routine->ambuild = build;
    routine->ambuildempty = build_empty;
    routine->ambuildphasename = build_phase_name;
    routine->aminsert = insert;
    routine->ambulkdelete = bulk_delete;
    routine->amvacuumcleanup = vacuum_cleanup;
    routine->amoptions = parse_index_options;
    routine->amvalidate = validate_operator_class;
    routine->amcostestimate = estimate_scan_cost;
    add_scan_callbacks(routine);
    PG_RETURN_POINTER(routine);
}

}  // namespace gm::pg
