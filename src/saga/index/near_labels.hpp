// Which labels of a graph lie near each other, whatever the direction of its edges.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm::saga {

struct NearLabel {
    Label label;
    uint32_t distance;  // the least from a node with the one label to a node with the other
};

class NearLabels {
public:
    // Part of the stored format: a reader refuses a longer list.
    static constexpr size_t kMostLabels = 128;

    // The graph must outlive this object.
    explicit NearLabels(const Graph& graph);

    // The other labels within `radius` of this one, the nearest first, until the next call. Nothing if they
    // are too many or too much work to find, as beside a hub: then any label may be near. Ask once for each
    // label, and never for kNoLabel.
    std::optional<std::span<const NearLabel>> around(Label label, uint32_t radius);

private:
    const Graph& graph_;
    std::vector<Label> node_seen_from_;
    std::vector<Label> label_seen_from_;
    std::vector<Node> queue_;
    std::vector<NearLabel> found_;
};

}  // namespace gm::saga
