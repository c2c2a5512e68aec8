// Superpositions to start from, found without an alignment.
//
// Two chains of one fold share some stretch of backbone, and superposing that stretch brings much of the rest
// close too. So each fragment of the query is superposed on each like fragment of the target. The motion is
// rated by a sample of the target's residues: one counts if it lands near a residue of the query, and the two
// chains run the same way there. Order plays no part in that, so a circular permutation rates as well.
#pragma once

#include <vector>

#include "protein/superposition.hpp"

namespace gm::protein {

// Immutable, so threads may share it.
class Seeder {
public:
    // The query must outlive it.
    explicit Seeder(const Structure& query);

    // Up to `count` motions of the target that differ from each other, the most promising first.
    std::vector<Transform> seeds(const Structure& target, size_t count) const;

private:
    struct Sample {
        Vec3 point, direction;
    };

    double rate(const Transform& motion, std::span<const Sample> samples) const;

    const Structure& query_;
    std::vector<Vec3> directions_;
    // For each cube of a grid, the place of the nearest residue. The grid wraps around, so any chain fits it.
    std::vector<uint16_t> nearest_;
};

}  // namespace gm::protein
