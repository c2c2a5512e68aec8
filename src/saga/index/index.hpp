// The stored form of graph_fragment_ops: the paper's FragmentIndex, reduced to pairs of labels.
//
// A key is the hash of a label. Its value has an entry for each row with that label:
//
//   varint  the row, less that of the entry before
//   varint  the nodes with the label
//   varint  0 if any label may be near; otherwise 1 + the number of other labels within d_max
//   uint32  for each of those: the top 24 bits of its hash, and below them its least distance
#pragma once

#include <memory>

#include "base/bytes.hpp"
#include "segment/segment.hpp"

namespace gm::saga {

inline constexpr uint32_t kDistanceBits = 0xFF;

// The part of a near label's word that tells which label it is.
inline uint32_t label_tag(uint64_t hash) {
    return static_cast<uint32_t>(hash >> 32U) & ~kDistanceBits;
}

struct LabelEntry {
    uint32_t row = 0;
    uint32_t nodes = 0;
    bool near_all = false;
    std::string_view near;
};

// Replaces `entry` with the one that follows it in a value. Before the first, its row must be 0.
void read_next(ByteReader& reader, uint32_t row_count, LabelEntry& entry);

std::unique_ptr<SegmentBuilder> make_index_builder(int d_max);

}  // namespace gm::saga
