// The constants of ranking a collection.
#pragma once

#include <cstddef>

namespace gm::tale {

// A query with fewer nodes and edges than this is quick to align and has many near misses, so its shortlist
// is longer in proportion, up to a limit. On edited molecules that raises the recall of the top 10 from 0.90
// to 0.97.
inline constexpr double kFullSizeQuery = 256;
inline constexpr double kMostLengthening = 4;
// Graphs are aligned in rounds of so many for each thread, between which the k-th row improves. Without a
// shortlist each round is twice the last.
inline constexpr size_t kGraphsPerRound = 32;
// A thread takes the forecasts of this many rows at a time, which is some tens of microseconds.
inline constexpr size_t kRowsPerTask = 4096;
// The shortlist's graphs may take one part in this many of the memory.
inline constexpr size_t kMemoryParts = 8;

}  // namespace gm::tale
