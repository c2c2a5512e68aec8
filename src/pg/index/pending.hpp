// Pending lists: rows that were inserted and are in no segment yet. A record holds the row's TID and its
// graph, so that making a segment never has to read a value from the heap, where it may be dying.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pg/index/directory.hpp"

extern "C" {
#include "storage/itemptr.h"
}

namespace gm::pg {

// Every search checks all pending rows, so a list is kept to what costs about a millisecond.
inline constexpr uint64_t kFullListBytes = uint64_t{256} * 1024;
inline constexpr uint32_t kFullListRows = 256;

// Appends a row. If that fills the list, turns it into a segment, unless another process is at such work.
void insert_pending(Relation index, ItemPointerData tid, std::string_view graph);

struct PendingRow {
    ItemPointerData tid;
    Extent graph;  // within the list
};

class PendingList {
public:
    PendingList(Relation index, const StreamRef& list) : reader_(index, list), rows_(list.rows) {}

    std::vector<PendingRow> rows() const;
    std::string graph(const PendingRow& row) const;

private:
    StreamReader reader_;
    uint32_t rows_;
};

}  // namespace gm::pg
