#include "alignment/network/align.hpp"

#include <algorithm>
#include <cmath>

#include "alignment/exact/search.hpp"
#include "alignment/heuristic/annealer.hpp"
#include "alignment/heuristic/crossover.hpp"
#include "alignment/heuristic/growth.hpp"
#include "alignment/heuristic/softassign.hpp"
#include "alignment/network/reassign.hpp"
#include "alignment/tuning.hpp"

namespace gm::alignment {
namespace {

// An edge's strength is the square root of its weight. The product of two strengths then lies between the two
// weights, and for similar edges is near the smaller one, which is what they conserve.
std::vector<float> strengths(const WeightedEdges& edges, Direction direction, double mean_weight) {
    const Graph& graph = edges.graph();
    std::vector<float> by_entry(2 * size_t{graph.pair_count()});
    for (Node node = 0; node < graph.node_count(); ++node) {
        for (const Node& other : graph.neighbours(node)) {
            poll_cancel();
            double weight = 0;
            for (const WeightedEdge& edge : edges.to(other))
                weight += edge.strand.direction() == direction ? edge.weight : 0;
            by_entry[graph.entry(other)] =
                static_cast<float>(std::sqrt(std::min(weight / mean_weight, kHeaviestEdge)));
        }
    }
    return by_entry;
}

std::vector<EdgeLayer> layers_by_direction(const WeightedEdges& a, const WeightedEdges& b) {
    const double mean_weight = a.total_weight() / static_cast<double>(a.count());
    const auto is_zero = [](float strength) { return strength == 0; };
    std::vector<EdgeLayer> layers;
    for (const Direction direction : {Direction::None, Direction::Out, Direction::In}) {
        EdgeLayer layer{strengths(a, direction, mean_weight), strengths(b, direction, mean_weight)};
        if (!std::ranges::all_of(layer.ours, is_zero)) layers.push_back(std::move(layer));
    }
    return layers;
}

// The steps of the long cooling. All other work is a share of this.
double steps_for(const NetworkObjective& objective, double effort) {
    const double ours = objective.a().node_count(), theirs = objective.b().node_count();
    const auto our_edges = static_cast<double>(objective.ours().count());
    const auto their_edges = static_cast<double>(objective.theirs().count());
    const double for_smaller = kNetworkStepsPerNode * std::min(ours, theirs) +
                               kNetworkStepsPerEdge * std::min(our_edges, their_edges);
    return effort * std::min({for_smaller + kStepsToLookAround * (ours + our_edges),
                              kNetworkStepsPerPair * ours * theirs, kMostNetworkSteps});
}

int64_t whole_steps(double steps) {
    return static_cast<int64_t>(std::min(steps, 1e18));
}

class Aligner {
public:
    Aligner(const NetworkObjective& objective, double effort, uint64_t seed)
        : objective_(objective),
          terrain_(objective),
          random_(seed),
          effort_(effort),
          pairs_(static_cast<double>(terrain_.a.node_count()) * terrain_.b.node_count()),
          long_steps_(steps_for(objective, effort)),
          sweep_(steps_of_a_sweep(objective)),
          best_{objective.seeds(), objective.gain(objective.seeds()), objective.ceiling()} {
        for (Node ours = 0; ours < terrain_.a.node_count(); ++ours) {
            if (objective.seed_of(ours) == kNoNode) nodes_.push_back(ours);
        }
        random_.shuffle(nodes_);
    }

    Mapping run() {
        const WorkerScope workers;
        for (const auto stage :
             {&Aligner::start_by_growth, &Aligner::start_by_assignment, &Aligner::start_by_softassign,
              &Aligner::anneal, &Aligner::polish, &Aligner::search_exactly}) {
            if (!nodes_.empty() && !best_.is_optimal()) (this->*stage)();
        }
        return completed();
    }

private:
    StepBudget share(double part) const { return StepBudget(whole_steps(part * long_steps_)); }

    // Anneals from `start`, and takes whatever parts turn out better into the best mapping.
    void cool(Mapping start, double temperature, double steps) {
        Annealer annealer(objective_, terrain_, std::move(start), random_.next());
        Solution found{annealer.mapping(), annealer.gain(), best_.bound};
        const double cold = temperature / kCoolingRange;
        annealer.run(nodes_, {temperature, cold, whole_steps(steps)}, found);
        annealer.run(nodes_, {cold, cold / kFreezingRange, whole_steps(steps * kShareToFreeze)}, found);
        if (found.gain > best_.gain) std::swap(found, best_);
        cross_over(terrain_, best_, annealer.mapping());
        cross_over(terrain_, best_, found.mapping);
    }

    double short_steps(double sweeps) const {
        return std::clamp(sweeps * sweep_, kLeastShortShare * long_steps_, kMostShortShare * long_steps_);
    }
    void settle(Mapping start) { cool(std::move(start), kSettlingTemperature, short_steps(kSweepsToSettle)); }

    void start_by_growth() {
        StepBudget budget = share(kShareToGrow);
        settle(grow(terrain_, objective_.seeds(), budget));
    }

    void start_by_assignment() {
        StepBudget budget = share(kShareToAssign);
        settle(first_assignment(objective_, terrain_, nodes_, random_, budget));
    }

    void start_by_softassign() {
        if (!objective_.edges_gain() ||
            pairs_ > std::min(kMostPairsForSoftassign, kPairsForSoftassign * effort_))
            return;
        const std::vector<EdgeLayer> layers = layers_by_direction(objective_.ours(), objective_.theirs());
        settle(softassign(objective_, layers));
    }

    // The temperature at which the nodes of the best mapping would give up a set share of what they hold.
    double find_temperature() {
        const HeldMapping state(objective_, terrain_, best_.mapping);
        MoveChooser chooser(state);
        const auto unit = static_cast<double>(objective_.typical_gain());
        double temperature = kCoolestStart;
        while (temperature < kHottestStart) {
            double held = 0, lost = 0;
            for (size_t visit = 0; visit < kVisitsToTryTemperature; ++visit) {
                poll_cancel();
                const Node ours = nodes_[visit % nodes_.size()];
                held += static_cast<double>(state.held(ours));
                lost -= static_cast<double>(
                    std::min<Gain>(chooser.choose(ours, temperature * unit, random_).change, 0));
            }
            if (lost >= kShareLostWhenHot * held) break;
            temperature *= kHeatingFactor;
        }
        return temperature;
    }

    void anneal() {
        const double hot = find_temperature();
        cool(best_.mapping, hot, long_steps_);
        const double steps = short_steps(kSweepsToReheat);
        const auto coolings = static_cast<int>(kShareOfShortCoolings * long_steps_ / std::max(1.0, steps));
        for (int cooling = 0; cooling < coolings && !best_.is_optimal(); ++cooling)
            cool(best_.mapping, hot * std::pow(kReheating, 1 + cooling % kReheatingLevels), steps);
    }

    void polish() {
        StepBudget budget = share(kShareToAssign);
        for (int round = 0; round < kReassignments && objective_.scores_gain() && !budget.exhausted();
             ++round)
            reassign(objective_, terrain_, nodes_, random_, best_, budget);
    }

    void search_exactly() {
        if (pairs_ > kMostPairsToProve) return;
        StepBudget budget(whole_steps(kStepsToProve * effort_));
        ExactSearch search(objective_, best_, 0, false);
        if (search.start(kMostLinksToProve, budget))
            search.dive(kIterationsToProve, kLevelsHeld * kMostLinksToProve, budget);
    }

    // No pair has a negative gain, so the remaining nodes are paired too, in the order of their degrees.
    Mapping completed() {
        const auto free_nodes = [](const Graph& graph, const Mapping& partners) {
            std::vector<Node> nodes;
            for (Node node = 0; node < partners.size(); ++node) {
                if (partners[node] == kNoNode) nodes.push_back(node);
            }
            sort_by_degree(nodes, graph);
            return nodes;
        };
        const std::vector<Node> ours = free_nodes(terrain_.a, best_.mapping);
        const std::vector<Node> theirs =
            free_nodes(terrain_.b, inverse(best_.mapping, terrain_.b.node_count()));
        for (size_t at = 0; at < std::min(ours.size(), theirs.size()); ++at)
            best_.mapping[ours[at]] = theirs[at];
        return std::move(best_.mapping);
    }

    const NetworkObjective& objective_;
    const Terrain terrain_;
    Random random_;
    const double effort_;
    const double pairs_;
    const double long_steps_;
    const double sweep_;  // in steps
    Solution best_;
    std::vector<Node> nodes_;  // that have no seed
};

}  // namespace

Mapping align_networks(const NetworkObjective& objective, double effort, uint64_t seed) {
    if (objective.a().node_count() == 0 || objective.b().node_count() == 0) return objective.seeds();
    return Aligner(objective, effort, seed).run();
}

}  // namespace gm::alignment
