// graph_align(): which node of one network is which of another.
#include "alignment/network/align.hpp"
#include "base/error.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/scores.hpp"
#include "pg/functions/two_graphs.hpp"

namespace gm::pg {
namespace {

constexpr double kMostEffort = 1e6;

void tell_of_dropped_weights(const alignment::WeightedEdges& a, const alignment::WeightedEdges& b) {
    static OncePerStatement once;
    if ((a.dropped_a_weight() || b.dropped_a_weight()) && once.spend()) {
        notice("without direction, two opposite arcs count as one edge with the greater of their weights",
               "To add their weights up instead, build an undirected graph from the sums.");
    }
}

}  // namespace

GM_FUNCTION(graph_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const double structure = arguments.real("structure"), effort = arguments.real("effort");
    require_argument(structure >= 0 && structure <= 1, "structure", "from 0 to 1", structure);
    require_argument(effort > 0 && effort <= kMostEffort, "effort", "above 0 and at most 1000000", effort);
    const int64_t seed = arguments.integer("seed");
    if (arguments.is_null("a") || arguments.is_null("b")) return rows.done();

    const TwoGraphs graphs(arguments);
    check_comparable(fcinfo, graphs.a, graphs.b);
    Mapping seeds = graphs.seeds(arguments);
    const OptionalText weight = arguments.is_null("weight") ? OptionalText() : arguments.text("weight");
    const alignment::WeightedEdges ours(graphs.a, graphs.pair.uses_direction(), weight, "a");
    const alignment::WeightedEdges theirs(graphs.b, graphs.pair.uses_direction(), weight, "b");
    tell_of_dropped_weights(ours, theirs);
    std::optional<alignment::ScoreTable> scores;
    if (!arguments.is_null("scores")) scores = read_scores(arguments.oid("scores"), graphs.a, graphs.b);

    alignment::NetworkObjective objective(ours, theirs, scores ? &*scores : nullptr, structure);
    objective.set_seeds(std::move(seeds));
    const Mapping mapping = alignment::align_networks(objective, effort, seed);
    const alignment::Figures figures = objective.figures(mapping);
    rows.add({figures.score, static_cast<int32_t>(figures.conserved_edges), figures.edge_correctness,
              figures.s3, figures.node_score, NamedMapping(graphs.a, graphs.b, mapping)});
    return rows.done();
}

}  // namespace gm::pg
