#include "alignment/edit/costs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"

namespace gm::alignment {
namespace {

// Sums of costs stay finite with room to spare.
constexpr double kGreatestCost = 1e100;
// A rounded cost has at least so many units, and so is right to seven digits.
constexpr long double kLeastRoundedUnits = 1 << 24;
constexpr int kMostDecimals = 15;

}  // namespace

void Costs::set(std::string_view name, double cost) {
    const auto* found = std::ranges::find(kOperationNames, name);
    if (found == kOperationNames.end()) {
        throw Error(sqlstate::kInvalidParameter, "there is no cost named " + in_quotes(name),
                    "The costs are insert_node, delete_node, relabel_node, insert_edge, delete_edge and "
                    "relabel_edge.");
    }
    require_argument(cost >= 0 && cost <= kGreatestCost, "cost " + in_quotes(name), "from 0 to 1e100", cost);
    of_operations[found - kOperationNames.begin()] = cost + 0.0;  // which makes -0 a plain 0
}

double Costs::of_relabelling(Label ours, Label theirs) const {
    const auto key = [](const GroupedLabels& each) { return std::pair(each.theirs, each.ours); };
    const auto found = std::ranges::lower_bound(groups, std::pair(theirs, ours), {}, key);
    return found != groups.end() && key(*found) == std::pair(theirs, ours) ? found->cost
                                                                           : (*this)[Operation::RelabelNode];
}

bool ScaledCosts::try_scale(long double scale, bool must_be_exact, const std::vector<double>& costs,
                            double total) {
    constexpr long double kNoise = 1e-15L;  // of a double, relative to its size
    Gain divisor = 0;
    for (const double cost : costs) {
        poll_cancel();
        const long double scaled = cost * scale;
        if (scaled > static_cast<long double>(kMostGain)) return false;
        const bool is_whole = std::abs(scaled - std::round(scaled)) <= scaled * kNoise;
        if (!is_whole && (must_be_exact || scaled < kLeastRoundedUnits)) return false;
        divisor = std::gcd(divisor, static_cast<Gain>(std::llround(scaled)));
    }
    scale_ = scale;
    divisor_ = std::max<Gain>(divisor, 1);
    return total * scale / static_cast<long double>(divisor_) <= static_cast<long double>(kMostGain) / 2;
}

Gain ScaledCosts::units(double cost) const {
    return std::llround(cost * scale_) / divisor_;
}

double ScaledCosts::cost_of(Gain units) const {
    return static_cast<double>(static_cast<long double>(units) * static_cast<long double>(divisor_) / scale_);
}

ScaledCosts::ScaledCosts(const Costs& costs, const Graph& a, const Graph& b) {
    using enum Operation;
    const double total = costs[DeleteNode] * a.node_count() + costs[InsertNode] * b.node_count() +
                         costs[DeleteEdge] * a.edge_count() + costs[InsertEdge] * b.edge_count();
    // The unit is chosen from the costs of only those edits that can be part of a cheapest script. So a user
    // can forbid an edit with a huge cost, without making the unit too coarse for the others.
    std::vector<double> used;
    const auto use = [&](double cost, bool is_used) {
        if (is_used) used.push_back(cost);
        return is_used ? cost : 0;
    };
    const double delete_node = use(costs[DeleteNode], a.node_count() > 0);
    const double insert_node = use(costs[InsertNode], b.node_count() > 0);
    const double delete_edge = use(costs[DeleteEdge], a.edge_count() > 0);
    const double insert_edge = use(costs[InsertEdge], b.edge_count() > 0);
    const bool relabels_edges = costs[RelabelEdge] < delete_edge + insert_edge;
    const double relabel_edge = use(costs[RelabelEdge], relabels_edges);
    const double relabel_node = use(costs[RelabelNode], costs[RelabelNode] <= total);
    for (const GroupedLabels& each : costs.groups) use(each.cost, each.cost <= total);

    bool fits = false;
    long double scale = 1;
    for (int decimals = 0; decimals <= kMostDecimals && !fits; ++decimals, scale *= 10)
        fits = try_scale(scale, true, used, total);
    is_rounded_ = !fits;
    if (!fits &&
        !try_scale(std::ldexp(1.0L, std::ilogb(static_cast<double>(kMostGain)) - 2 - std::ilogb(total)),
                   false, used, total)) {
        throw Error(sqlstate::kOutOfRange, "the costs differ too much in size to be added up exactly",
                    "Give them fewer digits, or make the greatest smaller.");
    }

    total_ = units(delete_node) * a.node_count() + units(insert_node) * b.node_count() +
             units(delete_edge) * a.edge_count() + units(insert_edge) * b.edge_count();
    gains_.equal_nodes = units(delete_node) + units(insert_node);
    gains_.other_nodes = costs[RelabelNode] <= total ? gains_.equal_nodes - units(relabel_node) : kBarred;
    gains_.equal_edges = units(delete_edge) + units(insert_edge);
    gains_.other_edges = relabels_edges ? std::max<Gain>(0, gains_.equal_edges - units(relabel_edge)) : 0;
    for (const GroupedLabels& each : costs.groups) {
        exchanges_.push_back(
            {each.ours, each.theirs, each.cost <= total ? gains_.equal_nodes - units(each.cost) : kBarred});
    }
}

}  // namespace gm::alignment
