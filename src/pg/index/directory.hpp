// The meta page, which lists the streams that make up an index, and the locks that writers take.
#pragma once

#include <optional>
#include <vector>

#include "pg/bridge/settings.hpp"
#include "pg/index/kind.hpp"
#include "pg/index/stream.hpp"

extern "C" {
#include "storage/lock.h"
}

namespace gm::pg {

inline constexpr uint32_t kIndexFormatVersion = 1;

struct Directory {
    static constexpr uint64_t kNoDraft = UINT64_MAX;
    static constexpr size_t kMostPendingLists = 32;

    static Directory read(Relation index);
    // Only under the directory lock.
    void write(Relation index) const;
    // Logs the meta page as changed. Whatever removes a row from the index does so first, as readers ask that
    // page alone whether their snapshot is too old.
    static void touch(Relation index);
    static void create(Relation index, ForkNumber fork);

    std::vector<StreamRef> segments(Relation index) const;  // oldest first
    std::vector<StreamRef> all_streams(Relation index) const;
    uint64_t used_page_count(Relation index) const;  // the meta page included

    struct Fixed {
        uint32_t version = kIndexFormatVersion;
        uint32_t kind = 0;
        int32_t option = 0;
        uint32_t last_list_sealed = 0;  // inserts must start a new one
        uint64_t next_stream = 1;
        uint64_t first_draft = kNoDraft;  // streams from this one on may be in the making
        StreamRef catalog;  // a StreamRef for each segment; replaced whenever a stream is dropped
    } fixed;
    std::vector<StreamRef> pending;  // oldest first
};

// Readers take neither. Whoever holds the directory lock never waits for the maintenance lock.
class IndexLock {
public:
    enum Purpose : uint16_t {
        kDirectory = 1,  // brief: to change the meta page or to append to a pending list
        kMaintenance,    // long: to make, change or drop segments
    };

    IndexLock(Relation index, Purpose purpose, bool wait = true);
    bool held() const { return held_; }

private:
    LOCKTAG tag_{};
    bool held_ = false;
    // A writer may go on after it has run out of memory, so that must not happen under the directory lock,
    // which an exception leaves held.
    std::optional<NoMemoryLimit> no_limit_;
    Release release_;
};

// Runs `read` on the directory, and again on a newer one for as long as it meets pages that were reused.
// Raises "snapshot too old" if rows that the active snapshot needs may have been removed.
void read_consistently(Relation index, const std::function<void(const Directory&)>& read);

// Runs a writer, to which a page that is not the expected one can only mean damage.
void expecting_no_stale_pages(Relation index, const std::function<void()>& write);

}  // namespace gm::pg
