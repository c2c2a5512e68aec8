#include "alignment/edit/diff.hpp"

#include <algorithm>

#include "alignment/label_bounds.hpp"
#include "alignment/namesakes.hpp"
#include "alignment/tuning.hpp"
#include "base/error.hpp"

namespace gm::alignment {
namespace {

bool is_large(const Objective& objective) {
    return std::max(objective.a().node_count(), objective.b().node_count()) > kMostNodesToMoveAll;
}

// For a small pair the exact search soon has a better bound than that by stars.
Gain first_bound(const LabelObjective& objective, bool will_search) {
    const Gain bound = bound_by_counts(objective);
    return will_search && !is_large(objective) ? bound : std::min(bound, bound_by_stars(objective));
}

// Only a large pair starts from the nodes with equal ids. Solving a small pair takes less time than looking
// those up.
Solution start_for_distance(const LabelObjective& objective) {
    Solution start = is_large(objective) ? Namesakes(objective).start() : Solution{objective.seeds()};
    start.bound = first_bound(objective, true);
    return start;
}

[[noreturn]] void too_large(const ScaledCosts& scaled, const Solution& solution) {
    throw Error(sqlstate::kMemoryLimit,
                "an exact edit distance of these graphs needs more than graphmatch.work_mem",
                "Use graph_diff(), which gives the best edits that it finds and a lower bound.",
                "The distance is from " + number_text(scaled.cost_of(scaled.total() - solution.bound)) +
                    " to " + number_text(scaled.cost_of(scaled.total() - solution.gain)) + ".");
}

// The objective never lets a seed gain less than 0, although pairing its nodes may cost more than deleting
// one and inserting the other. This is the sum of those excess costs.
double cost_of_losing_seeds(const LabelObjective& objective, const Costs& costs, const ScaledCosts& scaled) {
    double sum = 0;
    for (Node ours = 0; ours < objective.a().node_count(); ++ours) {
        poll_cancel();
        const Node theirs = objective.seed_of(ours);
        if (theirs == kNoNode || objective.pair_gain(ours, theirs) >= 0) continue;
        const Graph &a = objective.a(), &b = objective.b();
        const Gain loops =
            objective.gain_of(objective.overlap(a.strands(a.loops(ours)), b.strands(b.loops(theirs))));
        sum += costs.of_relabelling(a.label(ours), b.label(theirs)) -
               scaled.cost_of(scaled.gains().equal_nodes + loops);
    }
    return sum;
}

// Where the search had to round the costs, the distance is added up from those that were given.
double sum_of(const std::vector<Edit>& edits) {
    long double sum = 0;
    for (const Edit& edit : edits) sum += edit.cost;
    return static_cast<double>(sum);
}

}  // namespace

Diff diff(const GraphPair& pair, const Costs& costs, Mapping seeds, int64_t max_steps) {
    const ScaledCosts scaled(costs, pair.a(), pair.b());
    LabelObjective objective(pair.a(), pair.b(), scaled.gains(), scaled.exchanges());
    objective.set_seeds(std::move(seeds));
    const Namesakes namesakes(objective);
    Solution start = namesakes.start();
    start.bound = first_bound(objective, max_steps >= kStepsGivenFree);
    Solution best = solve(objective, std::move(start), {.max_steps = max_steps});
    namesakes.restore(best);

    const double fixed = cost_of_losing_seeds(objective, costs, scaled);
    std::vector<Edit> edits = edit_script(pair.a(), pair.b(), best.mapping, costs);
    const double distance =
        scaled.is_rounded() ? sum_of(edits) : scaled.cost_of(scaled.total() - best.gain) + fixed;
    const double lower_bound = best.is_optimal()
                                   ? distance
                                   : std::min(distance, scaled.cost_of(scaled.total() - best.bound) + fixed);
    return {distance, lower_bound, best.is_optimal(), std::move(best.mapping), std::move(edits)};
}

double edit_distance(const GraphPair& pair, const Costs& costs) {
    const ScaledCosts scaled(costs, pair.a(), pair.b());
    const LabelObjective objective(pair.a(), pair.b(), scaled.gains(), scaled.exchanges());
    const Solution best = solve(objective, start_for_distance(objective), {});
    if (!best.is_optimal()) too_large(scaled, best);
    if (scaled.is_rounded()) return sum_of(edit_script(pair.a(), pair.b(), best.mapping, costs));
    return scaled.cost_of(scaled.total() - best.gain);
}

bool within_edits(const GraphPair& pair, int64_t max_edits) {
    const Graph &a = pair.a(), &b = pair.b();
    const Gain by_size =
        std::abs(Gain{a.node_count()} - b.node_count()) + std::abs(Gain{a.edge_count()} - b.edge_count());
    if (by_size > max_edits) return false;
    const ScaledCosts scaled({}, a, b);
    const Gain enough = scaled.total() - max_edits;
    const LabelObjective objective(a, b, scaled.gains());
    if (enough <= 0 || bound_by_counts(objective) < enough) return enough <= 0;

    Solution start = start_for_distance(objective);
    const Gain bound = start.bound;
    start.bound = std::min(bound, enough);
    const Solution best = solve(objective, std::move(start), {.least = enough});
    if (best.gain < enough && best.bound >= enough) too_large(scaled, {{}, best.gain, bound});
    return best.gain >= enough;
}

}  // namespace gm::alignment
