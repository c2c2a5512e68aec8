#include "pg/index/directory.hpp"

#include "base/bytes.hpp"
#include "base/error.hpp"

extern "C" {
#include "catalog/pg_class.h"
}

namespace gm::pg {
namespace {

constexpr BlockNumber kMetaBlock = 0;
constexpr PageIdentity kMetaIdentity{0, 0, PageRole::Meta};

std::vector<StreamRef> read_refs(ByteReader in) {
    std::vector<StreamRef> streams;
    while (!in.done()) streams.push_back(in.fixed<StreamRef>());
    return streams;
}

std::string encode(const Directory& directory) {
    std::string bytes;
    append_fixed(bytes, directory.fixed);
    for (const StreamRef& list : directory.pending) append_fixed(bytes, list);
    return bytes;
}

[[noreturn]] void misplaced(Relation index, const StalePage& page) {
    index_damaged(index, "page " + std::to_string(page.block) + " is not the one that belongs there");
}

}  // namespace

Directory Directory::read(Relation index) {
    PageContent page;
    expecting_no_stale_pages(index, [&] { read_page(index, kMetaBlock, kMetaIdentity, page); });
    ByteReader in(page.payload());
    const auto version = ByteReader(in).fixed<uint32_t>();
    if (version != kIndexFormatVersion) {
        throw Error(sqlstate::kUnsupported, "index has the unknown format version " + std::to_string(version),
                    "Install the version of graphmatch that built it, or rebuild it with REINDEX.");
    }
    Directory directory;
    directory.fixed = in.fixed<Fixed>();
    directory.pending = read_refs(in);
    if (directory.fixed.kind != kind_of(index)->number)
        index_damaged(index, "it is of another operator class");
    return directory;
}

void Directory::write(Relation index) const {
    change_page(index, kMetaBlock, kMetaIdentity, encode(*this));
}

void Directory::touch(Relation index) {
    const IndexLock lock(index, IndexLock::kDirectory);
    read(index).write(index);
}

void Directory::create(Relation index, ForkNumber fork) {
    const IndexKind& kind = *kind_of(index);
    Directory directory;
    directory.fixed.kind = kind.number;
    directory.fixed.option = declared_option(index, kind.option);
    if (fork == INIT_FORKNUM) {
        add_init_page(index, kMetaIdentity, encode(directory));
    } else if (add_page(index, kMetaIdentity, encode(directory)) != kMetaBlock) {
        index_damaged(index, "it held data before it was built");
    }
}

std::vector<StreamRef> Directory::segments(Relation index) const {
    return read_refs(ByteReader(StreamReader(index, fixed.catalog).read_all()));
}

std::vector<StreamRef> Directory::all_streams(Relation index) const {
    std::vector<StreamRef> streams = segments(index);
    streams.insert(streams.end(), pending.begin(), pending.end());
    streams.push_back(fixed.catalog);
    return streams;
}

uint64_t Directory::used_page_count(Relation index) const {
    uint64_t pages = 1;
    for (const StreamRef& stream : all_streams(index)) pages += stream.page_count();
    return pages;
}

// An object lock on a "column" of the index: nothing else takes these, and waits can be cancelled.
IndexLock::IndexLock(Relation index, Purpose purpose, bool wait)
    : release_([this] {
          if (held_) LockRelease(&tag_, ExclusiveLock, false);
      }) {
    if (purpose == kDirectory) no_limit_.emplace();
    SET_LOCKTAG_OBJECT(tag_, MyDatabaseId, RelationRelationId, RelationGetRelid(index), purpose);
    held_ = guarded([&] { return LockAcquire(&tag_, ExclusiveLock, false, !wait); }) != LOCKACQUIRE_NOT_AVAIL;
}

void read_consistently(Relation index, const std::function<void(const Directory&)>& read) {
    for (Directory directory = Directory::read(index);;) {
        StalePage stale{};
        try {
            read(directory);
            return require_young_snapshot(index, kMetaBlock);
        } catch (const StalePage& page) {
            stale = page;
        }
        const uint64_t catalog_seen = directory.fixed.catalog.id;
        directory = Directory::read(index);
        if (directory.fixed.catalog.id == catalog_seen) misplaced(index, stale);
    }
}

void expecting_no_stale_pages(Relation index, const std::function<void()>& write) {
    try {
        write();
    } catch (const StalePage& page) {
        misplaced(index, page);
    }
}

}  // namespace gm::pg
