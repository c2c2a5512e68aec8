#include "sigma/plan/label_domain.hpp"

#include <algorithm>

namespace gm::sigma {

void LabelDomain::assign(const Pairing& pairing, Label query_label) {
    const Graph& target = pairing.target();
    first_ = hull_ = {0, query_label == kNoLabel ? target.node_count() : 0};
    size_ = first_.size();
    further_.clear();
    if (query_label == kNoLabel) return;
    for (const Label label : pairing.target_labels(query_label)) {
        const NodeRange nodes = target.nodes_with(label);
        if (size_ == 0) {
            first_ = hull_ = nodes;
        } else {
            further_.push_back({nodes, size_});
        }
        hull_.last = nodes.last;
        size_ += nodes.size();
    }
}

uint32_t LabelDomain::further_rank(Node node) const {
    const auto run = std::partition_point(further_.begin(), further_.end(),
                                          [&](const Run& each) { return each.nodes.last <= node; });
    return run != further_.end() && run->nodes.contains(node) ? run->rank + node - run->nodes.first
                                                              : kOutside;
}

Node LabelDomain::further_node(uint32_t rank) const {
    const auto run = std::partition_point(further_.begin(), further_.end(), [&](const Run& each) {
        return each.rank + each.nodes.size() <= rank;
    });
    return run->nodes.first + rank - run->rank;
}

}  // namespace gm::sigma
