#include "pg/index/dead_rows.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/transam.h"
#include "access/xact.h"
#include "executor/tuptable.h"
#include "storage/procarray.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

// A transaction that is neither running nor committed was rolled back, or ended in a crash.
bool was_rolled_back(HeapTupleHeader tuple) {
    if (HeapTupleHeaderXminCommitted(tuple)) return false;
    const TransactionId inserter = HeapTupleHeaderGetRawXmin(tuple);
    return !TransactionIdIsValid(inserter) ||
           (!TransactionIdIsCurrentTransactionId(inserter) && !TransactionIdIsInProgress(inserter) &&
            !TransactionIdDidCommit(inserter));
}

}  // namespace

// VACUUM empties the pending lists before it frees any TID, so each of these still names its own row.
std::vector<PendingRow> without_dead_rows(Relation index, std::vector<PendingRow> rows) {
    guarded([&] {
        Relation table = table_open(index->rd_index->indrelid, NoLock);
        TupleTableSlot* slot = table_slot_create(table, nullptr);
        IndexFetchTableData* fetch = table_index_fetch_begin(table);
        std::erase_if(rows, [&](PendingRow row) {
            bool call_again = false;
            if (!table_index_fetch_tuple(fetch, &row.tid, SnapshotAny, slot, &call_again, nullptr))
                return true;
            return table->rd_tableam == GetHeapamTableAmRoutine() &&
                   was_rolled_back(ExecFetchSlotHeapTuple(slot, false, nullptr)->t_data);
        });
        table_index_fetch_end(fetch);
        ExecDropSingleTupleTableSlot(slot);
        table_close(table, NoLock);
    });
    return rows;
}

}  // namespace gm::pg
