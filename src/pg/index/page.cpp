#include "pg/index/page.hpp"

#include <cstring>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "pg/bridge/cursor.hpp"

extern "C" {
#include "access/generic_xlog.h"
#include "access/xloginsert.h"
#include "commands/vacuum.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

constexpr size_t kHeadBytes = offsetof(PageContent, bytes);
static_assert(SizeOfPageHeaderData + sizeof(PageContent) == BLCKSZ);

PageContent* content_of(Page page) {
    return reinterpret_cast<PageContent*>(PageGetContents(page));
}

uint32_t checksum_of(const PageContent& content) {
    constexpr size_t kFrom = sizeof content.checksum;
    return checksum({reinterpret_cast<const char*>(&content) + kFrom, kHeadBytes - kFrom + content.size});
}

// The rest of this namespace runs inside guarded().

void pause_between_pages() {
#if PG_VERSION_NUM >= 180000
    vacuum_delay_point(false);
#else
    vacuum_delay_point();  // checks for interrupts too
#endif
}

Buffer locked_page(Relation index, BlockNumber block, int mode) {
    pause_between_pages();
    const Buffer buffer = ReadBuffer(index, block);
    LockBuffer(buffer, mode);
    return buffer;
}

Buffer locked_new_page(Relation index, ForkNumber fork) {
    pause_between_pages();
#if PG_VERSION_NUM >= 160000
    BufferManagerRelation relation{};
    relation.rel = index;
    return ExtendBufferedRel(relation, fork, nullptr, EB_LOCK_FIRST);
#else
    LockRelationForExtension(index, ExclusiveLock);
    const Buffer buffer = ReadBufferExtended(index, fork, P_NEW, RBM_ZERO_AND_LOCK, nullptr);
    UnlockRelationForExtension(index, ExclusiveLock);
    return buffer;
#endif
}

void fill(Page page, const PageIdentity& identity, std::string_view payload) {
    // Without its LSN the page would look older than the last checkpoint, and be logged whole.
    const XLogRecPtr lsn = PageGetLSN(page);
    PageInit(page, BLCKSZ, 0);
    PageSetLSN(page, lsn);
    PageContent& content = *content_of(page);
    content.identity = identity;
    content.size = payload.copy(content.bytes.data(), PageContent::kCapacity);
    content.checksum = checksum_of(content);
    // WAL leaves out what lies past pd_lower.
    reinterpret_cast<PageHeader>(page)->pd_lower = SizeOfPageHeaderData + kHeadBytes + content.size;
}

void write_and_release(Relation index, Buffer buffer, int flags, const PageIdentity& identity,
                       std::string_view payload) {
    GenericXLogState* state = GenericXLogStart(index);
    fill(GenericXLogRegisterBuffer(state, buffer, flags), identity, payload);
    GenericXLogFinish(state);
    UnlockReleaseBuffer(buffer);
}

}  // namespace

void index_damaged(Relation index, const std::string& why) {
    throw Error(sqlstate::kDamagedIndex,
                "index " + in_quotes(relation_name(RelationGetRelid(index))) + " is damaged: " + why,
                "Rebuild it with REINDEX.");
}

BlockNumber page_count(Relation index) {
    return guarded([&] { return RelationGetNumberOfBlocks(index); });
}

void read_page(Relation index, BlockNumber block, const PageIdentity& expected, PageContent& into) {
    if (block == P_NEW) index_damaged(index, "a page is missing");
    guarded([&] {
        const Buffer buffer = locked_page(index, block, BUFFER_LOCK_SHARE);
        const PageContent* content = content_of(BufferGetPage(buffer));
        // GCC would inline memcpy() as a string instruction, which is slower than the library's loop.
        std::memmove(&into, content, kHeadBytes + std::min<size_t>(content->size, PageContent::kCapacity));
        UnlockReleaseBuffer(buffer);
    });
    if (into.size > PageContent::kCapacity || into.checksum != checksum_of(into)) {
        index_damaged(index, "page " + std::to_string(block) + " has a wrong checksum");
    }
    if (into.identity != expected) throw StalePage{block};
}

void require_young_snapshot([[maybe_unused]] Relation index, [[maybe_unused]] BlockNumber block) {
#if PG_VERSION_NUM < 170000
    if (!OldSnapshotThresholdActive() || !ActiveSnapshotSet()) return;
    guarded([&] {
        const Buffer buffer = locked_page(index, block, BUFFER_LOCK_SHARE);
        TestForOldSnapshot(GetActiveSnapshot(), index, BufferGetPage(buffer));
        UnlockReleaseBuffer(buffer);
    });
#endif
}

void change_page(Relation index, BlockNumber block, const PageIdentity& identity, std::string_view payload) {
    guarded([&] {
        write_and_release(index, locked_page(index, block, BUFFER_LOCK_EXCLUSIVE), 0, identity, payload);
    });
}

BlockNumber add_page(Relation index, const PageIdentity& identity, std::string_view payload) {
    return guarded([&] {
        const Buffer buffer = locked_new_page(index, MAIN_FORKNUM);
        const BlockNumber block = BufferGetBlockNumber(buffer);
        write_and_release(index, buffer, GENERIC_XLOG_FULL_IMAGE, identity, payload);
        return block;
    });
}

bool claim_page(Relation index, BlockNumber block, const PageIdentity& identity, std::string_view payload,
                const std::function<bool(uint64_t)>& is_gone) {
    return guarded([&] {
        const Buffer buffer = locked_page(index, block, BUFFER_LOCK_EXCLUSIVE);
        Page page = BufferGetPage(buffer);
        if (!PageIsNew(page) && !is_gone(content_of(page)->identity.stream)) {
            UnlockReleaseBuffer(buffer);
            return false;
        }
        write_and_release(index, buffer, GENERIC_XLOG_FULL_IMAGE, identity, payload);
        return true;
    });
}

void add_init_page(Relation index, const PageIdentity& identity, std::string_view payload) {
    guarded([&] {
        const Buffer buffer = locked_new_page(index, INIT_FORKNUM);
        START_CRIT_SECTION();
        fill(BufferGetPage(buffer), identity, payload);
        MarkBufferDirty(buffer);
        log_newpage_buffer(buffer, true);
        END_CRIT_SECTION();
        UnlockReleaseBuffer(buffer);
    });
}

}  // namespace gm::pg
