// The NH-Index within a segment. A key is the hash of a label. Its value lists the nodes with that label in
// order of degree and neighbour connections: first the runs that share both, then each node's row, then the
// slices of their neighbour arrays. So conditions 4.2 and 4.4 pick ranges of one long bitmap, which suits
// vector code better than a short bitmap for each run.
//
// Two keys are reserved, and stand for no label. One holds the rows' features (similarity/feature_index.hpp),
// and the other the letters of the rows that are chains (chain_column.hpp). Segments that version 0.1.0 wrote
// have neither.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "segment/segment.hpp"
#include "tale/index/nhbitmap.hpp"

namespace gm::tale {

std::unique_ptr<SegmentBuilder> make_nh_builder(int s_bit);
// For segments in memory of which only the labels' values are read.
std::unique_ptr<SegmentBuilder> make_postings_builder(int s_bit);

uint64_t label_key(OptionalText label);

// Visits the value of every label.
void for_each_posting(const Segment& segment, const std::function<void(Extent)>& visit);

struct Run {
    uint32_t degree;
    uint32_t connections;
    uint32_t first;
    uint32_t last;  // one past the end
};

// The nodes of one label.
class Posting {
public:
    // Reads all but the slices.
    Posting(const Segment& segment, Extent value, uint32_t s_bit);

    const std::optional<std::string>& label() const { return label_; }
    const std::vector<Run>& runs() const { return runs_; }
    uint32_t size() const { return layout_.rows; }
    const SliceLayout& layout() const { return layout_; }
    uint32_t row(uint32_t node) const { return narrow_rows_.empty() ? wide_rows_[node] : narrow_rows_[node]; }

    // Writes layout().words() words.
    void read_slice(const Segment& segment, uint32_t position, uint64_t* into) const;
    // The slices as layout() describes them.
    std::string read_slices(const Segment& segment) const { return segment.read(slices_); }

private:
    std::optional<std::string> label_;
    std::vector<Run> runs_;
    std::vector<uint16_t> narrow_rows_;
    std::vector<uint32_t> wide_rows_;
    SliceLayout layout_{};
    Extent slices_;
    std::string packed_slices_;
};

// The index as the paper draws it: for each label, degree and neighbour connections, an nhbitmap's bytes.
void for_each_entry(
    const Segment& segment, uint32_t s_bit,
    const std::function<void(OptionalText label, const Run& run, std::string_view bitmap)>& visit);

}  // namespace gm::tale
