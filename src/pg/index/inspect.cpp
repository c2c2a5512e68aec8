// graphmatch_index_info() and graphmatch_index_check().
#include "pg/index/inspect.hpp"

#include <algorithm>
#include <numeric>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/bridge/privileges.hpp"
#include "pg/index/lookup.hpp"
#include "pg/index/pending.hpp"
#include "pg/index/revision.hpp"
#include "pg/index/table_rows.hpp"

extern "C" {
#include "access/genam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "catalog/pg_inherits.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

// The table is locked first, as everything else does, or we could deadlock with a DROP.
void with_index(Oid index_oid, const std::function<void(Relation, Relation)>& visit) {
    const Oid table_oid = guarded([&] { return IndexGetRelation(index_oid, true); });
    const auto refuse = [&] {
        throw Error(sqlstate::kWrongObjectType,
                    in_quotes(relation_name(index_oid)) + " is not a graphmatch index",
                    "Pass an index such as tale_build_index() returns.");
    };
    if (!OidIsValid(table_oid)) refuse();
    Relation table = guarded([&] { return table_open(table_oid, AccessShareLock); });
    Relation index = guarded([&] { return index_open(index_oid, AccessShareLock); });
    const Release close([&] {
        index_close(index, AccessShareLock);
        table_close(table, NoLock);
    });
    if (kind_of(index) == nullptr) refuse();
    visit(table, index);
}

void require_all_graphs_readable(Relation table, Relation index) {
    // An expression or a predicate may tell of any column, and column 0 stands for all of them.
    const bool partial = guarded([&] { return RelationGetIndexPredicate(index); }) != NIL;
    const AttrNumber column = partial ? 0 : index->rd_index->indkey.values[0];
    if (may_read_every_row(RelationGetRelid(table), column))
        return announce_read(RelationGetRelid(table), {column});
    throw Error(sqlstate::kNoPrivilege,
                "permission denied for index " + relation_name(RelationGetRelid(index)),
                "Looking inside an index takes SELECT on its graphs, with no row-level security in the way.");
}

void require_readable_pages(Relation index) {
    const char* obstacle = nullptr;
    if (RELATION_IS_OTHER_TEMP(index)) obstacle = "belongs to another session";
    if (!RelationIsPermanent(index) && RecoveryInProgress()) obstacle = "is unlogged, and this is a standby";
    if (!index->rd_index->indisvalid) obstacle = "is not valid";
    if (obstacle == nullptr) return;
    throw Error(sqlstate::kWrongState,
                "index " + in_quotes(relation_name(RelationGetRelid(index))) + " " + obstacle);
}

// Has the operator class decode all of a segment, in parts that fit in memory.
void check_segment(Relation index, const StreamRef& stream, int option) {
    const MaintenanceMemory memory;
    const StoredSegment stored(index, stream);
    const uint64_t parts = parts_to_absorb(stream, memory);
    for (uint64_t part = 0; part < parts; ++part) {
        std::vector<uint32_t> new_rows(stream.rows, kDroppedRow);
        std::iota(new_rows.begin() + stream.rows * part / parts,
                  new_rows.begin() + stream.rows * (part + 1) / parts, 0);
        kind_of(index)->make_builder(option)->absorb(stored.segment(), new_rows);
    }
}

// Reads every page in use. Returns the TIDs of the live rows, sorted.
std::vector<uint64_t> check_pages(Relation index) {
    std::vector<uint64_t> tids;
    read_consistently(index, [&](const Directory& directory) {
        tids.clear();
        Graph graph;
        for (const StreamRef& list : directory.pending) {
            const PendingList pending(index, list);
            for (const PendingRow& row : pending.rows()) {
                const std::string bytes = pending.graph(row);
                graph.open(bytes);
                tids.push_back(address_of(row.tid));
            }
        }
        for (const StreamRef& segment : directory.segments(index)) {
            const StreamPages pages(index, segment);
            PageContent page;
            for (uint32_t ordinal = 0; ordinal < pages.data.size(); ++ordinal) {
                read_page(index, pages.data[ordinal], {segment.id, ordinal, PageRole::Data}, page);
            }
            if (!is_bare(segment)) check_segment(index, segment, directory.fixed.option);
            for (const ItemPointerData& tid : read_tids(index, segment)) {
                if (is_live(tid)) tids.push_back(address_of(tid));
            }
        }
    });
    cancellable_sort(tids);
    return tids;
}

// Every row that the caller's snapshot sees must be in the index, once.
void check_rows(Relation table, Relation index, const std::vector<uint64_t>& tids) {
    for_each_indexable_row(table, index, GetActiveSnapshot(), [&](ItemPointerData tid, bool is_null) {
        const auto [first, last] = std::equal_range(tids.begin(), tids.end(), address_of(tid));
        if (is_null || last - first == 1) return;
        index_damaged(index, "it does not list the row (" + std::to_string(ItemPointerGetBlockNumber(&tid)) +
                                 "," + std::to_string(tid.ip_posid) + ") exactly once");
    });
}

}  // namespace

void inspect_index(Oid index_oid, const std::function<void(Relation, Relation)>& visit) {
    with_index(index_oid, [&](Relation table, Relation index) {
        require_all_graphs_readable(table, index);
        const List* family = guarded([&] {
            find_all_inheritors(RelationGetRelid(table), AccessShareLock, nullptr);
            return find_all_inheritors(index_oid, NoLock, nullptr);
        });
        for (int i = 0; i < list_length(family); ++i) {
            with_index(list_nth_oid(family, i), [&](Relation leaf_table, Relation leaf) {
                if (leaf->rd_rel->relkind != RELKIND_INDEX) return;
                require_readable_pages(leaf);
                visit(leaf_table, leaf);
            });
        }
    });
}

StringSource visible_rows_as_segment(Relation table, Relation index) {
    const auto is_visible = [&](ItemPointerData tid) {
        return is_live(tid) && guarded([&] {
                   CHECK_FOR_INTERRUPTS();
                   return table_index_fetch_tuple_check(table, &tid, GetActiveSnapshot(), nullptr);
               });
    };
    std::unique_ptr<SegmentBuilder> builder;
    uint32_t rows = 0;
    read_consistently(index, [&](const Directory& directory) {
        builder = kind_of(index)->make_builder(directory.fixed.option);
        rows = 0;
        for (const StreamRef& segment : directory.segments(index)) {
            if (is_bare(segment)) continue;
            std::vector<uint32_t> new_rows;
            for (const ItemPointerData& tid : read_tids(index, segment))
                new_rows.push_back(is_visible(tid) ? rows++ : kDroppedRow);
            builder->absorb(StoredSegment(index, segment).segment(), new_rows);
        }
        for (const StreamRef& list : directory.pending) {
            const PendingList pending(index, list);
            for (const PendingRow& row : pending.rows()) {
                if (is_visible(row.tid)) builder->add(rows++, Graph::copy_of(pending.graph(row)));
            }
        }
    });
    return finish_in_memory(*builder, rows);
}

GM_FUNCTION(graphmatch_index_info) {
    Rows rows(fcinfo);
    inspect_index(PG_GETARG_OID(0), [&](Relation table, Relation index) {
        read_consistently(index, [&](const Directory& directory) {
            int32_t segments = 0;
            int64_t indexed = 0, pending = 0, dead = 0;
            for (const StreamRef& segment : directory.segments(index)) {
                const uint32_t live = count_live_rows(index, segment);
                (is_bare(segment) ? pending : indexed) += live;
                dead += segment.rows - live;
                segments += is_bare(segment) ? 0 : 1;
            }
            for (const StreamRef& list : directory.pending) pending += list.rows;
            const auto used_pages = static_cast<int64_t>(directory.used_page_count(index));
            const int64_t pages = page_count(index);
            const IndexKind& kind = *kind_of(index);
            const std::string options =
                &kind.option == &kNoOption
                    ? "{}"
                    : "{" + in_quotes(kind.option.name) + ":" + std::to_string(directory.fixed.option) + "}";
            rows.add({RelationGetRelid(index), RelationGetRelid(table), kind.operator_class,
                      JsonText{options}, directory.fixed.version, segments, indexed + pending, pending, dead,
                      pages * BLCKSZ, (pages - used_pages) * BLCKSZ});
        });
    });
    return rows.done();
}

GM_FUNCTION(graphmatch_index_check) {
    inspect_index(PG_GETARG_OID(0), [](Relation table, Relation index) {
        const std::vector<uint64_t> tids = check_pages(index);
        if (suits_snapshot(index)) check_rows(table, index, tids);
    });
    PG_RETURN_BOOL(true);
}

}  // namespace gm::pg
