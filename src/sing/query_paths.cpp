#include "sing/query_paths.hpp"

#include <algorithm>

#include "base/string_table.hpp"

namespace gm::sing {
namespace {

// Each variant costs a look-up in every segment. Short paths are few, and may have more.
size_t most_variants(unsigned length) {
    return length <= 1 ? 1024 : 32;
}

// Empty if there are too many.
std::vector<PathVariant> variants_of(const Query& query, std::span<const Node> path) {
    std::vector<PathHash> hashes(1);
    std::vector<PathHash> longer;
    for (const Node node : path) {
        const auto texts = query.accepted_texts(query.graph().label(node));
        if (hashes.size() * texts.size() > most_variants(path.size() - 1)) return {};
        longer.clear();
        for (const std::string_view text : texts) {
            for (const PathHash& hash : hashes) longer.push_back(hash.then(hash_text(text)));
        }
        std::swap(hashes, longer);
    }

    std::sort(hashes.begin(), hashes.end(), [](const auto& a, const auto& b) { return a.key() < b.key(); });
    std::vector<PathVariant> variants;
    for (const PathHash& hash : hashes) {
        if (variants.empty() || variants.back().key != hash.key()) variants.push_back({hash.key(), {}});
        variants.back().sides[0] |= 1U << hash.first_side();
        variants.back().sides[1] |= 1U << hash.last_side();
    }
    return variants;
}

}  // namespace

PathCount QueryFeature::count_in(const PathProfile& profile) const {
    if (profile.length() < length) return kManyPaths;
    uint64_t paths = 0;
    for (const PathVariant& variant : variants) {
        if (const PathTally* tally = profile.find(variant.key)) paths += tally->count;
    }
    return path_count(paths);
}

std::vector<QueryFeature> query_features(const Query& query, unsigned max_length, double most_paths) {
    const Graph& graph = query.graph();
    std::vector<QueryFeature> features;
    StringTable sequences;
    PathWalker walker;
    const unsigned length = walker.affordable_length(graph, max_length, most_paths);
    walker.walk(graph, length, [&](std::span<const Node> found, PathHash hash) {
        std::array<Node, kMostPathLength + 1> nodes{};
        std::array<Label, kMostPathLength + 1> labels{};
        const std::span<const Node> path(nodes.data(), found.size());
        for (size_t i = 0; i < found.size(); ++i) {
            nodes[i] = found[hash.first_side() == 0 ? i : found.size() - 1 - i];
            labels[i] = graph.label(nodes[i]);
        }
        const uint32_t number =
            sequences.intern({reinterpret_cast<const char*>(labels.data()), path.size() * sizeof(Label)});
        if (number == features.size()) {
            features.push_back({static_cast<unsigned>(path.size() - 1), variants_of(query, path), {}});
        }
        features[number].nodes.insert(features[number].nodes.end(), path.begin(), path.end());
        return true;
    });

    std::erase_if(features, [](const QueryFeature& feature) { return feature.variants.empty(); });
    std::stable_sort(features.begin(), features.end(), [](const QueryFeature& a, const QueryFeature& b) {
        poll_cancel();
        return a.length < b.length;
    });
    return features;
}

}  // namespace gm::sing
