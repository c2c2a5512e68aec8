#include "alignment/solve.hpp"

#include <algorithm>
#include <optional>

#include "alignment/exact/search.hpp"
#include "alignment/heuristic/annealer.hpp"
#include "alignment/heuristic/growth.hpp"
#include "alignment/tuning.hpp"
#include "base/memory.hpp"

namespace gm::alignment {
namespace {

class Solver {
public:
    Solver(const LabelObjective& objective, Solution known, const Request& request)
        : objective_(objective),
          request_(request),
          best_(std::move(known)),
          budget_(request.max_steps),
          is_small_(objective.a().node_count() <= kMostNodesToMoveAll) {}

    Solution run() {
        const bool is_tiny = is_small_ && objective_.b().node_count() <= kMostNodesToMoveAll;
        if (!is_tiny) run_heuristics(kStepsGivenFree);
        const bool could_search = search_exactly();
        if (is_tiny) {
            run_heuristics(kStepsGivenFree);
            if (!could_search && !is_done()) {
                const std::vector<Node> nodes = nodes_to_move(loose_);
                anneal(loose_, nodes, steps_for(nodes, kStepsOfLongRun, budget_.left()));
            }
        } else if (!could_search && !is_done()) {
            const size_t edges = size_t{objective_.a().pair_count()} + objective_.b().pair_count();
            const auto slowness = static_cast<int64_t>(std::min(1 + edges / kEdgesInCache, kMostSlowness));
            anneal_in_runs(std::min(budget_.left() / slowness, kMostHeuristicSteps));
        }
        return std::move(best_);
    }

private:
    bool is_done() const { return best_.is_optimal() || best_.bound < request_.least; }

    const Terrain& terrain() { return terrain_ ? *terrain_ : terrain_.emplace(objective_); }

    void consider(Mapping mapping) {
        if (request_.connected) mapping = best_connected_part(objective_, std::move(mapping));
        best_.consider(mapping, objective_.gain(mapping));
    }

    // Whether the node has a partner that it likes as well as any, and the edges of both are all kept.
    bool is_settled(const WorkingMapping& working, Node ours, Random& random) const {
        const Node theirs = working.partner(ours);
        if (theirs == kNoNode || objective_.a().degree(ours) != objective_.b().degree(theirs)) return false;
        uint32_t kept = 0;
        working.for_each_shared_edge(objective_, ours, theirs,
                                     [&](Node, Gain gain) { kept += gain > 0 ? 1 : 0; });
        const Node likely = objective_.likely_partner(ours, random);
        return kept == objective_.a().degree(ours) &&
               (likely == kNoNode ||
                objective_.pair_gain(ours, likely) <= objective_.pair_gain(ours, theirs));
    }

    std::vector<Node> nodes_to_move(const Mapping& mapping) {
        std::vector<Node> nodes;
        std::optional<WorkingMapping> working;
        if (!is_small_) working.emplace(terrain(), mapping);
        Random random(0);
        for (Node ours = 0; ours < mapping.size(); ++ours) {
            poll_cancel();
            if (objective_.seed_of(ours) == kNoNode && (is_small_ || !is_settled(*working, ours, random)))
                nodes.push_back(ours);
        }
        return nodes;
    }

    // Returns the mapping that it ends with, which need not be connected.
    Mapping anneal(Mapping start, std::span<const Node> nodes, int64_t steps) {
        Annealer annealer(objective_, terrain(), std::move(start), ++runs_);
        Solution found{annealer.mapping(), annealer.gain(), request_.connected ? kMostGain : best_.bound};
        annealer.run(nodes, {kHot, kCold, steps}, found);
        budget_.spend(steps);
        consider(found.mapping);
        return std::move(found.mapping);
    }

    static int64_t steps_for(std::span<const Node> nodes, double per_pair, int64_t most) {
        const auto count = static_cast<double>(nodes.size());
        return static_cast<int64_t>(std::min(per_pair * count * count, static_cast<double>(most)));
    }

    void anneal_in_runs(int64_t most) {
        const std::vector<Node> nodes = nodes_to_move(loose_);
        const int64_t each = steps_for(nodes, kStepsPerRun, most);
        if (each == 0) return;
        const size_t runs = std::min<size_t>(kLeastRuns + nodes.size() / kNodesPerRun, most / each);
        for (size_t run = 0; run < runs && !is_done(); ++run) loose_ = anneal(std::move(loose_), nodes, each);
    }

    // The known mapping may be of two versions of one graph, and then growth only has to fill it in. If much
    // of it is unsettled, its pairs may be there by chance, and growth from the seeds alone is tried too.
    void run_heuristics(int64_t steps) {
        if (is_done()) return;
        StepBudget growth(std::min(kMostHeuristicSteps, std::max(steps, budget_.left() / 4)));
        loose_ = grow(terrain(), best_.mapping, growth);
        if (best_.mapping != objective_.seeds() && 4 * nodes_to_move(loose_).size() > loose_.size()) {
            Mapping anew = grow(terrain(), objective_.seeds(), growth);
            if (objective_.gain(anew) > objective_.gain(loose_)) loose_ = std::move(anew);
        }
        budget_.spend(growth.used());
        consider(loose_);
        anneal_in_runs(steps);
    }

    // Returns false if the problem is too large for the budget or the memory.
    bool search_exactly() {
        if (is_done()) return true;
        const size_t room = (memory_limit() - std::min(memory_limit(), memory_in_use())) / kBytesPerElement;
        const size_t most = std::min<size_t>(budget_.left() / kLeastPasses, room / 2);
        ExactSearch search(objective_, best_, request_.least, request_.connected);
        if (!search.start(most, budget_)) return false;

        const auto polish = [&](double effort) {
            const Mapping start = search.suggestion();
            const std::vector<Node> nodes = nodes_to_move(start);
            anneal(start, nodes, steps_for(nodes, kPolishSteps * effort, budget_.left() / 8));
        };
        search.tighten(1, budget_);
        if (!is_done()) polish(1);
        const double nodes = std::min(objective_.a().node_count(), objective_.b().node_count());
        for (double effort = 1; !is_done() && !budget_.exhausted(); effort *= kGrowthPerRound) {
            const auto iterations =
                static_cast<uint32_t>(std::clamp(kFirstIterationsPerNode * nodes * effort, 2.0, 1e9));
            const int64_t before = budget_.used();
            search.tighten(iterations, budget_);
            const int64_t spent = budget_.used() - before;
            if (!is_done()) polish(effort);
            if (is_done()) break;
            dive_steps_ = std::max(2 * dive_steps_, spent * kDiveToTightening);
            StepBudget part(std::min(budget_.left(), dive_steps_));
            search.dive(iterations, std::min(kLevelsHeld * most, room), part);
            budget_.spend(part.used());
        }
        return true;
    }

    const LabelObjective& objective_;
    const Request request_;
    Solution best_;
    StepBudget budget_;
    const bool is_small_;
    std::optional<Terrain> terrain_;
    Mapping loose_;  // where the heuristics go on from. Unlike the best mapping, it need not be connected.
    uint64_t runs_ = 0;
    int64_t dive_steps_ = 0;
};

}  // namespace

Solution solve(const LabelObjective& objective, Solution known, const Request& request) {
    if (objective.a().node_count() == 0 || objective.b().node_count() == 0) known.bound = known.gain;
    return Solver(objective, std::move(known), request).run();
}

}  // namespace gm::alignment
