#include "sigma/filter/deletion_sets.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/cancel.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {

bool DeletionSets::are_worthwhile(const Features& features, uint32_t max_deletions, size_t graphs) {
    const size_t most = std::min(kMostDeletionSets, graphs / kGraphsPerDeletionSet);
    const uint32_t edges = features.edge_count();
    size_t total = 1;
    for (size_t size = 1, sets = 1; size <= std::min(edges, max_deletions) && total <= most; ++size)
        total += sets = sets * (edges - size + 1) / size;
    return total <= most && features.occurrence_count() <= graphs;
}

DeletionSets::DeletionSets(const Features& features, uint32_t max_deletions)
    : features_(features), max_deletions_(max_deletions) {
    const uint32_t edges = features.edge_count();
    std::vector<uint32_t> sizes;
    std::vector<uint64_t> sets_with_edge(edges);
    for (uint32_t size = 0; size <= std::min(edges, max_deletions); ++size) {
        std::vector<uint8_t> deleted(edges);
        std::fill_n(deleted.begin(), size, 1);
        do {
            if (sizes.size() == 64) {
                add_word(std::exchange(sizes, {}), sets_with_edge);
                sets_with_edge.assign(edges, 0);
            }
            for (uint32_t edge = 0; edge < edges; ++edge)
                sets_with_edge[edge] |= uint64_t{deleted[edge]} << sizes.size();
            sizes.push_back(size);
        } while (std::prev_permutation(deleted.begin(), deleted.end()));
    }
    add_word(std::move(sizes), sets_with_edge);
}

void DeletionSets::add_word(std::vector<uint32_t> sizes, std::span<const uint64_t> sets_with_edge) {
    std::vector<uint64_t> allowed;
    for (uint32_t feature = 0, occurrence = 0; feature < features_.size(); ++feature) {
        allowed.resize(allowed.size() + enough(feature) + 1, ~uint64_t{0});
        const std::span<uint64_t> at_most = std::span(allowed).last(enough(feature) + 1);
        for (uint32_t seen = 0; seen < features_[feature].occurrence_count(); ++seen, ++occurrence) {
            poll_cancel();
            uint64_t destroying = 0;
            for (const uint32_t edge : features_.edges_of(occurrence)) destroying |= sets_with_edge[edge];
            for (uint32_t left = enough(feature) - 1; left > 0; --left)
                at_most[left] &= destroying | at_most[left - 1];
            at_most[0] &= destroying;
        }
    }
    sizes.resize(65, max_deletions_ + 1);
    words_.push_back({std::move(sizes), std::move(allowed)});
}

std::vector<uint32_t> DeletionSets::smallest(const paths::PathCount* counts, size_t stride,
                                             size_t graphs) const {
    std::vector<uint32_t> least(graphs, max_deletions_ + 1);
    std::vector<uint64_t> possible;
    for (const Word& word : words_) {
        possible.assign(graphs, ~uint64_t{0});
        const uint64_t* allowed = word.allowed.data();
        for (uint32_t feature = 0; feature < features_.size(); ++feature) {
            poll_cancel();
            const uint32_t most = enough(feature);
            const paths::PathCount* found = counts + feature * stride;
            for (size_t i = 0; i < graphs; ++i) possible[i] &= allowed[std::min<uint32_t>(found[i], most)];
            allowed += most + 1;
        }
        for (size_t i = 0; i < graphs; ++i)
            least[i] = std::min(least[i], word.sizes[std::countr_zero(possible[i])]);
    }
    return least;
}

}  // namespace gm::sigma
