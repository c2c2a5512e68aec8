// The paper's use of the NH-Index: its growth needs an anchor, so a graph in which none can be found is
// dropped.
#pragma once

#include <map>
#include <vector>

#include "tale/filter/neighbour_probe.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {

// Immutable, so threads may share it.
class AnchorFilter {
public:
    explicit AnchorFilter(const Plan& plan);

    // For each row: 0 only if no important node has a partner there.
    std::vector<uint8_t> rows_with_anchors(const Segment& segment, uint32_t s_bit) const;

private:
    // Conditions 4.2 to 4.4, as far as the index can tell.
    struct Bounds {
        uint32_t least_degree;
        uint32_t least_connections;
        uint32_t most_misses;
    };
    struct NodeProbe {
        LabelPlaces labels;
        Bounds bounds;
    };
    struct LabelProbes {
        NeighbourLabels wanted;
        std::vector<NodeProbe> nodes;
    };

    Bounds bounds_of(Node node) const;

    const Plan& plan_;
    std::map<Label, LabelProbes> labels_;
};

}  // namespace gm::tale
