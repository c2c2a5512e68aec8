// The letters of a segment's rows that are chains, so that the first pass of ordered alignment needs no
// graph. The value is each row's length as a varint, which is 0 unless it is a chain, and then all the
// letters.
#pragma once

#include <string>
#include <vector>

#include "segment/segment.hpp"
#include "tale/chain/chain.hpp"

namespace gm::tale {

inline constexpr uint64_t kChainColumnKey = 2;

class ChainColumn {
public:
    explicit ChainColumn(const Segment& segment);

    // Empty if the row is no chain, or if version 0.1.0 indexed it.
    std::span<const Letter> letters(uint32_t row) const {
        return {reinterpret_cast<const Letter*>(&bytes_[starts_[row]]),
                (starts_[row + 1] - starts_[row]) / sizeof(Letter)};
    }

private:
    std::string bytes_;
    std::vector<size_t> starts_;
};

class ChainColumnBuilder {
public:
    void add(uint32_t row, const Graph& graph);
    void absorb(const Segment& segment, std::span<const uint32_t> new_rows);
    size_t memory_needed() const { return lengths_.capacity() + letters_.capacity(); }
    void finish(SegmentWriter& writer) const;

private:
    void add(uint32_t row, std::span<const Letter> letters);

    Chain chain_;
    uint32_t rows_ = 0;
    std::string lengths_, letters_;
};

}  // namespace gm::tale
