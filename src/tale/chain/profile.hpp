// What a query chain scores against each shape and label that a target's node may have.
//
// Each score is a log-odds: how much likelier the target's node is to look as it does if it descends from
// this node of the query than if it descends from any of them. So what is common in the query, such as a
// helix in a protein made of helices, scores little, and a rare shape or label scores much. No statistics are
// kept that could go stale.
#pragma once

#include <algorithm>
#include <vector>

#include "query/query.hpp"
#include "tale/chain/striped.hpp"

namespace gm::tale {

// Immutable, so threads may share it.
class ChainProfile {
public:
    // Raises an error if the query is too long.
    explicit ChainProfile(const Query& query, Kernel kernel = best_kernel());

    const Query& query() const { return query_; }
    const Chain& chain() const { return chain_; }
    StripedRows empty_rows() const { return {chain_.size(), by_shape_.kernel()}; }
    std::span<const uint32_t> slots() const { return slots_; }

    const Cell* shape_scores(uint8_t shape) const { return by_shape_[shape]; }
    // The share of the query's labelled nodes that have one of these labels.
    double share_of(std::span<const Label> labels) const;
    // The chance of agreeing with a place's label, given its share. In a run or a repeat it is higher.
    double label_chance(uint32_t place, double share) const { return std::max(share, foreseen_[place]); }
    // Writes the row for a label that these labels of the query match.
    void write_label_scores(std::span<const Label> matching, Cell* row) const;

    // The first pass: the best local alignment of the letters alone.
    Cell first_pass(std::span<const Letter> target) const;

private:
    void foresee_labels();
    void score_shapes();
    void score_label_bytes();

    const Query& query_;
    Chain chain_;
    std::vector<uint32_t> slots_;   // of each place in a striped row
    std::vector<double> foreseen_;  // the chance of each place's label after those before, or 0
    StripedRows by_shape_, by_label_;
};

Cell to_cell(double bits);
GapCosts gap_costs();

}  // namespace gm::tale
