// SAGA's distance model: equations 1 to 4 of Tian et al., "SAGA: a subgraph matching tool for biological
// graphs", Bioinformatics 23(2), 2007.
//
// A match maps some of the query's nodes. Its *distance* is a weighted sum of three terms: how much the
// shortest paths between mapped nodes differ in length in the two graphs (StructDist), the costs of unequal
// labels, and a cost for each node that is left out, a *gap*.
#pragma once

#include <array>
#include <cstdlib>
#include <limits>
#include <optional>
#include <vector>

#include "query/pairing.hpp"
#include "saga/model/distances.hpp"
#include "saga/tuning.hpp"

namespace gm::saga {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct NodeCost {
    Node node;
    double cost;
};

// The arguments of saga_match(), under the same names.
struct Parameters {
    double p_gap = 1;
    int64_t k = 3;
    int64_t d_max = 3;
    double max_pair_dist = 3;
    double w_e = 1;
    double w_n = 1;
    double w_g = 1;
    double gap_cost = 3;
    std::vector<NodeCost> gap_costs;
    std::optional<int64_t> min_nodes;
    int64_t max_steps = kDefaultMaxSteps;
};

// Raises an error for a value out of range. Model checks gap_costs, whose nodes only a query can name.
void check(const Parameters& parameters);

// The distance, and its three terms before they are weighted.
struct Score {
    double distance = 0;
    double struct_dist = 0;
    double node_mismatches = 0;
    double node_gaps = 0;
    uint32_t matched_nodes = 0;
};

// Whether `a` is less than `b` by more than the rounding of a sum explains.
inline bool clearly_less(double a, double b) {
    return a < b * (1 - 1e-12);
}

// How far two distances differ. Above kLongestPath if only one of them is a path.
inline uint32_t difference(int32_t ours, int32_t theirs) {
    return std::abs(ours - theirs);
}

// A query with its parameters. Immutable, so threads may share it.
class Model {
public:
    // The query must outlive the model.
    Model(const Query& query, Parameters parameters);

    const Query& query() const { return query_; }
    const Parameters& parameters() const { return parameters_; }
    const Topology& topology(bool directed) const { return topologies_[directed ? 1 : 0]; }

    uint32_t fragment_size() const { return fragment_size_; }
    // The smallest match that min_nodes and p_gap allow. It may exceed the query.
    uint32_t fewest_nodes() const { return fewest_nodes_; }
    int32_t d_max() const { return static_cast<int32_t>(std::min<int64_t>(parameters_.d_max, kLongestPath)); }
    // The greatest difference() that max_pair_dist allows within a hit.
    uint32_t tolerance() const { return tolerance_; }

    // Weighted costs. A forbidden gap, or labels that do not match, cost infinity under any weight.
    double gap_penalty(Node node) const { return weighted(parameters_.w_g, gap_costs_[node]); }
    double mismatch_penalty(double cost) const { return weighted(parameters_.w_n, cost); }

    // No match that is closer than `distance` is further than this. Negative if none can be closer.
    double distance_below(double distance) const;

    // Equation 1 for any one-to-one mapping into the pairing's target.
    Score score(const Pairing& pairing, const Mapping& mapping) const;
    // The same, given its StructDist.
    Score score(const Pairing& pairing, const Mapping& mapping, double struct_dist) const;

private:
    static double weighted(double weight, double cost) { return cost == kInfinity ? cost : weight * cost; }
    void refuse_overflow() const;

    const Query& query_;
    Parameters parameters_;
    std::array<Topology, 2> topologies_;
    std::vector<double> gap_costs_;
    uint32_t fragment_size_;
    uint32_t fewest_nodes_;
    uint32_t tolerance_;
    bool has_whole_distances_;
};

// A query node and its partner, as columns of two Distances.
struct Columns {
    uint32_t query;
    uint32_t target;
};

// Equation 2.
double struct_dist(Distances& query, Distances& target, bool directed, std::span<const Columns> pairs);

}  // namespace gm::saga
