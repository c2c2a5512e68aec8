#include "pg/index/pending.hpp"

#include <optional>

#include "base/bytes.hpp"
#include "pg/index/free_space.hpp"
#include "pg/index/maintenance.hpp"

extern "C" {
#include "storage/predicate.h"
}

namespace gm::pg {
namespace {

struct RecordHead {
    uint32_t graph_bytes;
    ItemPointerData tid;
    uint16_t unused;
};

enum class Outcome { Added, AddedAndFilled, NoRoom };

Outcome append(Relation index, ItemPointerData tid, std::string_view graph) {
    const IndexLock lock(index, IndexLock::kDirectory);
    Directory directory = Directory::read(index);
    if (directory.pending.empty() || directory.fixed.last_list_sealed != 0) {
        if (directory.pending.size() >= Directory::kMostPendingLists) return Outcome::NoRoom;
        // The id goes on record before any page bears it.
        directory.pending.push_back({.id = directory.fixed.next_stream++});
        directory.fixed.last_list_sealed = 0;
        directory.write(index);
    }

    StreamRef& list = directory.pending.back();
    std::optional<FreeSpace> space;  // most appends need no new page
    StreamWriter writer(index, list, [&](const PageIdentity& identity, std::string_view payload) {
        if (!space) space.emplace(index, directory);
        return space->place(identity, payload);
    });
    std::string head;
    append_fixed(head, RecordHead{static_cast<uint32_t>(graph.size()), tid, 0});
    writer.append(head);
    writer.append(graph);
    list = writer.finish(list.rows + 1);

    const bool full = list.size >= kFullListBytes || list.rows >= kFullListRows;
    directory.fixed.last_list_sealed = full ? 1 : 0;
    directory.write(index);
    return full ? Outcome::AddedAndFilled : Outcome::Added;
}

}  // namespace

void insert_pending(Relation index, ItemPointerData tid, std::string_view graph) {
    for (Outcome outcome = Outcome::NoRoom; outcome == Outcome::NoRoom;) {
        outcome = append(index, tid, graph);
        if (outcome != Outcome::NoRoom) {
            // index_insert() looked for serializable readers before this insert waited for its locks. One
            // that came since has missed the row too, while any that comes from now on will find it.
            guarded([&] { CheckForSerializableConflictIn(index, nullptr, InvalidBlockNumber); });
        }
        if (outcome == Outcome::Added) return;
        const IndexLock lock(index, IndexLock::kMaintenance, outcome == Outcome::NoRoom);
        if (!lock.held()) return;
        flush_for_insert(index, tid, graph.size());
        merge_segments(index, false);
    }
}

std::vector<PendingRow> PendingList::rows() const {
    std::vector<PendingRow> rows;
    for (uint64_t at = 0; rows.size() < rows_;) {
        RecordHead head{};
        reader_.read(at, {reinterpret_cast<char*>(&head), sizeof head});
        rows.push_back({head.tid, {at + sizeof head, head.graph_bytes}});
        at += sizeof head + head.graph_bytes;
    }
    return rows;
}

std::string PendingList::graph(const PendingRow& row) const {
    std::string bytes(row.graph.size, '\0');
    reader_.read(row.graph.offset, bytes);
    return bytes;
}

}  // namespace gm::pg
