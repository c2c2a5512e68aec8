#include "saga/match/pair_problem.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

namespace gm::saga {
namespace {

// A multiple of 1 to 16 and of 1000, so that costs in the ratios that people use stay whole.
constexpr double kScaledReference = 720720.0 * 100;
// Keeps every sum finite, however far apart the weights are.
constexpr double kWidestRatio = 1e100;
constexpr double kRequiredGainFactor = 16;
// The least penalty, as a part of the least gap. A smaller one would be lost in rounding, and structure would
// then not even break ties.
constexpr double kLeastUnitPerGap = 1e-11;
constexpr uint32_t kNoColumn = UINT32_MAX;

}  // namespace

PairProblem::PairProblem(const Model& model)
    : model_(model),
      pairing_(model.query()),
      query_nodes_(model.query().graph().node_count()),
      best_gain_(query_nodes_.size(), -kInfinity) {
    std::iota(query_nodes_.begin(), query_nodes_.end(), 0);
    in_query_[0].bind(model.topology(false), query_nodes_);
    if (model.query().directed()) in_query_[1].bind(model.topology(true), query_nodes_);
    choose_scale();
}

void PairProblem::choose_scale() {
    double least = kInfinity;
    double most = 0;
    const auto include = [&](double cost) {
        if (cost == 0 || cost == kInfinity) return;
        least = std::min(least, cost);
        most = std::max(most, cost);
    };
    include(model_.parameters().w_e);
    for (const Node node : query_nodes_) include(model_.gap_penalty(node));
    if (most == 0) include(model_.parameters().w_n);
    if (most == 0) include(1);
    reference_ = std::max(least, most / kWidestRatio);

    required_gain_ = kRequiredGainFactor * scaled(most);
    size_bonus_ = 1 / static_cast<double>(std::bit_ceil(query_nodes_.size() + 1));
    for (const Node node : query_nodes_) {
        const bool required = model_.gap_penalty(node) == kInfinity;
        if (required) required_nodes_.push_back(node);
        gap_gains_.push_back(required ? required_gain_ : scaled(model_.gap_penalty(node)));
        all_gaps_ += gap_gains_.back();
    }

    if (model_.parameters().w_e == 0) return;
    const double least_gap = *std::min_element(gap_gains_.begin(), gap_gains_.end());
    unit_ = std::max({1.0, scaled(model_.parameters().w_e), std::round(least_gap * kLeastUnitPerGap)});
}

double PairProblem::scaled(double cost) const {
    return std::round(std::min(cost / reference_, kWidestRatio * kWidestRatio) * kScaledReference);
}

void PairProblem::bind_labels(const Graph& target) {
    pairing_.bind(target);
    pairs_.clear();
    paired_nodes_.clear();
    target_nodes_.clear();
    column_of_.assign(target.node_count(), kNoColumn);
    starts_.assign(1, 0);
    for (const Node node : query_nodes_) {
        add_pairs(node);
        if (pairs_.size() > starts_.back()) paired_nodes_.push_back(node);
        starts_.push_back(pairs_.size());
    }
}

void PairProblem::add_pairs(Node node) {
    const Label ours = pairing_.query().label(node);
    if (pairing_.target_labels(ours).empty() ||
        !query_topology().is_in_fragment(node, model_.fragment_size()))
        return;
    for (const Label theirs : pairing_.target_labels(ours)) {
        const double mismatch = model_.mismatch_penalty(pairing_.mismatch_cost(ours, theirs));
        if (mismatch == kInfinity) continue;
        const double gain = gap_gains_[node] - scaled(mismatch) + size_bonus_;
        const NodeRange partners = pairing_.target().nodes_with(theirs);
        for (Node partner = partners.first; partner < partners.last; ++partner) {
            poll_cancel();
            if (column_of_[partner] == kNoColumn) {
                column_of_[partner] = target_nodes_.size();
                target_nodes_.push_back(partner);
            }
            pairs_.push_back({node, column_of_[partner], gain});
        }
    }
}

void PairProblem::bind_arcs(std::span<const Arc> arcs) {
    target_.assign(pairing_.target().node_count(), arcs, directed());
    in_target_.bind(target_, target_nodes_);
}

size_t PairProblem::number_of(const Pair& pair) const {
    const std::span<const Pair> ours = pairs_of(pair.query);
    const auto before = [&](const Pair& each) { return target_node(each.target) < target_node(pair.target); };
    return starts_[pair.query] + (std::partition_point(ours.begin(), ours.end(), before) - ours.begin());
}

bool PairProblem::are_enough(std::span<const Pair> pairs) {
    size_t nodes = 0;
    size_t required = 0;
    for (const Pair& pair : pairs) {
        if (std::exchange(best_gain_[pair.query], 0) == 0) continue;
        ++nodes;
        required += is_required(pair.query) ? 1 : 0;
    }
    for (const Pair& pair : pairs) best_gain_[pair.query] = -kInfinity;
    return std::min(nodes, target_nodes_.size()) >= model_.fewest_nodes() &&
           required == required_nodes_.size();
}

double PairProblem::value_bound(std::span<const Pair> pairs) {
    for (const Pair& pair : pairs) best_gain_[pair.query] = std::max(best_gain_[pair.query], pair.gain);
    double bound = 0;
    for (const Pair& pair : pairs) bound += std::max(0.0, std::exchange(best_gain_[pair.query], -kInfinity));
    return bound;
}

double PairProblem::value_below(double distance) const {
    if (unit_ > scaled(model_.parameters().w_e)) return -kInfinity;
    // The margins are generous for what scaling has rounded.
    const auto nodes = static_cast<double>(query_nodes_.size());
    return all_gaps_ * (1 - 1e-9) - scaled(distance) * (1 + 1e-6) - nodes - 1;
}

bool PairProblem::are_query_twins(Node a, Node b) const {
    return query_topology().interchangeable(a, b) && gap_gains_[a] == gap_gains_[b] &&
           pairing_.query().label(a) == pairing_.query().label(b);
}

bool PairProblem::are_target_twins(uint32_t column, uint32_t other) const {
    const Node a = target_node(column);
    const Node b = target_node(other);
    return target_.interchangeable(a, b) && pairing_.target().label(a) == pairing_.target().label(b);
}

bool PairProblem::interchangeable(const Pair& a, const Pair& b) const {
    if (a.query == b.query) return are_target_twins(a.target, b.target);
    return a.target == b.target && are_query_twins(a.query, b.query);
}

Mapping PairProblem::mapping(const Solution& solution) const {
    Mapping mapping(query_nodes_.size(), kNoNode);
    for (const Pair& pair : solution.pairs) mapping[pair.query] = target_node(pair.target);
    return mapping;
}

Score PairProblem::score(const Solution& solution) {
    std::vector<Columns> columns;
    columns.reserve(solution.pairs.size());
    for (const Pair& pair : solution.pairs) columns.push_back({pair.query, pair.target});
    return model_.score(pairing_, mapping(solution),
                        struct_dist(in_query_[directed() ? 1 : 0], in_target_, directed(), columns));
}

}  // namespace gm::saga
