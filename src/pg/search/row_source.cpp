#include "pg/search/row_source.hpp"

extern "C" {
#include "access/table.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "catalog/pg_inherits.h"
#include "executor/tuptable.h"
#include "utils/acl.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

bool may_read_everything(const Collection& collection) {
    return guarded([&] {
        const auto may_read = [&](const Collection::Column& column) {
            return pg_attribute_aclcheck(collection.oid(), column.number, GetUserId(), ACL_SELECT) ==
                   ACLCHECK_OK;
        };
        const bool granted = pg_class_aclcheck(collection.oid(), GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
                             (may_read(collection.key()) && may_read(collection.graph()));
        return granted && check_enable_rls(collection.oid(), InvalidOid, true) != RLS_ENABLED;
    });
}

// The collection and its descendants, locked. A partition that is being detached counts as the planner has
// it.
std::vector<Oid> family_of(Oid collection) {
    const List* list = guarded([&] { return find_all_inheritors(collection, AccessShareLock, nullptr); });
    std::vector<Oid> family(list_length(list));
    for (int i = 0; i < list_length(list); ++i) family[i] = list_nth_oid(list, i);
    return family;
}

// Each source gives back what it holds when it runs out. If an error comes first, the abort does.
class ExecutorSource final : public RowSource {
public:
    explicit ExecutorSource(const Collection& collection) : cursor_(collection.select_all()) {}

    bool fill(Batch& batch) override {
        while (!batch.full()) {
            if (!cursor_.next()) return false;
            const NullableDatum key = column(0);
            const NullableDatum graph = column(1);
            batch.fill_from([&] {
                batch.add(key, graph, std::nullopt);
                return false;
            });
        }
        return true;
    }

private:
    NullableDatum column(int number) const {
        const std::optional<Datum> value = cursor_.datum(number);
        return {value.value_or(0), !value};
    }

    Cursor cursor_;
};

class TableSource : public RowSource {
public:
    explicit TableSource(const Part& part)
        : table_(guarded([&] { return table_open(part.table, NoLock); })),
          slot_(guarded([&] { return table_slot_create(table_, nullptr); })),
          part_(part) {}

    bool fill(Batch& batch) final {
        if (batch.fill_from([&] { return add_next(batch); })) return true;
        guarded([&] {
            ExecDropSingleTupleTableSlot(slot_);
            end();
            table_close(table_, NoLock);
        });
        return false;
    }

protected:
    // These three run inside guarded().
    virtual bool add_next(Batch& batch) = 0;
    virtual void end() = 0;
    void add_slot(Batch& batch, std::optional<uint64_t> note) const {
        slot_getsomeattrs(slot_, std::max(part_.key, part_.graph));
        const auto column = [&](AttrNumber number) {
            return NullableDatum{slot_->tts_values[number - 1], slot_->tts_isnull[number - 1]};
        };
        batch.add(column(part_.key), column(part_.graph), note);
    }

    Relation table_;
    TupleTableSlot* slot_;
    Snapshot snapshot_ = GetActiveSnapshot();

private:
    Part part_;
};

class ScanSource final : public TableSource {
public:
    explicit ScanSource(const Part& part)
        : TableSource(part), scan_(guarded([&] { return table_beginscan(table_, snapshot_, 0, nullptr); })) {}

private:
    bool add_next(Batch& batch) override {
        if (!table_scan_getnextslot(scan_, ForwardScanDirection, slot_)) return false;
        add_slot(batch, std::nullopt);
        return true;
    }
    void end() override { table_endscan(scan_); }

    TableScanDesc scan_;
};

class FetchSource final : public TableSource {
public:
    FetchSource(const Part& part, std::span<const IndexHit> tuples, bool with_notes)
        : TableSource(part),
          fetch_(guarded([&] { return table_index_fetch_begin(table_); })),
          left_(tuples),
          with_notes_(with_notes) {}

private:
    bool add_next(Batch& batch) override {
        if (left_.empty()) return false;
        IndexHit tuple = left_.front();
        left_ = left_.subspan(1);
        bool call_again = false;
        if (table_index_fetch_tuple(fetch_, &tuple.tid, snapshot_, slot_, &call_again, nullptr)) {
            add_slot(batch, with_notes_ ? std::optional(tuple.note) : std::nullopt);
        }
        return true;
    }
    void end() override { table_index_fetch_end(fetch_); }

    IndexFetchTableData* fetch_;
    std::span<const IndexHit> left_;
    bool with_notes_;
};

}  // namespace

std::optional<std::vector<Part>> readable_parts(const Collection& collection) {
    if (!may_read_everything(collection)) return std::nullopt;
    std::vector<Part> parts;
    for (const Oid oid : family_of(collection.oid())) {
        Relation table = guarded([&] { return table_open(oid, NoLock); });
        const Release close([&] { table_close(table, NoLock); });
        const char kind = table->rd_rel->relkind;
        if (kind == RELKIND_PARTITIONED_TABLE) continue;
        const bool stored_here = (kind == RELKIND_RELATION || kind == RELKIND_MATVIEW) &&
                                 RelationIsPopulated(table) && !RELATION_IS_OTHER_TEMP(table) &&
                                 (RelationIsPermanent(table) || !RecoveryInProgress());
        if (!stored_here) return std::nullopt;

        const auto number = [&](const Collection::Column& column) {
            return guarded([&] { return get_attnum(oid, column.name.c_str()); });
        };
        parts.push_back({oid, number(collection.key()), number(collection.graph())});
        for (const AttrNumber column : {parts.back().key, parts.back().graph}) {
            const bool is_virtual = TupleDescAttr(RelationGetDescr(table), column - 1)->attgenerated == 'v';
            if (is_virtual) return std::nullopt;
        }
    }
    return parts;
}

std::unique_ptr<RowSource> rows_through_executor(const Collection& collection) {
    return std::make_unique<ExecutorSource>(collection);
}

std::unique_ptr<RowSource> all_rows(const Part& part) {
    return std::make_unique<ScanSource>(part);
}

std::unique_ptr<RowSource> rows_at(const Part& part, std::span<const IndexHit> tuples, bool with_notes) {
    return std::make_unique<FetchSource>(part, tuples, with_notes);
}

}  // namespace gm::pg
