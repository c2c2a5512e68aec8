// Asks the NH-Index which nodes of a label lack few of a query node's neighbours.
#pragma once

#include <vector>

#include "query/query.hpp"
#include "tale/index/nh_index.hpp"

namespace gm::tale {

// A graph that is in no index is treated as if it were in one with the default s_bit.
inline constexpr uint32_t kScanArrayBits = 64;
StringSource segment_of(const Graph& graph);

// The distinct labels of a node's neighbours, as places in NeighbourLabels::labels.
using LabelPlaces = std::vector<uint32_t>;

// A query label, and the labels that its nodes have for neighbours.
struct NeighbourLabels {
    Label label = kNoLabel;
    std::vector<Label> labels;

    LabelPlaces add_neighbours_of(const Graph& graph, Node node);
};

struct LoadedPosting {
    Posting posting;
    std::vector<uint64_t>
        slices;  // one for each wanted label: the nodes that have a neighbour that it matches
};

// One for each of the segment's labels that the query label matches.
std::vector<LoadedPosting> load_postings(const Segment& segment, uint32_t s_bit, const Query& query,
                                         const NeighbourLabels& wanted);

// Each thread needs its own.
class NeighbourProbe {
public:
    // Probes the posting's nodes from `first` below `last`. The other functions then tell of those.
    void run(const LoadedPosting& loaded, const LabelPlaces& labels, uint32_t max_misses, uint32_t first,
             uint32_t last);

    template <class Visit>
    void for_each_passing(uint32_t first, uint32_t last, Visit visit) const {
        for_each_set_bit(&probe_.passing[first / 64 - probe_.first_word], first, last, visit);
    }

    // Of a node that passed.
    uint32_t misses(uint32_t node) const {
        const uint64_t* counter = &probe_.counters[node / 64 - probe_.first_word];
        uint32_t misses = 0;
        for (unsigned k = 0; k < counter_bits_; ++k)
            misses |= (counter[k * probe_.words] >> node % 64 & 1U) << k;
        return misses;
    }

private:
    std::vector<const char*> slices_;
    std::vector<uint64_t> results_;
    Probe probe_{};
    unsigned counter_bits_ = 0;
};

}  // namespace gm::tale
