// How likely a graph is to hold a noisy copy of the query, judged from its nodes' neighbour arrays alone.
//
// Noise changes nearly every colour in a dense graph, but leaves most of each node's neighbours. With 20
// labels, a node that has 5 of the 6 labels around a query node is some 40 times likelier to be its partner
// than a chance node is. Such odds are averaged over the graph's nodes with the label, so that size alone is
// no merit, and their logarithms are added up over the query's nodes.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "tale/filter/neighbour_probe.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {

// Immutable, so threads may share it.
class NeighbourOdds {
public:
    explicit NeighbourOdds(const Plan& plan);

    // False if the query has so few labels that its neighbourhoods are found everywhere.
    bool tells_much() const { return tells_much_; }

    // For each row, in 256ths of a bit. It depends on the query, the row's graph and s_bit alone.
    std::vector<uint32_t> log_odds(const Segment& segment, uint32_t s_bit) const;

private:
    class Tally;

    // How much likelier an array is for the true partner than by chance, by its misses. The list ends where
    // the odds stop being worth a look.
    using Odds = std::vector<uint16_t>;
    static constexpr size_t kDegreeClasses = 28;

    struct NodeProbe {
        LabelPlaces labels;
        uint32_t degree;
        uint32_t connections;
        std::array<Odds, kDegreeClasses> odds;  // by the degree of the target's node
    };
    struct LabelProbes {
        NeighbourLabels wanted;
        std::vector<NodeProbe> nodes;
    };

    void set_odds(NodeProbe& probe, const NeighbourLabels& wanted) const;

    const Plan& plan_;
    std::vector<LabelProbes> labels_;
    bool tells_much_ = false;
};

}  // namespace gm::tale
