#include "query/label_pairing.hpp"

#include <numeric>

namespace gm {

void LabelPairing::start(const Graph& target) {
    target_ = &target;
    direction_counts_ = whole_->directed() && target.directed();
    form_ = direction_counts_ ? &whole_->graph() : &whole_->undirected();

    for (const Label label : paired_labels_) target_labels_[label].clear();
    paired_labels_.clear();
    std::vector<Label>& all = target_labels_[kNoLabel];
    if (all.size() != target.label_count()) {
        all.resize(target.label_count());
        std::iota(all.begin(), all.end(), 0);
    }
}

}  // namespace gm
