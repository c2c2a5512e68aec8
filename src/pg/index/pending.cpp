#include "pg/index/pending.hpp"

#include <optional>

#include "base/bytes.hpp"
#include "pg/index/free_space.hpp"
#include "pg/index/maintenance.hpp"

namespace gm::pg {
namespace {

// Every search checks all pending rows, so a list is kept to what costs about a millisecond.
constexpr uint64_t kFullBytes = 256 * 1024;
constexpr uint32_t kFullRows = 256;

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

    const bool full = list.size >= kFullBytes || list.rows >= kFullRows;
    directory.fixed.last_list_sealed = full ? 1 : 0;
    directory.write(index);
    return full ? Outcome::AddedAndFilled : Outcome::Added;
}

}  // namespace

void insert_pending(Relation index, ItemPointerData tid, std::string_view graph) {
    for (Outcome outcome = Outcome::NoRoom; outcome == Outcome::NoRoom;) {
        outcome = append(index, tid, graph);
        if (outcome == Outcome::Added) return;
        const IndexLock lock(index, IndexLock::kMaintenance, outcome == Outcome::NoRoom);
        if (!lock.held()) return;
        flush_pending(index, false);
        merge_segments(index, false);
    }
}

void read_pending(Relation index, const StreamRef& list, bool with_graphs,
                  const std::function<void(ItemPointerData, std::string_view)>& visit) {
    const StreamReader reader(index, list);
    std::string graph;
    uint64_t at = 0;
    for (uint32_t row = 0; row < list.rows; ++row) {
        RecordHead head{};
        reader.read(at, {reinterpret_cast<char*>(&head), sizeof head});
        at += sizeof head;
        if (with_graphs) {
            graph.resize(head.graph_bytes);
            reader.read(at, graph);
        }
        at += head.graph_bytes;
        visit(head.tid, graph);
    }
}

}  // namespace gm::pg
