#include "alignment/graph_pair.hpp"

#include <cmath>

#include "base/cancel.hpp"
#include "graph/builder.hpp"

namespace gm::alignment {

GraphPair::GraphPair(const Graph& a, const Graph& b, bool use_direction) : a_(a), b_(b) {
    if (use_direction && !differ_in_direction(a, b)) return;
    if (a.directed()) undirected_a_ = without_direction(a);
    if (b.directed()) undirected_b_ = without_direction(b);
}

std::vector<GroupedLabels> grouped_labels(const Query& a, const Graph& b) {
    std::vector<GroupedLabels> grouped;
    for (Label theirs = 1; theirs < b.label_count(); ++theirs) {
        for (const LabelMatch& match : a.labels_accepting(b.label_text(theirs))) {
            poll_cancel();
            if (std::isfinite(match.cost) && a.graph().label_text(match.label) != b.label_text(theirs))
                grouped.push_back({match.label, theirs, match.cost});
        }
    }
    return grouped;
}

}  // namespace gm::alignment
