#include "alignment/network/network_objective.hpp"

#include <algorithm>

namespace gm::alignment {
namespace {

// The gain of a score of 1. Rounding to whole gains is then far below what a double shows of a sum.
constexpr double kGainOfAll = static_cast<double>(kMostGain) / 2;

double share(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

// Sums so small that their reciprocal is not finite count as nothing.
double gain_per_unit(double weight, double sum) {
    return sum > 1e-200 ? kGainOfAll * weight / sum : 0;
}

}  // namespace

NetworkObjective::NetworkObjective(const WeightedEdges& a, const WeightedEdges& b, const ScoreTable* scores,
                                   double structure)
    : Objective(a.graph(), b.graph()),
      ours_(a),
      theirs_(b),
      scores_(scores),
      structure_(structure),
      shared_(a.graph(), b.graph()),
      has_loops_(a.graph().has_loops() && b.graph().has_loops()) {
    const Graph& graph = a.graph();
    for (Node ours = 0; ours < graph.node_count(); ++ours) best_scores_ += best_score(ours);
    gain_per_score_ = gain_per_unit(1 - structure, best_scores_);
    gain_per_weight_ = gain_per_unit(structure, a.total_weight());
    our_bundles_ = plain_bundles(a, true);
    their_bundles_ = plain_bundles(b, false);

    Gain of_edges = 0, of_nodes = 0;
    const auto gain_of_all = [&](std::span<const WeightedEdge> edges) {
        Gain sum = 0;
        for (const WeightedEdge& edge : edges) sum += gain_of(edge.weight);
        return sum;
    };
    for (Node ours = 0; ours < graph.node_count(); ++ours) {
        const Gain own = static_cast<Gain>(gain_per_score_ * best_score(ours)),
                   loops = gain_of_all(a.loops(ours));
        Ceiling& ceiling = ceilings_.emplace_back(Ceiling{own + loops});
        of_nodes += own;
        of_edges += loops;
        for (const Node& other : graph.neighbours(ours)) {
            const Gain gain = gain_of_all(a.to(other));
            ceiling.edges += gain;
            of_edges += other < ours ? gain : 0;
        }
    }
    ceiling_ = of_edges + of_nodes;
    for (Label label = 0; scores_ == nullptr && label < graph.label_count(); ++label) {
        // Where b has fewer nodes with a label, the rest of a's cannot score.
        const Label theirs = shared_.of_nodes[label];
        const Gain there = theirs == SharedLabels::kNotShared ? 0 : b.graph().nodes_with(theirs).size();
        if (there > 0)
            ceiling_ -= std::max<Gain>(0, graph.nodes_with(label).size() - there) *
                        static_cast<Gain>(gain_per_score_);
    }
    typical_gain_ = std::max<Gain>(1, of_edges > 0 ? of_edges / static_cast<Gain>(a.count())
                                                   : of_nodes / std::max<Gain>(1, graph.node_count()));
}

std::vector<NetworkObjective::PlainBundle> NetworkObjective::plain_bundles(const WeightedEdges& edges,
                                                                           bool of_a) const {
    const Graph& graph = edges.graph();
    std::vector<PlainBundle> bundles(2 * size_t{graph.pair_count()});
    for (Node node = 0; node < graph.node_count(); ++node) {
        for (const Node& other : graph.neighbours(node)) {
            poll_cancel();
            const std::span<const WeightedEdge> all = edges.to(other);
            const Strand first = all.front().strand, last = all.back().strand;
            if (all.size() > 2 ||
                (all.size() == 2 && (first.label() != last.label() || first.code == last.code)))
                continue;
            PlainBundle& bundle = bundles[graph.entry(other)];
            bundle.label = of_a ? shared_.of_edges[first.label()] : first.label();
            for (const WeightedEdge& edge : all)
                (edge.strand.direction() == Direction::In ? bundle.inward : bundle.outward) =
                    gain_of(edge.weight);
        }
    }
    return bundles;
}

double NetworkObjective::best_score(Node ours) const {
    poll_cancel();
    if (scores_ != nullptr)
        return scores_->scores(ours).empty() ? 0 : std::ranges::max(scores_->scores(ours));
    const Label label = shared_.of_nodes[a().label(ours)];
    return label != SharedLabels::kNotShared && b().nodes_with(label).size() > 0 ? 1 : 0;
}

Figures NetworkObjective::figures(const Mapping& mapping) const {
    Figures figures;
    double weight = 0;
    const auto conserve = [&](double each) {
        weight += each;
        ++figures.conserved_edges;
    };
    uint64_t among_partners = 0;
    const Mapping holders = inverse(mapping, b().node_count());
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        poll_cancel();
        const Node theirs = mapping[ours];
        if (theirs == kNoNode) continue;
        figures.node_score += score(ours, theirs);
        for_each_conserved(ours_.loops(ours), theirs_.loops(theirs), conserve);
        among_partners += theirs_.loops(theirs).size();
        for (const Node& other : b().neighbours(theirs)) {
            if (other > theirs || holders[other] == kNoNode) continue;
            among_partners += theirs_.to(other).size();
            if (const Node* edge = a().find_neighbour(ours, holders[other]))
                for_each_conserved(ours_.to(*edge), theirs_.to(other), conserve);
        }
    }
    const auto conserved = static_cast<double>(figures.conserved_edges);
    figures.edge_correctness = share(conserved, static_cast<double>(ours_.count()));
    figures.s3 = share(conserved, static_cast<double>(ours_.count() + among_partners) - conserved);
    figures.score = structure_ * share(weight, ours_.total_weight()) +
                    (1 - structure_) * share(figures.node_score, best_scores_);
    return figures;
}

}  // namespace gm::alignment
