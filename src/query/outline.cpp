#include "query/outline.hpp"

#include "base/cancel.hpp"

namespace gm {

Outline::Outline(const Query& query)
    : graph(Graph::copy_of(query.graph().bytes())),
      node_texts(graph.label_count()),
      edge_texts(graph.edge_label_count()) {
    for (Label label = 1; label < graph.label_count(); ++label) {
        poll_cancel();
        node_texts[label].assign(query.accepted_texts(label).begin(), query.accepted_texts(label).end());
    }
    for (Label label = 1; label < graph.edge_label_count(); ++label) {
        poll_cancel();
        edge_texts[label].emplace_back(graph.edge_label_text(label));
    }
}

}  // namespace gm
