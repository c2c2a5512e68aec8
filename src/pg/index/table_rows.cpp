#include "pg/index/table_rows.hpp"

#include "pg/bridge/bridge.hpp"

extern "C" {
#include "access/tableam.h"
#include "catalog/index.h"
#include "utils/guc.h"
}

namespace gm::pg {

void for_each_indexable_row(Relation table, Relation index, Snapshot snapshot, RowVisitor visit) {
    const auto visit_tuple = [](Relation, ItemPointer tid, Datum*, bool* nulls, bool, void* visitor) {
        enter([&] { (*static_cast<RowVisitor*>(visitor))(*tid, nulls[0]); });
    };
    guarded([&] {
        // The index's expressions and predicate are the owner's code, and must not run as the caller.
        Oid user = InvalidOid;
        int security = 0;
        GetUserIdAndSecContext(&user, &security);
        SetUserIdAndSecContext(table->rd_rel->relowner, security | SECURITY_RESTRICTED_OPERATION);
        const int settings = NewGUCNestLevel();
        // Nor may the caller's search path choose what that code calls.
        set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                          true, 0, false);

        IndexInfo* info = BuildIndexInfo(index);
        info->ii_Concurrent = true;  // as amcheck does, to scan with an MVCC snapshot
        TableScanDesc scan = table_beginscan_strat(table, snapshot, 0, nullptr, true, true);
        table_index_build_scan(table, index, info, true, false, visit_tuple, &visit, scan);

        AtEOXact_GUC(false, settings);
        SetUserIdAndSecContext(user, security);
    });
}

}  // namespace gm::pg
