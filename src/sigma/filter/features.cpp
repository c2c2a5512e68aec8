#include "sigma/filter/features.hpp"

#include <algorithm>
#include <map>

namespace gm::sigma {

Features::Features(const Query& query, unsigned path_length)
    : paths_(paths::query_features(query, path_length)) {
    const Graph& graph = query.graph();
    for (paths::QueryFeature& feature : paths_) {
        if (feature.length > 0) break;
        std::erase_if(feature.nodes, [&](Node node) { return !graph.is_isolated(node); });
    }
    std::erase_if(paths_, [](const paths::QueryFeature& feature) { return feature.nodes.empty(); });

    std::map<std::pair<Node, Node>, uint32_t> edge_numbers;
    for (uint32_t feature = 0; feature < size(); ++feature) {
        wanted_.push_back(paths_[feature].occurrence_count());
        for (uint32_t number = 0; number < wanted_.back(); ++number) {
            poll_cancel();
            const std::span<const Node> path = paths_[feature].occurrence(number);
            for (size_t i = 1; i < path.size(); ++i) {
                const uint32_t edge =
                    edge_numbers.try_emplace(std::minmax(path[i - 1], path[i]), edge_count()).first->second;
                through_.resize(edge_numbers.size());
                through_[edge].push_back(occurrence_count());
                edges_.push_back(edge);
            }
            feature_of_.push_back(feature);
            edge_starts_.push_back(edges_.size());
        }
    }
}

uint32_t Features::first_of_length(unsigned length) const {
    const auto shorter = [&](const paths::QueryFeature& feature) { return feature.length < length; };
    return std::partition_point(paths_.begin(), paths_.end(), shorter) - paths_.begin();
}

}  // namespace gm::sigma
