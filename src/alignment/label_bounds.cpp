#include "alignment/label_bounds.hpp"

#include <algorithm>
#include <array>

#include "algorithms/colour_refinement.hpp"
#include "algorithms/min_cost_matching.hpp"
#include "alignment/tuning.hpp"
#include "base/hash_table.hpp"

namespace gm::alignment {
namespace {

// How many edges of each label are loops, and how many are not.
std::vector<std::array<Gain, 2>> count_edges(const Graph& graph) {
    std::vector<Gain> uses(graph.bundle_count());  // the ends that see each bundle
    std::vector<std::array<Gain, 2>> counts(graph.edge_label_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        for (const Strand strand : graph.strands(graph.loops(node))) ++counts[strand.label()][0];
        for (const Node& other : graph.neighbours(node)) uses[graph.link(other)] += other < node ? 1 : 0;
    }
    for (Bundle bundle = 1; bundle < graph.bundle_count(); ++bundle) {
        for (const Strand strand : graph.strands(bundle)) counts[strand.label()][1] += uses[bundle];
    }
    return counts;
}

// A hash of each node's label, loops and the labels and directions of its other edges.
std::vector<uint64_t> star_hashes(const Graph& graph) {
    ColourRefinement colours;
    colours.start(graph, View::Full);
    std::vector<uint64_t> hashes(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        uint64_t loops = 0, edges = 0;
        for (const uint64_t strand : colours.strand_colours(graph.loops(node))) loops += strand;
        for (const Node& other : graph.neighbours(node)) {
            for (const uint64_t strand : colours.strand_colours(graph.link(other))) edges += strand;
        }
        hashes[node] = hash_combine(hash_combine(colours.colours()[node], loops), edges);
    }
    return hashes;
}

// The node's edges but for its loops, as one sorted bundle.
std::vector<Strand> star_of(const Graph& graph, Node node) {
    std::vector<Strand> star;
    for (const Node& other : graph.neighbours(node))
        std::ranges::copy(graph.strands(graph.link(other)), std::back_inserter(star));
    cancellable_sort(star, [](Strand x, Strand y) { return x.code < y.code; });
    return star;
}

size_t count_ends(const Graph& graph, Node node) {
    poll_cancel();
    size_t ends = 2 * graph.strands(graph.loops(node)).size();
    for (const Node& other : graph.neighbours(node)) ends += graph.strands(graph.link(other)).size();
    return ends;
}

// Twice what the node gains with an equal star.
Gain twice_in_full(const Graph& graph, Node node, const LabelGains& gains) {
    return 2 * gains.equal_nodes + static_cast<Gain>(count_ends(graph, node)) * gains.equal_edges;
}

// No less than assign_stars(), if no two of the stars are equal. Each pair then falls short of the mean of
// its two full gains, by a node's label, an edge's label, or an edge. So does a star without a partner.
Gain count_stars(const LabelObjective& objective, std::span<const Node> ours, std::span<const Node> theirs) {
    const LabelGains& gains = objective.gains();
    const Gain least_loss =
        std::min({4 * (gains.equal_nodes - std::max<Gain>(0, gains.other_nodes)),
                  2 * (gains.equal_edges - gains.other_edges), gains.equal_edges, 2 * gains.equal_nodes});
    Gain sum = -least_loss * static_cast<Gain>(std::max(ours.size(), theirs.size()));
    for (const Node node : ours) sum += twice_in_full(objective.a(), node, gains);
    for (const Node node : theirs) sum += twice_in_full(objective.b(), node, gains);
    return sum / 2;
}

// Twice the gain of the best assignment between two lists of nodes.
Gain assign_stars(const LabelObjective& objective, std::span<const Node> ours, std::span<const Node> theirs) {
    std::vector<std::vector<Strand>> their_stars;
    for (const Node node : theirs) their_stars.push_back(star_of(objective.b(), node));
    std::vector<Gain> gains;
    for (const Node node : ours) {
        const std::vector<Strand> star = star_of(objective.a(), node);
        for (size_t column = 0; column < theirs.size(); ++column) {
            // A seed gains at least nothing, even if it is barred.
            const Gain own = std::max<Gain>(0, objective.pair_gain(node, theirs[column]));
            gains.push_back(2 * own + objective.gain_of(objective.overlap(star, their_stars[column])));
        }
    }
    MinCostMatching matching;
    matching.reset(theirs.size() + ours.size());
    Gain sum = 0;
    for (size_t row = 0; row < ours.size(); ++row) {
        sum -= matching
                   .add_row([&](uint32_t each, auto offer) {
                       for (uint32_t column = 0; column < theirs.size(); ++column)
                           offer(column, -gains[each * theirs.size() + column]);
                       offer(theirs.size() + each, 0);
                   })
                   .value_or(0);
    }
    return sum;
}

}  // namespace

Gain bound_by_counts(const LabelObjective& objective) {
    const Graph& a = objective.a();
    const Graph& b = objective.b();
    const LabelGains& gains = objective.gains();
    Gain equal = 0;
    for (Label label = 0; label < a.label_count(); ++label) {
        const Label theirs = objective.shared().of_nodes[label];
        if (theirs != SharedLabels::kNotShared)
            equal += std::min(a.nodes_with(label).size(), b.nodes_with(theirs).size());
    }
    Gain other = std::max<Gain>(0, gains.other_nodes);
    for (const Exchange& exchange : objective.exchanges()) other = std::max(other, exchange.gain);
    Gain bound = equal * gains.equal_nodes + (std::min(a.node_count(), b.node_count()) - equal) * other;

    const auto ours = count_edges(a), theirs = count_edges(b);
    for (size_t kind = 0; kind < 2; ++kind) {
        Gain equal_edges = 0, our_edges = 0, their_edges = 0;
        for (Label label = 0; label < ours.size(); ++label) {
            const Label shared = objective.shared().of_edges[label];
            if (shared != SharedLabels::kNotShared)
                equal_edges += std::min(ours[label][kind], theirs[shared][kind]);
            our_edges += ours[label][kind];
        }
        for (const auto& counts : theirs) their_edges += counts[kind];
        bound += equal_edges * gains.equal_edges +
                 (std::min(our_edges, their_edges) - equal_edges) * gains.other_edges;
    }
    return bound;
}

// Some best assignment pairs equal stars, since trading partners to bring two of them together never loses.
// That fails with groups, where one label can be near two that are far from each other.
Gain bound_by_stars(const LabelObjective& objective) {
    if (!objective.exchanges().empty()) return kMostGain;
    const Graph& a = objective.a();
    struct Unpaired {
        uint64_t key;
        uint32_t count = 0;
    };
    HashTable<Unpaired> unpaired;
    const std::vector<uint64_t> our_hashes = star_hashes(a), their_hashes = star_hashes(objective.b());
    for (const uint64_t hash : their_hashes) ++unpaired[hash].count;
    const auto take = [&](uint64_t hash) {
        poll_cancel();
        Unpaired* found = unpaired.find(hash);
        return found != nullptr && found->count > 0 && found->count-- > 0;
    };

    Gain twice = 0;
    std::vector<Node> ours, theirs;
    size_t our_edges = 0, their_edges = 0;
    for (Node node = 0; node < a.node_count(); ++node) {
        if (take(our_hashes[node])) {
            twice += twice_in_full(a, node, objective.gains());
            continue;
        }
        ours.push_back(node);
        our_edges += count_ends(a, node);
    }
    for (Node node = 0; node < their_hashes.size(); ++node) {
        if (!take(their_hashes[node])) continue;
        theirs.push_back(node);
        their_edges += count_ends(objective.b(), node);
    }
    Gain rest = count_stars(objective, ours, theirs);
    if (ours.size() * theirs.size() <= kMostStarPairs &&
        our_edges * theirs.size() + their_edges * ours.size() <= kMostStarEdges)
        rest = std::min(rest, assign_stars(objective, ours, theirs));
    return (twice + rest) / 2;
}

}  // namespace gm::alignment
