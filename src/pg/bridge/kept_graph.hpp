// The last large graph that a backend read from TOAST, kept open for its next search.
//
// A search from a pinned node takes microseconds, while fetching and checking a graph of a million edges
// takes ten milliseconds. A TOAST value never changes, so its address names it. An address can be used again
// in time, so the value's first bytes, which hold its checksums, are fetched and compared on each use.
#pragma once

#include <memory>

#include "pg/bridge/bridge.hpp"
#include "search/row_store.hpp"

namespace gm::pg {

// False if the value is small, or takes more than a quarter of graphmatch.work_mem.
bool is_worth_keeping(Datum value);

// Null unless it is worth keeping.
std::shared_ptr<KeptGraph> kept_graph(Datum value);

// Lets go of it. A search that is using it keeps it until it ends.
void drop_kept_graph();

// Makes DISCARD ALL drop it, as a connection pool expects of all that a session holds.
void install_discard_hook();

}  // namespace gm::pg
