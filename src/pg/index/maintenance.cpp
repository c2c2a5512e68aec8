#include "pg/index/maintenance.hpp"

#include <algorithm>

#include "pg/index/dead_rows.hpp"
#include "pg/index/revision.hpp"

extern "C" {
#include "access/xact.h"
#include "catalog/storage.h"
#include "storage/lmgr.h"
}

namespace gm::pg {
namespace {

// A fifth of dead rows, or a third of free pages, is worth a rewrite.
constexpr double kMostDeadShare = 0.2;
constexpr double kMostPagesPerUsedPage = 1.5;
constexpr BlockNumber kSparePages = 4;

// An insert indexes other rows whose graphs are up to a full list plus this many times its own in size. So a
// load of large graphs keeps up with itself, and a small insert stays quick.
constexpr uint64_t kLargestGraphPerOwn = 4;

// The longest run of smallest segments that fits in memory, and whose largest is at most `ratio` times the
// rest. A row that is rewritten so lands in a segment that is larger by a fixed factor, which bounds how
// often that happens.
std::vector<StreamRef> worth_merging(std::vector<StreamRef> segments, uint64_t most_bytes, double ratio) {
    std::sort(segments.begin(), segments.end(),
              [](const StreamRef& a, const StreamRef& b) { return a.size < b.size; });
    size_t count = 0;
    uint64_t total = 0;
    for (size_t i = 0; i < segments.size() && total + segments[i].size <= most_bytes; ++i) {
        if (static_cast<double>(segments[i].size) <= ratio * static_cast<double>(total)) count = i + 1;
        total += segments[i].size;
    }
    segments.resize(count);
    return segments;
}

// Returns false, with nothing changed, if the segments are too large for it.
bool rewrite(Relation index, std::vector<StreamRef> segments) {
    if (segments.empty()) return true;
    // Oldest first, which tends to keep rows in heap order.
    std::sort(segments.begin(), segments.end(),
              [](const StreamRef& a, const StreamRef& b) { return a.id < b.id; });
    return !limit_passed_by([&] {
        Revision revision(index);
        for (const StreamRef& segment : segments) revision.move_rows_of_segment(segment);
        revision.commit();
    });
}

// The pending lists that take no more rows, oldest first. With `seal_last`, that is all of them.
std::vector<StreamRef> sealed_lists(Relation index, bool seal_last) {
    const IndexLock lock(index, IndexLock::kDirectory);
    Directory directory = Directory::read(index);
    if (directory.pending.empty() || directory.fixed.last_list_sealed != 0) return directory.pending;
    if (seal_last) {
        directory.fixed.last_list_sealed = 1;
        directory.write(index);
    } else {
        directory.pending.pop_back();
    }
    return directory.pending;
}

struct Flush {
    uint64_t largest_graph = UINT64_MAX;
    bool set_larger_aside = false;  // or else a list with a larger graph stays as it is
    std::optional<ItemPointerData> own_row = std::nullopt;
};

// Each list is a revision of its own, so a cancel loses the work on one at most.
void flush_list(Relation index, const StreamRef& stream, const Flush& flush) {
    const PendingList list(index, stream);
    const std::vector<PendingRow> rows = without_dead_rows(index, list.rows());
    const auto is_too_large = [&](const PendingRow& row) { return row.graph.size > flush.largest_graph; };
    if (!flush.set_larger_aside && std::ranges::any_of(rows, is_too_large)) return;

    Revision revision(index);
    if (flush.own_row) revision.insist_on(*flush.own_row);
    for (const PendingRow& row : rows) {
        if (is_too_large(row)) {
            revision.set_aside(row.tid);
        } else {
            revision.add_row(list, row);
        }
    }
    revision.drop(stream);
    revision.commit();
}

BlockNumber end_of_used_pages(Relation index) {
    const IndexLock lock(index, IndexLock::kDirectory);
    return FreeSpace(index, Directory::read(index)).end_of_used_pages();
}

// Moves the segments that reach past `limit` below it. If there is no room because of their own pages below
// it, it moves them wholly past it instead, and returns false.
bool move_below(Relation index, BlockNumber limit) {
    std::vector<StreamRef> strays;
    uint64_t pages_needed = 0;
    for (const StreamRef& segment : Directory::read(index).segments(index)) {
        const StreamPages pages(index, segment);
        const auto is_past = [&](BlockNumber block) { return block >= limit; };
        if (std::ranges::none_of(pages.data, is_past) && std::ranges::none_of(pages.maps, is_past)) continue;
        strays.push_back(segment);
        pages_needed += segment.page_count();
    }
    Revision revision(index);
    const bool fits = revision.free_space().count_below(limit) >= pages_needed;
    if (!fits) revision.free_space().ignore_below(limit);
    for (const StreamRef& segment : strays) revision.relocate(segment);
    revision.commit();
    return fits;
}

// Like the heap's truncation, it needs the relation to itself, and gives way to anyone who has it open.
void truncate_free_end(Relation index) {
    constexpr int kTries = 20;
    constexpr long kPauseMicroseconds = 5000;
    for (int tries = 1; !guarded([&] { return ConditionalLockRelation(index, AccessExclusiveLock); });
         ++tries) {
        if (tries == kTries) return;
        guarded([] { CHECK_FOR_INTERRUPTS(); });
        pg_usleep(kPauseMicroseconds);
    }
    const Release unlock([&] { UnlockRelation(index, AccessExclusiveLock); });
    const BlockNumber end = end_of_used_pages(index);
    if (end < page_count(index)) guarded([&] { RelationTruncate(index, end); });
}

}  // namespace

void flush_for_vacuum(Relation index) {
    for (const StreamRef& list : sealed_lists(index, true)) flush_list(index, list, {});
}

void flush_for_insert(Relation index, ItemPointerData tid, size_t graph_bytes) {
    Flush flush{.largest_graph = kFullListBytes + kLargestGraphPerOwn * graph_bytes, .own_row = tid};
    const std::vector<StreamRef> lists = sealed_lists(index, false);
    for (const StreamRef& list : lists) flush_list(index, list, flush);

    // If the most lists that there can be were all left to VACUUM, there is no room for a new one. The oldest
    // is then flushed anyway, and its large graph is set aside.
    const std::vector<StreamRef> left = Directory::read(index).pending;
    if (lists.size() < Directory::kMostPendingLists || left.size() < lists.size() ||
        left.back().id != lists.back().id) {
        return;
    }
    flush.set_larger_aside = true;
    flush_list(index, left.front(), flush);
}

void merge_segments(Relation index, bool for_vacuum) {
    if (for_vacuum) {
        std::vector<StreamRef> decayed = Directory::read(index).segments(index);
        std::erase_if(decayed, [&](const StreamRef& segment) {
            return segment.rows - count_live_rows(index, segment) < kMostDeadShare * segment.rows;
        });
        if (!rewrite(index, decayed) && decayed.size() > 1) {
            for (const StreamRef& segment : decayed) rewrite(index, {segment});
        }
    }
    // An insert waits for its merge, so it does less than VACUUM.
    const uint64_t most_bytes = MaintenanceMemory().bytes() / kBuilderExpansion / (for_vacuum ? 1 : 2);
    for (const bool bare : {false, true}) {
        const auto segments = [&] {
            std::vector<StreamRef> alike = Directory::read(index).segments(index);
            std::erase_if(alike, [&](const StreamRef& segment) { return is_bare(segment) != bare; });
            return alike;
        };
        for (size_t before = SIZE_MAX; segments().size() < before;) {
            before = segments().size();
            rewrite(index, worth_merging(segments(), most_bytes, for_vacuum ? 8 : 0.5));
            if (!for_vacuum) break;
        }
    }
}

void shrink(Relation index) {
    // Logging the exclusive lock for standbys takes a transaction id, which parallel mode forbids.
    if (IsInParallelMode()) return;
    const uint64_t used = Directory::read(index).used_page_count(index);
    const auto is_loose = [&](BlockNumber pages) {
        return pages > kMostPagesPerUsedPage * used + kSparePages;
    };
    if (!is_loose(page_count(index))) return;
    if (is_loose(end_of_used_pages(index))) {
        const auto limit = static_cast<BlockNumber>(used + kSparePages);
        if (!move_below(index, limit)) move_below(index, limit);
    }
    truncate_free_end(index);
}

}  // namespace gm::pg
