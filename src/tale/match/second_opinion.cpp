#include "tale/match/second_opinion.hpp"

#include <algorithm>

#include "alignment/exact/search.hpp"
#include "alignment/heuristic/softassign.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
namespace {

using alignment::Gain;

// Unlike other objectives it is for one thread, as its workspace is.
class ScoreObjective final : public alignment::Objective {
public:
    explicit ScoreObjective(const Workspace& work)
        : Objective(work.pairing.query(), work.pairing.target()), work_(work) {}

    Gain pair_gain(Node ours, Node theirs) const override {
        if (work_.taken[theirs] != 0 || !work_.pairing.nodes_match(ours, theirs)) return alignment::kBarred;
        return 1 + work_.pairing.shared_edges(a().loops(ours), b().loops(theirs));
    }
    Gain edge_gain(const Node& our_neighbour, const Node& their_neighbour) const override {
        return work_.pairing.shared_edges(a().link(our_neighbour), b().link(their_neighbour));
    }
    Gain typical_gain() const override { return 1; }
    void possible_partners(Node ours, std::vector<NodeRange>& ranges) const override {
        ranges.clear();
        work_.for_each_range(a().label(ours), [&](NodeRange range) { ranges.push_back(range); });
    }
    // One twin may be taken and the other free.
    bool treats_twins_alike() const override { return false; }

private:
    const Workspace& work_;
};

}  // namespace

bool softassign_may_pay(const Workspace& work, uint32_t nodes, uint32_t edges) {
    const Graph& query = work.pairing.query();
    const Graph& target = work.pairing.target();
    const double fewer = std::min(query.node_count(), target.node_count());
    const double more = std::max(query.node_count(), target.node_count());
    const double most_edges = std::min(query.edge_count(), target.edge_count());
    if (fewer < kLeastNodesForSoftassign || more > fewer * kMostSizeRatioForSoftassign ||
        fewer * more > kMostPairsForSoftassign ||
        query.pair_count() < fewer * kLeastEdgesPerNodeForSoftassign || edges == most_edges ||
        static_cast<double>(edges) - nodes < (most_edges - nodes) * kLeastCyclesKeptForSoftassign) {
        return false;
    }
    double pairs = 0;
    for (Label label = 0; label < query.label_count(); ++label)
        pairs += static_cast<double>(query.nodes_with(label).size()) * work.partner_count(label);
    return pairs >= fewer * more * kLeastShareOfPairsForSoftassign;
}

Mapping softassign(const Workspace& work) {
    return alignment::softassign(ScoreObjective(work));
}

void improve_if_small(const Workspace& work, Mapping& mapping) {
    const ScoreObjective objective(work);
    const uint64_t pairs = uint64_t{objective.a().node_count()} * objective.b().node_count();
    if (pairs == 0 || pairs > kMostPairsForBranching) return;
    const auto everything = static_cast<Gain>(size_of(objective.a()));
    alignment::Solution best{mapping, objective.gain(mapping), everything};
    if (best.is_optimal()) return;

    StepBudget budget(kBranchingSteps);
    alignment::ExactSearch search(objective, best, 0, false);
    if (search.start(kBranchingSteps, budget)) search.dive(kBranchingIterations, kBranchingSteps, budget);
    mapping = std::move(best.mapping);
}

}  // namespace gm::tale
