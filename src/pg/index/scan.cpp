#include "pg/index/scan.hpp"

#include <algorithm>
#include <cstring>

#include "pg/bridge/call.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/index/index_copy.hpp"
#include "pg/index/scan_filter.hpp"
#include "pg/index/table_rows.hpp"

extern "C" {
#include "access/relscan.h"
#include "access/table.h"
#include "pgstat.h"
}

namespace gm::pg {
namespace {

// Most ordered scans are for the nearest ten or twenty rows.
constexpr size_t kRowsInFirstRound = 24;
constexpr size_t kGrowthPerRound = 64;

constexpr uint64_t kGrowthPerWindow = 3;

// For the statistics views and EXPLAIN.
void count_index_scan(IndexScanDesc scan) {
    guarded([&] { pgstat_count_index_scan(scan->indexRelation); });
#if PG_VERSION_NUM >= 180000
    if (scan->instrument != nullptr) ++scan->instrument->nsearches;  // EXPLAIN's "Index Searches"
#endif
}

void notice_index_of_older_version(Oid index) {
    static OncePerStatement once;
    if (!once.spend()) return;
    const std::string name = relation_name(index);
    notice("index " + name +
               " was built by graphmatch 0.2.0, so this search checks more graphs than it needs to",
           "Run REINDEX INDEX " + name + ";");
}

// The rows for one set of keys, in batches.
class Pass {
public:
    Pass(IndexScanDesc scan, const IndexCopy* copy, bool is_first)
        : scan_(scan), index_(scan->indexRelation), copy_(copy), filter_(scan, is_first) {
        count_index_scan(scan);
        stage_ = filter_.keeps_nothing()  ? Stage::Done
                 : filter_.is_ordered()   ? Stage::Rounds
                 : scan->numberOfKeys > 0 ? Stage::Segments
                                          : Stage::Table;
    }

    // Null once the batch has run out.
    const Candidate<double>* next() { return given_ < rows_.size() ? &rows_[given_++] : nullptr; }
    bool has_distance() const { return has_distance_; }

    // Returns false if there is none left. It may be empty.
    bool read_batch(bool wants_all) {
        has_distance_ = stage_ == Stage::Rounds;
        switch (stage_) {
            case Stage::Segments:
                wants_all || copy_ != nullptr ? read_remaining_segments() : read_segment();
                break;
            case Stage::Rounds:
                read_round();
                break;
            case Stage::Table:
                read_table();
                break;
            case Stage::Done:
                return false;
        }
        if (filter_.met_rows_of_older_version()) notice_index_of_older_version(RelationGetRelid(index_));
        return true;
    }

private:
    enum class Stage : uint8_t { Segments, Rounds, Table, Done };

    void append(const Lookup<double>& found) {
        if (rows_.empty()) rows_.reserve(found.unjudged.addresses.size() + found.passed.size());
        for (const RowAddress address : found.unjudged.addresses) rows_.push_back({address, 0});
        rows_.insert(rows_.end(), found.passed.begin(), found.passed.end());
    }

    // Appends all rows that pass and have not been given. Writers may have moved those anywhere meanwhile.
    void append_new_rows() {
        const auto filter = [&](const Segment& segment, int option) {
            return filter_.rows_of(segment, option);
        };
        append(copy_ != nullptr ? copy_->look_up(filter) : look_up<double>(index_, filter));
        const std::span<Candidate<double>> given = std::span(rows_).first(given_);
        sort_by_address(given);
        drop_from_batch([&](const Candidate<double>& row) {
            poll_cancel();
            return std::ranges::binary_search(given, row.address, {}, &Candidate<double>::address);
        });
    }

    template <class IsDropped>
    void drop_from_batch(IsDropped is_dropped) {
        rows_.erase(std::remove_if(rows_.begin() + static_cast<ptrdiff_t>(given_), rows_.end(), is_dropped),
                    rows_.end());
    }

    void read_remaining_segments() {
        append_new_rows();
        stage_ = Stage::Done;
    }

    void read_segment() {
        Lookup<double> found;
        bool has_changed = false;
        read_consistently(index_, [&](const Directory& directory) {
            found = {};
            has_changed = catalog_ && *catalog_ != directory.fixed.catalog.id;
            if (has_changed) return;
            if (!catalog_) return list_segments(directory, found.unjudged);
            const StoredSegment stored(index_, segments_.back());
            const auto tid_of = [&](uint32_t row) { return stored.tid(row); };
            const RowRange window = next_window();
            add_live_rows(filter_.rows_of(stored.segment().with_window(window), directory.fixed.option),
                          tid_of, found.passed, found.unjudged);
            rows_read_ += window.size();
            next_row_ = window.last % segments_.back().rows;
            if (next_row_ == 0) segments_.pop_back();
        });
        if (has_changed) return read_remaining_segments();
        append(found);
        if (segments_.empty()) stage_ = Stage::Done;
    }

    // The first window is small. Each later one is a few times as large as all that has been read.
    RowRange next_window() const {
        const uint64_t rows = segments_.back().rows;
        const uint64_t wanted = std::max(kRowsInFirstWindow, kGrowthPerWindow * rows_read_);
        const bool takes_rest = !filter_.gains_by_windows() || next_row_ + 2 * wanted > rows;
        return {next_row_, static_cast<uint32_t>(takes_rest ? rows : next_row_ + wanted)};
    }

    void list_segments(const Directory& directory, UnjudgedRows& unindexed) {
        segments_ = directory.segments(index_);
        unindexed.addresses = unindexed_rows(index_, directory, segments_);
        std::erase_if(segments_, is_bare);
        std::ranges::reverse(segments_);
        catalog_ = directory.fixed.catalog.id;
    }

    void read_round() {
        filter_.want_nearest(round_size_);
        round_size_ *= kGrowthPerRound;
        append_new_rows();
        if (const std::optional<double> radius = filter_.radius_reached()) {
            drop_from_batch([&](const Candidate<double>& row) { return row.bound > *radius; });
        } else {
            // No condition holds of a NULL.
            stage_ = scan_->numberOfKeys > 0 ? Stage::Done : Stage::Table;
        }
        cancellable_sort(std::span(rows_).subspan(given_), [](const auto& a, const auto& b) {
            return a.bound != b.bound ? a.bound < b.bound : a.address < b.address;
        });
    }

    // A sort puts the rows whose distance is NULL last. The index has none of those, so they come from the
    // table. That takes a pass over it, but only once every other row has been fetched.
    void read_table() {
        stage_ = Stage::Done;
        Relation table = guarded([&] { return table_open(index_->rd_index->indrelid, NoLock); });
        const Release close([&] { table_close(table, NoLock); });
        const AttrNumber column = index_->rd_index->indkey.values[0];
        const bool never_null = column > 0 && TupleDescAttr(RelationGetDescr(table), column - 1)->attnotnull;
        // From PostgreSQL 18 on, a column may be NOT NULL and not yet checked.
        if (filter_.is_ordered() && never_null && PG_VERSION_NUM < 180000) return;
        for_each_indexable_row(table, index_, scan_->xs_snapshot, [&](ItemPointerData tid, bool is_null) {
            if (is_null || !filter_.is_ordered()) rows_.push_back({address_of(tid), 0});
        });
    }

    IndexScanDesc scan_;
    Relation index_;
    const IndexCopy* copy_;
    ScanFilter filter_;
    Stage stage_;
    bool has_distance_ = false;
    std::vector<Candidate<double>> rows_;  // those that have been given, and then the rest of the batch
    size_t given_ = 0;
    size_t round_size_ = kRowsInFirstRound;
    std::optional<uint64_t> catalog_;  // the id of the one that lists `segments_`
    std::vector<StreamRef> segments_;  // still to be read, from the back
    uint32_t next_row_ = 0;            // of the last of them
    uint64_t rows_read_ = 0;
};

// After an error nothing is called to clean up, so this goes with the scan's memory context.
struct ScanState {
    uint64_t passes = 0;
    std::unique_ptr<IndexCopy> copy;
    std::optional<Pass> pass;
};

ScanState& state_of(IndexScanDesc scan) {
    return state_in<ScanState>(GetMemoryChunkContext(scan), scan->opaque);
}

// Null at the end of the pass.
const Candidate<double>* next_row(IndexScanDesc scan, ScanState& state, bool wants_all) {
    if (const Candidate<double>* row = state.pass ? state.pass->next() : nullptr) return row;
    const ScratchContext scratch;
    MemoryContext outer = MemoryContextSwitchTo(scratch);
    if (!state.pass) {
        ++state.passes;
        if (state.copy == nullptr && IndexCopy::is_worthwhile(scan->indexRelation, state.passes))
            state.copy = IndexCopy::of(scan->indexRelation);
        state.pass.emplace(scan, state.copy.get(), state.passes == 1);
    }
    const Candidate<double>* row = nullptr;
    while (row == nullptr && state.pass->read_batch(wants_all)) row = state.pass->next();
    MemoryContextSwitchTo(outer);
    return row;
}

bool get_tuple(IndexScanDesc scan, ScanDirection) {
    return enter([&] {
        ScanState& state = state_of(scan);
        const Candidate<double>* row = next_row(scan, state, false);
        if (row == nullptr) return false;
        scan->xs_heaptid = tid_at(row->address);
        scan->xs_recheck = scan->numberOfKeys > 0;
        scan->xs_recheckorderby = scan->numberOfOrderBys > 0;
        if (scan->xs_recheckorderby) {
            scan->xs_orderbyvals[0] = Float8GetDatum(row->bound);
            scan->xs_orderbynulls[0] = !state.pass || !state.pass->has_distance();
        }
        return true;
    });
}

int64 get_bitmap(IndexScanDesc scan, TIDBitmap* bitmap) {
    constexpr size_t kTidsPerCall = 4096;
    return enter([&] {
        ScanState& state = state_of(scan);
        std::vector<ItemPointerData> tids;
        int64 count = 0;
        for (bool more = true; more; tids.clear()) {
            while (more && tids.size() < kTidsPerCall) {
                const Candidate<double>* row = next_row(scan, state, true);
                if ((more = row != nullptr)) tids.push_back(tid_at(row->address));
            }
            poll_cancel();
            guarded([&] { tbm_add_tuples(bitmap, tids.data(), static_cast<int>(tids.size()), true); });
            count += static_cast<int64>(tids.size());
        }
        state.pass.reset();
        return count;
    });
}

void rescan(IndexScanDesc scan, ScanKey keys, int, ScanKey orders, int) {
    if (keys != nullptr && scan->numberOfKeys > 0)
        std::memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
    if (orders != nullptr && scan->numberOfOrderBys > 0)
        std::memmove(scan->orderByData, orders, scan->numberOfOrderBys * sizeof(ScanKeyData));
    enter([&] { state_of(scan).pass.reset(); });
}

IndexScanDesc begin_scan(Relation index, int keys, int orders) {
    IndexScanDesc scan = RelationGetIndexScan(index, keys, orders);
    scan->xs_orderbyvals = static_cast<Datum*>(palloc0(orders * sizeof(Datum)));
    scan->xs_orderbynulls = static_cast<bool*>(palloc0(orders * sizeof(bool)));
    return scan;
}

void end_scan(IndexScanDesc scan) {
    enter([&] {
        ScanState& state = state_of(scan);
        state.pass.reset();
        state.copy.reset();
    });
}

}  // namespace

void add_scan_callbacks(IndexAmRoutine* routine) {
    routine->amoptionalkey = true;
    routine->amcanorderbyop = true;
    routine->ambeginscan = begin_scan;
    routine->amrescan = rescan;
    routine->amgetbitmap = get_bitmap;
    routine->amgettuple = get_tuple;
    routine->amendscan = end_scan;
}

}  // namespace gm::pg
