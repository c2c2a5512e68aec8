// Index pages. Each says what it is a part of and carries a checksum, and every read checks both.
// docs/storage.md explains why that is all the protection that a reader needs.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "pg/bridge/bridge.hpp"

extern "C" {
#include "storage/bufpage.h"
}

namespace gm::pg {

enum class PageRole : uint32_t { Meta = 1, Map, Data };

struct PageIdentity {
    uint64_t stream;  // never used twice in an index; 0 for the meta page
    uint32_t ordinal;
    PageRole role;

    bool operator==(const PageIdentity&) const = default;
};

// What follows PostgreSQL's page header.
struct PageContent {
    static constexpr size_t kCapacity = BLCKSZ - SizeOfPageHeaderData - 8 - sizeof(PageIdentity);

    uint32_t checksum;  // of all after it, up to the end of the payload
    uint32_t size;
    PageIdentity identity;
    std::array<char, kCapacity> bytes;

    std::string_view payload() const { return {bytes.data(), size}; }
};

// The page is sound but not the one asked for. Either its stream was dropped and the page reused since the
// reader saw the meta page, or the index is damaged.
struct StalePage {
    BlockNumber block;
};

[[noreturn]] void index_damaged(Relation index, const std::string& why);

BlockNumber page_count(Relation index);

// Copies a page out, holding its lock only for the copy.
void read_page(Relation index, BlockNumber block, const PageIdentity& expected, PageContent& into);

// Raises "snapshot too old" if the active snapshot is past old_snapshot_threshold and the page has changed
// since it was taken. PostgreSQL 17 dropped that setting.
void require_young_snapshot(Relation index, BlockNumber block);

// The writes are logged. A changed page is logged as a difference.
void change_page(Relation index, BlockNumber block, const PageIdentity& identity, std::string_view payload);
BlockNumber add_page(Relation index, const PageIdentity& identity, std::string_view payload);
// Takes over a page, if it is blank or if `is_gone` holds of the stream that it names.
bool claim_page(Relation index, BlockNumber block, const PageIdentity& identity, std::string_view payload,
                const std::function<bool(uint64_t stream)>& is_gone);

// The first page of an unlogged index's init fork.
void add_init_page(Relation index, const PageIdentity& identity, std::string_view payload);

}  // namespace gm::pg
