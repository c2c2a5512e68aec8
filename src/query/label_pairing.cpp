#include "query/label_pairing.hpp"

#include <numeric>

namespace gm {

void LabelPairing::start(const Graph& target) {
    target_ = &target;
    direction_counts_ = whole_->directed() && target.directed();
    form_ = direction_counts_ ? &whole_->graph() : &whole_->undirected();

    for (const Label label : paired_labels_) {
        target_labels_[label].clear();
        takes_all_[label] = 0;
    }
    paired_labels_.clear();
}

void LabelPairing::pair_no_label() {
    std::vector<Label>& all = target_labels_[kNoLabel];
    if (all.size() != target_->label_count()) {
        all.resize(target_->label_count());
        std::iota(all.begin(), all.end(), 0);
    }
}

}  // namespace gm
