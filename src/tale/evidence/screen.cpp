#include "tale/evidence/screen.hpp"

#include <cmath>

#include "base/cancel.hpp"
#include "tale/evidence/tuning.hpp"

namespace gm::tale {

bool is_worth_screening(const Plan& plan) {
    const Graph& query = plan.query.undirected();
    if (plan.parameters.method != Method::Refined || plan.parameters.per_graph > 1 ||
        size_of(query) < kLeastSizeToScreen)
        return false;
    // A label that matches others too is taken to be as common as all of those.
    double bits = 0;
    for (Label label = 1; label < query.label_count(); ++label) {
        double nodes = 0;
        for (const LabelMatch& match : plan.query.labels_accepting(query.label_text(label))) {
            poll_cancel();
            nodes += query.nodes_with(match.label).size();
        }
        bits += query.nodes_with(label).size() * std::log2(query.node_count() / nodes);
    }
    return bits >= kLeastLabelBitsToScreen * query.node_count();
}

bool keeps_many_cycles(const Pairing& pairing, const Match& match) {
    const Graph& query = pairing.query();
    double ends = 0;
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        if (match.mapping[node] == kNoNode) continue;
        ends += static_cast<double>(std::ranges::count_if(
            query.neighbours(node), [&](Node other) { return match.mapping[other] != kNoNode; }));
    }
    const double tree = match.nodes - 1;
    return match.edges - tree >= kCyclesOfRelatedSketch * (ends / 2 - tree);
}

}  // namespace gm::tale
