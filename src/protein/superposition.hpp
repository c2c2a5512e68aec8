// The rigid motion that lays the target's aligned residues on their partners in the query.
//
// Least squares gives the RMSD, but lets a few distant pairs pull all the others apart. The TM-score of Zhang
// and Skolnick adds up 1 / (1 + (d / d0)^2) over the pairs instead, where d is a pair's distance, and divides
// by the length of a chain. The scale d0 grows with that length, so that unrelated chains of any size score
// about the same.
#pragma once

#include <span>
#include <vector>

#include "protein/structure.hpp"

namespace gm::protein {

// d0, in angstroms.
double tm_scale(uint32_t length);

struct Fit {
    Transform motion;  // of the target
    double score = 0;  // the TM-score before it is divided by a length
};

// The points of an alignment, which must have a pair.
class PairedPoints {
public:
    PairedPoints() = default;
    PairedPoints(const Structure& query, const Structure& target, std::span<const Places> pairs) {
        assign(query, target, pairs);
    }
    void assign(const Structure& query, const Structure& target, std::span<const Places> pairs);

    Transform least_squares() const { return least_squares(0, pairs_.size()); }
    double rmsd() const;

    // The best fit near `start`, in up to so many steps.
    Fit climb(const Transform& start, double scale, int steps) const;
    // The score has many peaks. This climbs from the least squares of all pairs, of stretches half as long,
    // and so on for so many halvings.
    Fit best_fit(double scale, int halvings) const;

private:
    struct Pair {
        Vec3 ours, theirs;
    };

    Transform least_squares(size_t first, size_t count) const;

    std::vector<Pair> pairs_;
};

}  // namespace gm::protein
