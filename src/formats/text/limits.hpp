// What the readers refuse. docs/loading.md lists these.
#pragma once

#include <cstddef>

namespace gm::formats {

inline constexpr size_t kMegabyte = size_t{1} << 20U;

inline constexpr size_t kMaxTextBytes = 1024 * kMegabyte;

// Graph files shrink 5 to 50 times, and deflate stops at about 1,000.
inline constexpr size_t kMaxExpansion = 250;
inline constexpr size_t kFreeExpansionBytes = 32 * kMegabyte;

// Of a line, a field or a token. It also bounds the work that is done without polling for a cancel.
inline constexpr size_t kMaxPieceBytes = 16 * kMegabyte;

// A format is told from no more of a file than this. The remarks of a PDB file may run to megabytes before
// its mark, while the rows of a table all look alike.
inline constexpr size_t kMaxBytesBeforeMark = 8 * kMegabyte;
inline constexpr size_t kMaxGuessedBytes = kMegabyte / 4;

inline constexpr size_t kMaxSmilesBytes = kMegabyte;
inline constexpr size_t kMaxColumns = 100000;
inline constexpr size_t kMaxNesting = 200;

// A file may state a node count and list none of the nodes. It may state this many more than it has bytes.
inline constexpr size_t kMaxUnlistedNodes = 1000000;

}  // namespace gm::formats
