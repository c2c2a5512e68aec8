// Pending lists: rows that were inserted and are in no segment yet. A record holds the row's TID and its
// graph, so that making a segment never has to read a heap tuple that may be dying.
#pragma once

#include <functional>
#include <string_view>

#include "pg/index/directory.hpp"

extern "C" {
#include "storage/itemptr.h"
}

namespace gm::pg {

// Appends a row. If that fills the list, turns it into a segment, unless another process is at such work.
void insert_pending(Relation index, ItemPointerData tid, std::string_view graph);

// Without `with_graphs`, the graphs are skipped and given as empty.
void read_pending(Relation index, const StreamRef& list, bool with_graphs,
                  const std::function<void(ItemPointerData tid, std::string_view graph)>& visit);

}  // namespace gm::pg
