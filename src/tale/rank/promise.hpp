// Which graphs are worth growing (the paper's Observation 2), judged from the NH-Index alone.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "segment/segment.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {

struct Promise {
    uint32_t evidence;  // that the graph is related to the query; it depends on those two alone
    bool may_be_exact;  // false only if the graph cannot contain the query

    uint64_t packed() const { return uint64_t{evidence} << 1U | (may_be_exact ? 1 : 0); }
    static Promise unpack(uint64_t bits) { return {static_cast<uint32_t>(bits >> 1U), (bits & 1U) != 0}; }
};

// Immutable, so threads may share it.
class PromiseFilter {
public:
    explicit PromiseFilter(const Plan& plan);

    // For each row: nothing if no important node can have a partner there.
    std::vector<std::optional<Promise>> judge(const Segment& segment, uint32_t s_bit) const;
    // The same for a graph that is in no index.
    std::optional<Promise> judge(const Graph& graph) const;

private:
    class Tally;

    // Conditions 4.2 to 4.4, as far as the index can tell.
    struct Bounds {
        uint32_t least_degree;
        uint32_t least_connections;
        uint32_t most_misses;
    };

    // How much likelier a partner's neighbour array is for the true partner than by chance, by its misses.
    // The list ends where the odds stop being worth a look.
    using Odds = std::vector<uint16_t>;
    static constexpr size_t kDegreeClasses = 28;

    struct NodeProbe {
        std::vector<uint32_t> terms;   // its neighbours' labels, as places in LabelProbes::terms
        std::optional<Bounds> anchor;  // if it is important
        std::optional<Bounds> exact;   // if it is among those that are weighed
        std::array<Odds, kDegreeClasses> odds;
    };

    // The query nodes that have one label.
    struct LabelProbes {
        Label label;
        std::vector<Label> terms;
        std::vector<NodeProbe> nodes;
    };

    struct LoadedPosting;
    using LoadedLabel = std::vector<LoadedPosting>;

    Bounds bounds_of(Node node, double rho) const;
    void add_probe(LabelProbes& probes, Node node, bool important, bool weighed);
    void set_odds(NodeProbe& probe, const std::vector<Label>& neighbour_labels) const;
    LoadedLabel load(const Segment& segment, uint32_t s_bit, const LabelProbes& probes) const;

    const Plan& plan_;
    std::vector<LabelProbes> labels_;
    bool every_graph_has_anchor_ = false;
};

}  // namespace gm::tale
