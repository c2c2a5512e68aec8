#include "pg/search/row_source.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "pg/bridge/privileges.hpp"
#include "pg/index/stored_segment.hpp"
#include "pg/search/planned_scan.hpp"

extern "C" {
#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "executor/tuptable.h"
#include "storage/bufmgr.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

constexpr unsigned kLineBytes = 64;

// Each source gives back what it holds when it runs out. If an error comes first, the abort does.
class ExecutorSource final : public RowSource {
public:
    ExecutorSource(const std::function<Cursor()>& select, PlaceOf place_of)
        : place_of_(std::move(place_of)), cursor_(select()) {}

    bool fill(Batch& batch) override {
        while (!batch.full()) {
            if (!cursor_.next()) return false;
            const std::optional<size_t> place = place_of_ ? place_of_(cursor_) : Row::kUnlisted;
            if (!place) continue;
            const NullableDatum key = column(0);
            const NullableDatum graph = column(1);
            batch.fill_from([&] {
                batch.add(key, graph, place.value_or(Row::kUnlisted));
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

    PlaceOf place_of_;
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
    void add_slot(Batch& batch, size_t place) const {
        slot_getsomeattrs(slot_, std::max(part_.key, part_.graph));
        const auto column = [&](AttrNumber number) {
            return NullableDatum{slot_->tts_values[number - 1], slot_->tts_isnull[number - 1]};
        };
        batch.add(column(part_.key), column(part_.graph), place);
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
        if (TTS_IS_BUFFERTUPLE(slot_))
            prefetch_page(reinterpret_cast<BufferHeapTupleTableSlot*>(slot_)->buffer);
        add_slot(batch, Row::kUnlisted);
        return true;
    }
    void end() override { table_endscan(scan_); }

    // Asking for a page at once is quicker than waiting for each tuple in turn. They fill it from the end.
    void prefetch_page(Buffer buffer) {
        if (buffer == std::exchange(buffer_, buffer) || !BufferIsValid(buffer)) return;
        Page page = BufferGetPage(buffer);
        for (unsigned at = BLCKSZ; at > 0; at -= kLineBytes) __builtin_prefetch(page + at - kLineBytes);
    }

    TableScanDesc scan_;
    Buffer buffer_ = InvalidBuffer;
};

class FetchSource final : public TableSource {
public:
    explicit FetchSource(const ListedRows& listed)
        : TableSource(listed.part),
          fetch_(guarded([&] { return table_index_fetch_begin(table_); })),
          listed_(listed) {}

private:
    bool add_next(Batch& batch) override {
        if (next_ == listed_.addresses.size()) return false;
        const RowAddress& address = listed_.addresses[next_++];
        ItemPointerData tid = tid_at(address);
        bool call_again = false;
        if (table_index_fetch_tuple(fetch_, &tid, snapshot_, slot_, &call_again, nullptr))
            add_slot(batch, listed_.place_of(address));
        return true;
    }
    void end() override { table_index_fetch_end(fetch_); }

    IndexFetchTableData* fetch_;
    ListedRows listed_;
    size_t next_ = 0;
};

// The same for PostgreSQL's own heap, where a fetch of one tuple at a time would mostly wait for memory. It
// pins a few pages ahead and asks the processor for their tuples early, and it locks each page once.
class HeapFetchSource final : public TableSource {
public:
    explicit HeapFetchSource(const ListedRows& listed)
        : TableSource(listed.part), listed_(listed), unpinned_(listed.addresses) {}

private:
    static constexpr size_t kPagesAhead = 4;

    struct Pinned {
        Buffer buffer = InvalidBuffer;
        std::span<const RowAddress> rows;
    };
    struct Visible {
        HeapTupleData tuple;
        size_t place;
    };

    bool add_next(Batch& batch) override {
        while (next_visible_ == visible_count_) {
            if (!turn_page(batch.is_for_workers())) return false;
        }
        Visible& visible = visible_[next_visible_++];
        batch.pin(pages_[0].buffer);
        ExecStoreBufferHeapTuple(&visible.tuple, slot_, pages_[0].buffer);
        add_slot(batch, visible.place);
        return true;
    }
    void end() override {}

    // Each page moves up a place. Returns false once all have left.
    bool turn_page(bool for_workers) {
        CHECK_FOR_INTERRUPTS();
        if (BufferIsValid(pages_[0].buffer)) ReleaseBuffer(pages_[0].buffer);
        std::shift_left(pages_.begin(), pages_.end(), 1);
        pages_.back() = pin_next();
        prefetch_tuples(pages_[kPagesAhead / 2], for_workers);
        find_visible(pages_[0]);
        return std::ranges::any_of(pages_, [](const Pinned& page) { return !page.rows.empty(); });
    }

    static BlockNumber block_of(RowAddress address) {
        const ItemPointerData tid = tid_at(address);
        return ItemPointerGetBlockNumberNoCheck(&tid);
    }

    Pinned pin_next() {
        if (unpinned_.empty()) return {};
        const BlockNumber block = block_of(unpinned_[0]);
        size_t count = 1;
        while (count < std::min<size_t>(unpinned_.size(), visible_.size()) &&
               block_of(unpinned_[count]) == block) {
            ++count;
        }
        const Pinned pinned{ReadBuffer(table_, block), unpinned_.first(count)};
        unpinned_ = unpinned_.subspan(count);
        Page page = BufferGetPage(pinned.buffer);
        __builtin_prefetch(page);
        __builtin_prefetch(PageGetItemId(page, tid_at(pinned.rows.back()).ip_posid));
        return pinned;
    }

    // The page is not locked, so an item may be changing. At worst a useless address is prefetched.
    // GCC drops a call to a function that only prefetches.
    [[gnu::always_inline]] static void prefetch_tuples(const Pinned& pinned, bool for_workers) {
        // Workers read the graphs, so with them this core wants only the start of a tuple.
        const unsigned most_bytes = for_workers ? 64 : 512;
        for (const RowAddress address : pinned.rows) {
            const OffsetNumber offset = tid_at(address).ip_posid;
            if (offset > MaxHeapTuplesPerPage) continue;
            Page page = BufferGetPage(pinned.buffer);
            const ItemIdData item = *PageGetItemId(page, offset);
            const unsigned end =
                std::min<unsigned>(item.lp_off + std::min<unsigned>(item.lp_len, most_bytes), BLCKSZ);
            for (unsigned at = item.lp_off / kLineBytes * kLineBytes; at < end; at += kLineBytes)
                __builtin_prefetch(page + at);
        }
    }

    // The pin then keeps the tuples where they are.
    void find_visible(const Pinned& pinned) {
        next_visible_ = visible_count_ = 0;
        if (pinned.rows.empty()) return;
        heap_page_prune_opt(table_, pinned.buffer);
        LockBuffer(pinned.buffer, BUFFER_LOCK_SHARE);
#if PG_VERSION_NUM < 170000
        TestForOldSnapshot(snapshot_, table_, BufferGetPage(pinned.buffer));
#endif
        for (const RowAddress& address : pinned.rows) {
            Visible& visible = visible_[visible_count_];
            visible.place = listed_.place_of(address);
            ItemPointerData tid = tid_at(address);
            if (heap_hot_search_buffer(&tid, table_, pinned.buffer, snapshot_, &visible.tuple, nullptr,
                                       true)) {
                ++visible_count_;
            }
        }
        LockBuffer(pinned.buffer, BUFFER_LOCK_UNLOCK);
    }

    ListedRows listed_;
    std::span<const RowAddress> unpinned_;
    std::array<Pinned, kPagesAhead + 1> pages_;
    std::array<Visible, MaxHeapTuplesPerPage> visible_{};  // of the first page
    size_t visible_count_ = 0;
    size_t next_visible_ = 0;
};

bool is_heap(Oid table_oid) {
    return guarded([&] {
        Relation table = table_open(table_oid, NoLock);
        const bool heap = table->rd_tableam == GetHeapamTableAmRoutine();
        table_close(table, NoLock);
        return heap;
    });
}

// Nothing if some rows are not stored here as they would be read.
std::optional<std::vector<Part>> stored_parts(const Collection& collection) {
    std::vector<Part> parts;
    for (const Oid oid : family_of(collection.oid(), AccessShareLock)) {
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

// A policy may rule out whole partitions and filter rows. Any other difference is another extension's doing.
bool reads_these_parts(const PlannedScan& scan, std::span<const Part> parts, bool under_policies) {
    std::vector<Oid> tables(parts.size());
    std::ranges::transform(parts, tables.begin(), &Part::table);
    std::ranges::sort(tables);
    return scan.is_ordinary && (under_policies ? std::ranges::includes(tables, scan.tables)
                                               : !scan.is_filtered && tables == scan.tables);
}

}  // namespace

Access access_to(const Collection& collection) {
    // Where a policy finds so small a share of the rows by an index of its own, reading them all is quicker.
    constexpr double kRowsPerVisibleRowWhenFew = 100;
    const Oid oid = collection.oid();
    const bool under_policies = has_policies(oid);
    // Naming rows by their TIDs takes the privilege for the whole table.
    const bool is_granted = under_policies ? may_select(oid, 0)
                                           : may_select(oid, collection.key().number) &&
                                                 may_select(oid, collection.graph().number);
    std::optional<std::vector<Part>> parts = is_granted ? stored_parts(collection) : std::nullopt;
    if (!parts || parts->empty()) return {};
    if (under_policies || planner_has_hooks()) {
        const PlannedScan scan = plan_scan(collection);
        if (scan.tables.empty() && under_policies) return {};
        if (!reads_these_parts(scan, *parts, under_policies)) return {Access::Way::AnotherExtension};
        if (under_policies && !scan.has_sequential_scan &&
            scan.rows * kRowsPerVisibleRowWhenFew <= estimated_rows(oid))
            return {};
    }
    announce_read(oid, {collection.key().number, collection.graph().number});
    return {under_policies ? Access::Way::UnderPolicies : Access::Way::Direct, std::move(*parts)};
}

std::unique_ptr<RowSource> rows_through_executor(const std::function<Cursor()>& select, PlaceOf place_of) {
    return std::make_unique<ExecutorSource>(select, std::move(place_of));
}

std::unique_ptr<RowSource> all_rows(const Part& part) {
    return std::make_unique<ScanSource>(part);
}

std::unique_ptr<RowSource> rows_at(const ListedRows& listed) {
    if (is_heap(listed.part.table)) return std::make_unique<HeapFetchSource>(listed);
    return std::make_unique<FetchSource>(listed);
}

}  // namespace gm::pg
