// Finds the rows of a segment that may hold a match.
//
// A hit needs k target nodes that chain together within d_max, whose labels match query nodes that can be in
// one fragment. So the labels of a row are joined where that may be so, and only those in a set of k nodes or
// more can be matched. Distances here ignore direction, which can only shorten them.
#pragma once

#include <optional>
#include <vector>

#include "base/disjoint_sets.hpp"
#include "saga/index/index.hpp"
#include "saga/model/model.hpp"

namespace gm::saga {

class Filter {
public:
    // The model must outlive the filter.
    explicit Filter(const Model& model);

    // The rows that pass, ascending. `built_d_max` is that of the index, which need not be the search's.
    std::vector<uint32_t> rows(const Segment& segment, int built_d_max) const;

private:
    // A label that a target may have, and that matches something in the query.
    struct Wanted {
        uint64_t hash;
        std::span<const LabelMatch> query_labels;
        uint32_t query_nodes;
    };
    struct Found {
        LabelEntry entry;
        const Wanted* wanted;
    };
    struct Scratch {
        DisjointSets sets;
        std::vector<uint64_t> sizes;
    };

    std::vector<uint32_t> rows_that_pass(std::span<const Found> found, bool knows_distances) const;
    bool may_share_a_fragment(const Wanted& a, const Wanted& b) const;
    void join_near_labels(std::span<const Found> row, DisjointSets& sets) const;
    bool passes(std::span<const Found> row, bool knows_distances, Scratch& scratch) const;

    const Model& model_;
    uint32_t unlabelled_;
    std::vector<Wanted> wanted_;
    // For each query label, those that can be in a fragment with it, ascending. Nothing means all.
    std::vector<std::optional<std::vector<Label>>> companions_;
};

}  // namespace gm::saga
