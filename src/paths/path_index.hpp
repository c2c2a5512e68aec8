// The segments of graph_path_ops. Each path's key leads to its postings, and key 0 to a byte for each row:
// the length up to which that row's paths are indexed. Key 2 marks a segment that knows of edge contexts.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "paths/postings.hpp"
#include "paths/query_paths.hpp"
#include "segment/segment.hpp"

namespace gm::paths {

std::unique_ptr<SegmentBuilder> make_path_builder(int path_length);

// Reads one segment, which must outlive it, on one thread.
class PathIndex {
public:
    explicit PathIndex(const Segment& segment);

    uint32_t row_count() const { return lengths_.size(); }
    // For each row, its PathProfile::length().
    std::span<const uint8_t> lengths() const { return lengths_; }
    unsigned shortest() const { return shortest_; }
    unsigned longest() const { return longest_; }
    bool has_edge_contexts() const;

    std::optional<Postings> find(PathKey key) const;

    // Sets counts[row] to what QueryFeature::count_in() gives for that row's graph.
    void count(const QueryFeature& feature, std::vector<PathCount>& counts) const;

private:
    const Segment& segment_;
    std::vector<uint8_t> lengths_;
    uint8_t shortest_ = kMostPathLength;
    uint8_t longest_ = 0;
    mutable PostingColumns found_;  // room for count() to work in
};

}  // namespace gm::paths
