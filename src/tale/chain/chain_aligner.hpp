// Aligns two chains in their order, by their structure as much as by their labels.
//
// Distant proteins share their fold long after their amino acids have changed, so matching equal labels finds
// nothing. But a match that keeps the order of both chains can be found by dynamic programming, as for
// sequences:
//
//  1. The chains are aligned locally, with pairs scored by their shapes and labels (profile.hpp).
//  2. That score sees each node alone. So every pair gets a bonus for each far edge that it would
//     conserve, given the last alignment, and a smaller penalty for each that it would not. They are
//     aligned again, a few times over.
//  3. The best of these alignments is weighed as evidence.
//
// Say that the query has the far edge 10-50, the target has 12-57, and step 1 has paired 10 with 12 but 50
// with 55. In step 2 the pair (50, 57) gains, as do its like along that stretch, and the stretch slides two
// places into register.
#pragma once

#include <vector>

#include "query/pairing.hpp"
#include "tale/chain/profile.hpp"
#include "tale/chain/table.hpp"

namespace gm::tale {

struct OrderedMatch {
    Mapping mapping;  // without pairs if nothing aligns
    double evidence;  // in bits
};

// Each thread needs its own.
class ChainAligner {
public:
    explicit ChainAligner(const ChainProfile& profile);

    // `chain` is the pairing's target. Both return the best match for their own measure.
    OrderedMatch most_evidence(const Pairing& pairing, const Chain& chain);
    // It pairs different labels only where the match for evidence does, and keeps no less than that.
    OrderedMatch most_nodes_and_edges(const Pairing& pairing, const Chain& chain);

private:
    struct Weighed {
        Alignment pairs;
        double evidence;
    };

    void bind(const Pairing& pairing, const Chain& chain);
    Label their_label(uint32_t place) const { return pairing_->target().label(chain_->node(place)); }
    Mapping mapping_of(const Alignment& pairs) const;
    void score_pairs(const Alignment& last);
    void score_for_coverage(const Alignment& allowed, const Alignment& last);
    double far_edge_score(const Alignment& pairs) const;
    bool structure_speaks_for(const Alignment& pairs) const;
    double structure_evidence(const Alignment& pairs, double start_bits) const;
    Weighed best_stretch_of_labels(const Alignment& pairs) const;
    // Pairs of different labels stay only if the structure, or the labels around them, speak for them.
    Weighed weigh(Alignment pairs) const;
    Weighed align();
    // The most nodes and edges that it finds with these pairs and those whose labels match.
    Alignment widen(const Alignment& allowed);

    const ChainProfile& profile_;
    const Pairing* pairing_ = nullptr;
    const Chain* chain_ = nullptr;
    StripedRows label_scores_;          // a row for each of the target's labels
    std::vector<double> label_shares_;  // of the query's nodes that match each
    AlignmentTable table_;
};

}  // namespace gm::tale
