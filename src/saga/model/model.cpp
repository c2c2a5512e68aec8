#include "saga/model/model.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace gm::saga {
namespace {

// 0.29 * 100 and 0.3 / 0.1 fall just short of the whole numbers that the user means.
double whole_part(double value) {
    return std::floor(value * (1 + 1e-12));
}

uint32_t tolerance_of(const Parameters& parameters) {
    if (parameters.w_e == 0 || parameters.max_pair_dist == kInfinity) return UINT32_MAX;
    return static_cast<uint32_t>(
        std::min<double>(whole_part(parameters.max_pair_dist / parameters.w_e), kLongestPath));
}

void check_weight(const char* name, double weight) {
    require_argument(weight >= 0 && weight < kInfinity, name, "finite and at least 0", weight);
}

}  // namespace

void check(const Parameters& parameters) {
    const auto check_positive = [](const char* name, int64_t value) {
        require_argument(value >= 1, name, "at least 1", static_cast<double>(value));
    };
    require_argument(parameters.p_gap >= 0 && parameters.p_gap <= 1, "p_gap", "between 0 and 1",
                     parameters.p_gap);
    require_argument(parameters.k >= 2 && parameters.k <= kLargestFragment, "k", "2, 3 or 4",
                     static_cast<double>(parameters.k));
    check_positive("d_max", parameters.d_max);
    require_argument(parameters.max_pair_dist >= 0, "max_pair_dist", "at least 0", parameters.max_pair_dist);
    check_weight("w_e", parameters.w_e);
    check_weight("w_n", parameters.w_n);
    check_weight("w_g", parameters.w_g);
    require_argument(parameters.gap_cost > 0, "gap_cost", "greater than 0", parameters.gap_cost);
    check_positive("min_nodes", parameters.min_nodes.value_or(1));
    check_positive("max_steps", parameters.max_steps);
}

Model::Model(const Query& query, Parameters parameters) : query_(query), parameters_(std::move(parameters)) {
    check(parameters_);
    const Graph& graph = query.graph();
    const uint32_t nodes = graph.node_count();

    gap_costs_.assign(nodes, parameters_.gap_cost);
    for (const auto& [node, cost] : parameters_.gap_costs) {
        poll_cancel();
        require_argument(cost > 0, "the cost of node " + in_quotes(graph.id(node)) + " in gap_costs",
                         "greater than 0", cost);
        gap_costs_[node] = cost;
    }
    refuse_overflow();

    fragment_size_ = std::min<int64_t>(parameters_.k, nodes);
    const auto most_gaps = static_cast<int64_t>(whole_part(parameters_.p_gap * nodes));
    fewest_nodes_ = std::clamp<int64_t>(parameters_.min_nodes.value_or(fragment_size_), nodes - most_gaps,
                                        int64_t{nodes} + 1);
    tolerance_ = tolerance_of(parameters_);
    const auto is_whole = [](double cost) { return cost == std::floor(cost); };
    has_whole_distances_ = is_whole(parameters_.w_e) && is_whole(parameters_.w_g) &&
                           std::ranges::all_of(gap_costs_, is_whole) && !query.has_costs();

    std::vector<Arc> arcs;
    for (const bool directed : {false, true}) {
        if (directed && !query.directed()) break;
        list_arcs(graph, directed, arcs);
        topologies_[directed ? 1 : 0].assign(nodes, arcs, directed);
    }
}

// An infinite distance means no match, so a sum that overflowed would lose a row in silence.
void Model::refuse_overflow() const {
    const auto nodes = static_cast<double>(gap_costs_.size());
    double gaps = 0;
    for (const double cost : gap_costs_) gaps += cost == kInfinity ? 0 : cost;
    if (std::isfinite(parameters_.w_e * nodes * nodes * kLongestPath +
                      parameters_.w_n * (nodes * query_.greatest_cost()) + parameters_.w_g * gaps))
        return;
    throw Error(sqlstate::kOutOfRange, "the weights and costs could add up to more than a float8 holds",
                "Use smaller ones. To forbid a gap or a mismatch, give it the cost 'Infinity'.");
}

// Among molecules many graphs tie with the last row. Not having to search those saves a quarter of the time
// or more. Sums of other costs are rounded, so two of them may differ by any amount.
double Model::distance_below(double distance) const {
    return has_whole_distances_ || distance == 0 ? distance - 1 : distance;
}

Score Model::score(const Pairing& pairing, const Mapping& mapping) const {
    std::vector<Node> ours;
    std::vector<Node> theirs;
    std::vector<Columns> pairs;
    for (Node node = 0; node < mapping.size(); ++node) {
        if (mapping[node] == kNoNode) continue;
        const uint32_t column = pairs.size();
        pairs.push_back({column, column});
        ours.push_back(node);
        theirs.push_back(mapping[node]);
    }
    const bool directed = pairing.direction_counts();
    std::vector<Arc> arcs;
    list_arcs(pairing.target(), directed, arcs);
    Topology target;
    target.assign(pairing.target().node_count(), arcs, directed);

    Distances in_query;
    Distances in_target;
    in_query.bind(topology(directed), ours);
    in_target.bind(target, theirs);
    return score(pairing, mapping, struct_dist(in_query, in_target, directed, pairs));
}

Score Model::score(const Pairing& pairing, const Mapping& mapping, double struct_dist) const {
    Score score;
    score.struct_dist = struct_dist;
    for (Node node = 0; node < mapping.size(); ++node) {
        poll_cancel();
        if (mapping[node] == kNoNode) {
            score.node_gaps += gap_costs_[node];
            continue;
        }
        ++score.matched_nodes;
        score.node_mismatches +=
            pairing.mismatch_cost(pairing.query().label(node), pairing.target().label(mapping[node]));
    }
    // With w_e = 0 structure plays no part, so not even a missing path counts.
    score.distance = (parameters_.w_e == 0 ? 0 : parameters_.w_e * struct_dist) +
                     mismatch_penalty(score.node_mismatches) + weighted(parameters_.w_g, score.node_gaps);
    return score;
}

double struct_dist(Distances& query, Distances& target, bool directed, std::span<const Columns> pairs) {
    StepBudget unlimited;
    uint64_t sum = 0;
    for (const Columns& pair : pairs) {
        poll_cancel();
        const DistanceRow ours = query.row(pair.query, unlimited);
        const DistanceRow theirs = target.row(pair.target, unlimited);
        for (const Columns& other : pairs) {
            const uint32_t apart = difference(ours.to[other.query], theirs.to[other.target]);
            if (apart > kLongestPath) return kInfinity;
            sum += apart;
        }
    }
    // Without direction, each pair of nodes has been seen from both ends.
    return static_cast<double>(directed ? sum : sum / 2);
}

}  // namespace gm::saga
