// The value of a path's key in a segment: the rows that have the path, how often, and where it starts.
//
// Layout: the number of rows; the bytes in a start set of each side, as two nibbles; the size of the row set;
// the row set, as gaps if it is small and else in Roaring's portable format; then three columns with an entry
// for each row: counts, start sets of side 0, start sets of side 1.
#pragma once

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

// Reads only the columns that are asked for. Each getter replaces what its argument held.
class Postings {
public:
    Postings(const Segment& segment, Extent value);

    uint32_t size() const { return size_; }
    void read_rows(std::vector<uint32_t>& rows) const;
    void read_counts(std::vector<PathCount>& counts) const;
    void read_starts(unsigned side, std::vector<StartSet>& starts) const;

private:
    const Segment* segment_;
    uint32_t size_ = 0;
    Extent rows_;
    Extent counts_;
    std::array<Extent, 2> starts_;
};

}  // namespace gm::paths
