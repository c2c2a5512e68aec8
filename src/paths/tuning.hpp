// The tuning constants of the path index and of SING's filter. None changes which graphs match.
//
// All were set by judgement. "Measured" tells what a quarter and four times the value do on the real data of
// docs/benchmarks.md. Where it is absent, no other value has been measured.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gm::paths {

// What the index records of one graph. Each limit shortens the graph's paths until they fit, so a higher one
// filters dense graphs better, for a slower build and a larger index. Each row stores its own length, so
// indexes that were built with other values stay valid.

// Paths for each node and adjacent pair. This keeps a build linear in the size of the graph.
inline constexpr double kPathsPerElement = 64;
// Paths and distinct features in all. A graph so large holds nearly any query's paths, so more would not
// filter.
inline constexpr double kMostPaths = 1 << 22;
inline constexpr size_t kMostFeatures = size_t{1} << 17U;
// The bytes of a graph's features for each byte of its own, if no other row shares a key. That is the
// promised ten times, less a margin for pages and headers.
inline constexpr double kMostIndexGrowth = 9.5;

// The steps of a path that is recorded with its edge labels too. Unlike the limits above, it is part of the
// index's format: a greater value would look for keys that older segments lack.
inline constexpr size_t kLongestLabelledPath = 2;

// What a search takes from the query. Any subset of its features is a sound filter, so these trade the time
// to list and look up features against the rows that they might drop.

// Occurrences of paths of two steps or more. SIGMA counts them in 16 bits, which sets the ceiling.
inline constexpr double kMostQueryPaths = 20000;
// The same for each row of a segment, since a few rows are quicker to search than to filter.
inline constexpr double kQueryPathsPerRow = 8;
// The label sequences that groups may make of one path, each a look-up in every segment. Nodes and edges are
// few, and may have more.
inline constexpr size_t kMostShortVariants = 1024;
inline constexpr size_t kMostLongVariants = 32;

// What the filter may spend on reading, in postings: a start, a little for each row, and more for each row
// that it drops. The last is about the cost to fetch and search a small graph. Measured for that one: 100
// is 4% slower, and no larger value has been tried.
inline constexpr uint64_t kFirstReadBudget = 20000;
inline constexpr uint64_t kReadBudgetPerRow = 16;
inline constexpr uint64_t kReadBudgetPerDroppedRow = 250;

// Estimates in that unit, of the loops that read one feature's counts and its start sets.
constexpr uint64_t cost_of_counts(uint64_t postings, uint64_t rows_left, uint64_t all_rows) {
    return postings / 4 + rows_left + all_rows / 16;
}
constexpr uint64_t cost_of_starts(uint64_t postings, uint64_t rows_left, uint64_t path_ends) {
    return postings / 2 + rows_left * (3 + path_ends / 8);
}

// Whether to search the rows that are left for each posting, rather than look each of them up in a bitmap of
// the postings. A binary search takes about as long as twelve look-ups, and a bitmap as one for every 16
// rows.
constexpr bool is_quicker_to_search(uint64_t postings, uint64_t rows_left, uint64_t all_rows) {
    return 12 * postings < rows_left + all_rows / 16;
}

// The test by start sets is skipped if its table would take more than one part in this many of the memory
// limit.
inline constexpr size_t kStartsMemoryParts = 4;

}  // namespace gm::paths
