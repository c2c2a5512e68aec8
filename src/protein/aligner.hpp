// The alignment of two structures with the highest TM-score that can be found quickly.
//
// An alignment gives a superposition, and a superposition gives an alignment: each pair of residues is scored
// by its distance, and dynamic programming picks the best pairs that keep the order of both chains. Taking
// turns between the two improves any start, and is called *refining* here.
//
// In a circular permutation the target's ends are joined and it is cut elsewhere, so that the query's ABCD
// meets CDAB. Aligning with the target written twice, CDABCDAB, shows where the cut is.
#pragma once

#include <vector>

#include "protein/superposition.hpp"

namespace gm::protein {

// Raises an error if a chain is too long to be aligned.
void require_alignable(const Graph& graph);

// Each thread needs its own. No structure may be empty.
class Aligner {
public:
    // The query must outlive it.
    explicit Aligner(const Structure& query);

    // The best alignment from any start, with or without a circular permutation. It has a pair, and is in
    // the order of the query.
    Alignment align(const Structure& target);
    // An alignment near `start`, which must have a pair. It takes a tenth of the time.
    Alignment refine(const Structure& target, const Alignment& start);

private:
    struct Attempt {
        Alignment pairs;
        Fit fit;
        uint32_t cut = 0;  // the place in the target that is read first
    };

    void bind(const Structure& target);
    Alignment closest_pairs(const Transform& motion, uint32_t cut, uint32_t rows, double gap_cost);
    Attempt realign(const Transform& motion, uint32_t cut, double gap_cost);
    Attempt improve(Attempt best, int rounds);
    Attempt best_of(std::vector<Attempt> attempts);
    uint32_t best_cut(const Transform& motion);
    Alignment without_distant_pairs(Attempt attempt) const;

    const Structure& query_;
    const tale::StripedRows layout_;
    const std::vector<uint32_t> slots_;
    tale::AlignmentTable table_;
    // The query's coordinates by slot, from its first residue.
    std::vector<float> x_, y_, z_;
    std::vector<uint32_t> padding_;  // the slots without a residue

    const Structure* target_ = nullptr;
    uint32_t shorter_ = 0;
    double scale_ = 0;
    PairedPoints points_;
};

}  // namespace gm::protein
