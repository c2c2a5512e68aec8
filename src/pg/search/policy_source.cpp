#include "pg/search/policy_source.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "pg/index/stored_segment.hpp"

extern "C" {
#include "access/table.h"
#include "access/tableam.h"
#include "executor/tuptable.h"
#include "utils/array.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

struct Version {
    Oid table;
    ItemPointerData tid;
    size_t place;

    std::pair<Oid, RowAddress> name() const { return {table, address_of(tid)}; }
};

// An index has the TID of a row's first version on its page, and a query must name the one that it can see.
void add_visible_versions(const ListedRows& list, std::vector<Version>& versions) {
    versions.reserve(versions.size() + list.addresses.size());
    guarded([&] {
        Relation table = table_open(list.part.table, NoLock);
        TupleTableSlot* slot = table_slot_create(table, nullptr);
        IndexFetchTableData* fetch = table_index_fetch_begin(table);
        for (const RowAddress& address : list.addresses) {
            CHECK_FOR_INTERRUPTS();
            ItemPointerData tid = tid_at(address);
            bool call_again = false;
            if (table_index_fetch_tuple(fetch, &tid, GetActiveSnapshot(), slot, &call_again, nullptr))
                versions.push_back({list.part.table, slot->tts_tid, list.place_of(address)});
        }
        table_index_fetch_end(fetch);
        ExecDropSingleTupleTableSlot(slot);
        table_close(table, NoLock);
    });
}

Datum array_of_tids(std::span<const Version> versions) {
    std::vector<Datum> tids;
    tids.reserve(versions.size());
    for (const Version& version : versions) tids.push_back(PointerGetDatum(&version.tid));
    return guarded([&] {
        return PointerGetDatum(construct_array(tids.data(), static_cast<int>(tids.size()), TIDOID,
                                               sizeof(ItemPointerData), false, TYPALIGN_SHORT));
    });
}

}  // namespace

std::unique_ptr<RowSource> rows_under_policies(const Collection& collection,
                                               std::span<const ListedRows> lists) {
    std::vector<Version> versions;
    for (const ListedRows& list : lists) add_visible_versions(list, versions);
    cancellable_sort(versions, [](const Version& a, const Version& b) { return a.name() < b.name(); });
    const auto select = [&] {
        const Datum tids = array_of_tids(versions);
        Cursor rows(collection.select_all(", tableoid, ctid") + " WHERE ctid OPERATOR(pg_catalog.=) ANY ($1)",
                    {{TIDARRAYOID, tids}});
        pfree(DatumGetPointer(tids));
        return rows;
    };
    // Another partition may have a row at the same TID, which is no candidate.
    return rows_through_executor(select, [versions](const Cursor& row) -> std::optional<size_t> {
        const Version wanted{DatumGetObjectId(row.datum(2).value_or(0)),
                             *reinterpret_cast<ItemPointer>(DatumGetPointer(row.datum(3).value_or(0))), 0};
        const auto found = std::ranges::lower_bound(versions, wanted.name(), {}, &Version::name);
        if (found == versions.end() || found->name() != wanted.name()) return std::nullopt;
        return found->place;
    });
}

}  // namespace gm::pg
