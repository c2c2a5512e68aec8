// The value of a path's key in a segment: the rows that have the path, how often, and where it starts.
//
// Layout: the number of rows; the bytes in a start set of each side, as two nibbles; the size of the row set;
// the row set, as gaps if it is small, as plain bits if it is dense and else in Roaring's portable format;
// then three columns with an entry for each row: counts, start sets of side 0, start sets of side 1.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "paths/paths.hpp"
#include "segment/segment.hpp"

namespace gm::paths {

struct PostingColumns {
    std::vector<uint32_t> rows;  // ascending
    std::vector<PathCount> counts;
    std::array<std::vector<StartSet>, 2> starts;
};

std::string encode_postings(const PostingColumns& columns);

// The rows of a list that a set of postings has too.
struct SharedRows {
    struct Places {
        uint32_t in_list;
        uint32_t in_postings;
    };

    std::span<const Places> places() const { return {room.data(), count}; }
    // How many of the postings it takes to cover them.
    uint32_t extent() const { return count == 0 ? 0 : room[count - 1].in_postings + 1; }

    std::vector<Places> room;
    size_t count = 0;
    // For Postings::find_rows() to work in.
    std::vector<uint32_t> numbers;
    std::vector<uint8_t> bitmap;
};

// Reads only the columns that are asked for. Each getter replaces what its argument held.
class Postings {
public:
    Postings(const Segment& segment, Extent value);

    uint32_t size() const { return size_; }
    void read_rows(std::vector<uint32_t>& rows) const;
    // `rows` must be ascending rows of the segment.
    void find_rows(std::span<const uint32_t> rows, SharedRows& shared) const;
    // These read no more than the first so many entries.
    void read_counts(std::vector<PathCount>& counts, uint32_t most = UINT32_MAX) const;
    void read_starts(unsigned side, std::vector<StartSet>& starts, uint32_t most = UINT32_MAX) const;

private:
    void find_by_search(std::span<const uint32_t> rows, SharedRows& shared) const;
    void find_by_bitmap(std::span<const uint32_t> rows, SharedRows& shared) const;

    const Segment* segment_;
    uint32_t size_ = 0;
    bool has_plain_bits_ = false;
    Extent rows_;
    Extent counts_;
    std::array<Extent, 2> starts_;
};

}  // namespace gm::paths
