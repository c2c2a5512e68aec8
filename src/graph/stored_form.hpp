// The stored form of a graph: a header, one block of integers, then the text of labels and ids.
// A graph with properties wraps those bytes, and adds its columns after them.
// docs/storage.md describes it. Nothing outside this folder needs this file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/string_table.hpp"

namespace gm::stored {

inline constexpr uint8_t kVersion = 1;
inline constexpr uint8_t kVersionWithProperties = 2;
inline constexpr size_t kMaxBytes = (size_t{1} << 30U) - 64;  // what fits in a PostgreSQL value
// Nothing with more elements than this fits in a value, and stopping here keeps all counts within 32 bits.
inline constexpr size_t kMaxElements = kMaxBytes / 4;

enum Flag : uint8_t {
    kDirected = 1,
    kNumericIds = 2,  // every id is a plain decimal number, and is stored as that number
    kHasLinks = 4,    // pairs of neighbours differ in their bundles
    kHasLoops = 8,
    kHasParallelEdges = 16,
};

struct Header {
    uint8_t version;
    uint8_t unused[3];
    uint32_t checksum;  // of all that follows it
    uint8_t flags;
    uint8_t width;  // bytes in each integer: 1, 2 or 4, the least that holds the largest
    uint16_t unused2;
    uint32_t nodes;
    uint32_t edges;
    uint32_t neighbours;   // entries in all adjacency lists together
    uint32_t labels;       // counting "no label"
    uint32_t edge_labels;  // likewise
    uint32_t bundles;
    uint32_t strands;
};
static_assert(sizeof(Header) == 40);

inline constexpr size_t kChecksumFrom = offsetof(Header, flags);

// Where each array starts in the block of integers.
struct Sections {
    explicit Sections(const Header& h)
        : label_starts(size_t{h.nodes} + 1 + h.neighbours),
          node_labels(label_starts + h.labels + 1),
          links(node_labels + h.nodes),
          loops(links + ((h.flags & kHasLinks) != 0 ? h.neighbours : 0)),
          bundle_starts(loops + ((h.flags & kHasLoops) != 0 ? h.nodes : 0)),
          strands(bundle_starts + h.bundles + 1),
          text_starts(strands + h.strands),
          ids(text_starts + h.labels + h.edge_labels),
          end(ids + h.nodes + 1) {}

    // The block opens with the start of each node's adjacency list, and then the lists.
    size_t label_starts, node_labels, links, loops, bundle_starts, strands, text_starts, ids, end;
};

struct Wrapper {
    uint8_t version;
    uint8_t unused[3];
    uint32_t checksum;  // of the properties. The topology has its own.
    uint32_t topology_size;
};
static_assert(sizeof(Wrapper) == 12);

enum ColumnFlag : uint8_t {
    kDictionary = 1,  // else the values are a range
    kBooleans = 2,
    kHasGaps = 4,  // code 0 is stored, for a missing value. Else each code is stored less 1.
    kListed = 8,   // only the elements that have a value are stored
};

// Small numbers of either sign make short varints.
constexpr uint64_t to_zigzag(int64_t n) {
    return n < 0 ? ~(static_cast<uint64_t>(n) << 1U) : static_cast<uint64_t>(n) << 1U;
}
constexpr int64_t from_zigzag(uint64_t n) {
    return static_cast<int64_t>((n & 1U) != 0 ? ~(n >> 1U) : n >> 1U);
}

// The first number from `first` below `last` of which `before` is false.
template <class Before>
uint32_t partition_point(uint32_t first, uint32_t last, Before before) {
    while (first < last) {
        const uint32_t middle = first + (last - first) / 2;
        if (before(middle)) {
            first = middle + 1;
        } else {
            last = middle;
        }
    }
    return first;
}

[[noreturn]] void damaged(const std::string& why);
[[noreturn]] void too_large();

// Raises an error, which calls the text a `role`, unless it is valid UTF-8.
uint32_t intern_checked(StringTable& table, std::string_view text, const char* role);

}  // namespace gm::stored
