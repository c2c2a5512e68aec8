#include "paths/query_paths.hpp"

#include <algorithm>
#include <functional>

#include "base/string_table.hpp"
#include "paths/edge_contexts.hpp"

namespace gm::paths {
namespace {

size_t most_variants(unsigned length) {
    return length <= 1 ? kMostShortVariants : kMostLongVariants;
}

std::vector<PathVariant> distinct_variants(std::vector<PathHash> hashes) {
    std::sort(hashes.begin(), hashes.end(), [](const auto& a, const auto& b) { return a.key() < b.key(); });
    std::vector<PathVariant> variants;
    for (const PathHash& hash : hashes) {
        if (variants.empty() || variants.back().key != hash.key()) variants.push_back({hash.key(), {}});
        variants.back().sides[0] |= 1U << hash.first_side();
        variants.back().sides[1] |= 1U << hash.last_side();
    }
    return variants;
}

// Both are empty if there are too many. `edges` are the labels of a labelled path, and else none.
std::vector<PathVariant> variants_of(const Outline& query, std::span<const Node> path,
                                     std::span<const Label> edges = {}) {
    std::vector<PathHash> hashes(1);
    std::vector<PathHash> longer;
    const auto lengthen = [&](const auto& texts, auto then) {
        if (hashes.size() * texts.size() > most_variants(path.size() - 1)) hashes.clear();
        longer.clear();
        for (const PathHash& hash : hashes) {
            for (const std::string_view text : texts)
                longer.push_back(std::invoke(then, hash, hash_text(text)));
        }
        std::swap(hashes, longer);
    };
    for (size_t step = 0; step < path.size(); ++step) {
        lengthen(query.node_texts[query.graph.label(path[step])], &PathHash::then);
        if (step < edges.size()) lengthen(query.edge_texts[edges[step]], then_edge);
    }
    return distinct_variants(std::move(hashes));
}

// Each pair of texts has `ways` variants, which are hash(first, second, way).
template <class Hash>
std::vector<PathVariant> variants_of(const Outline& query, Label first, Label second, size_t ways,
                                     Hash hash) {
    if (query.node_texts[first].size() * query.node_texts[second].size() * ways > most_variants(2)) return {};
    std::vector<PathHash> hashes;
    for (const std::string_view a : query.node_texts[first]) {
        for (const std::string_view b : query.node_texts[second]) {
            for (size_t way = 0; way < ways; ++way) hashes.push_back(hash(hash_text(a), hash_text(b), way));
        }
    }
    return distinct_variants(std::move(hashes));
}

// Brings together the occurrences of each feature.
class FeatureList {
public:
    // `name` tells features apart. `variants` is called for a new one.
    template <class Variants>
    void add(std::span<const uint32_t> name, std::span<const Node> occurrence, Variants variants) {
        const uint32_t number =
            names_.intern({reinterpret_cast<const char*>(name.data()), name.size_bytes()});
        if (number == features_.size())
            features_.push_back({static_cast<unsigned>(occurrence.size() - 1), variants(), {}});
        features_[number].nodes.insert(features_[number].nodes.end(), occurrence.begin(), occurrence.end());
    }

    std::vector<QueryFeature> take() {
        std::erase_if(features_, [](const QueryFeature& feature) { return feature.variants.empty(); });
        std::stable_sort(features_.begin(), features_.end(),
                         [](const QueryFeature& a, const QueryFeature& b) {
                             poll_cancel();
                             return a.length < b.length;
                         });
        return std::move(features_);
    }

private:
    StringTable names_;
    std::vector<QueryFeature> features_;
};

}  // namespace

PathCount QueryFeature::count_in(const PathProfile& profile) const {
    if (profile.length() < length) return kManyPaths;
    uint64_t paths = 0;
    for (const PathVariant& variant : variants) {
        if (const PathTally* tally = profile.find(variant.key)) paths += tally->count;
    }
    return path_count(paths);
}

std::vector<QueryFeature> query_features(const Outline& query, unsigned max_length) {
    const Graph& graph = query.graph;
    FeatureList features;
    PathWalker walker;
    const unsigned length = walker.affordable_length(graph, max_length, kMostQueryPaths);
    walker.walk(graph, length, [&](std::span<const Node> found, PathHash hash) {
        std::array<Node, kMostPathLength + 1> nodes{};
        std::array<Label, kMostPathLength + 1> labels{};
        const std::span<const Node> path(nodes.data(), found.size());
        for (size_t i = 0; i < found.size(); ++i) {
            nodes[i] = found[hash.first_side() == 0 ? i : found.size() - 1 - i];
            labels[i] = graph.label(nodes[i]);
        }
        features.add({labels.data(), path.size()}, path, [&] { return variants_of(query, path); });
        return true;
    });
    return features.take();
}

std::vector<QueryFeature> query_stars_and_edges(const Outline& query) {
    const Graph& graph = query.graph;
    FeatureList features;
    const auto add_star = [&](Node node, Label label, uint32_t size) {
        // With groups, the partners of the neighbours need not share a label.
        if (query.node_texts[label].size() > 1) return;
        const auto hash = [&](uint64_t centre, uint64_t neighbour, size_t) {
            return star_hash(centre, neighbour, size);
        };
        features.add(std::array{graph.label(node), label, size, kNoLabel}, std::array{node, node},
                     [&] { return variants_of(query, graph.label(node), label, 1, hash); });
    };
    const auto add_edge = [&](Node first, Node last, Label label) {
        const auto variants = [&] {
            const std::vector<std::string>& texts = query.edge_texts[label];
            const auto hash = [&](uint64_t a, uint64_t b, size_t i) {
                return labelled_edge_hash(a, hash_text(texts[i]), b);
            };
            return variants_of(query, graph.label(first), graph.label(last), texts.size(), hash);
        };
        features.add(std::array{graph.label(first), graph.label(last), 1U, label}, std::array{first, last},
                     variants);
    };
    for_each_star_and_edge(graph, add_star, add_edge);
    return features.take();
}

std::vector<QueryFeature> query_edge_contexts(const Outline& query, unsigned max_length) {
    const Graph& graph = query.graph;
    FeatureList features;
    // All occurrences of a feature must run the same way, so each is turned to have the lesser name.
    std::vector<Node> path;
    std::vector<uint32_t> name;
    const auto turn = [&] {
        if (!std::lexicographical_compare(name.rbegin(), name.rend(), name.begin(), name.end())) return false;
        std::ranges::reverse(name);
        std::ranges::reverse(path);
        return true;
    };
    const auto add_path = [&](std::span<const Node> nodes, std::span<const Label> labels) {
        path.assign(nodes.begin(), nodes.end());
        name = {graph.label(path[0])};
        for (size_t step = 0; step < labels.size(); ++step)
            name.insert(name.end(), {labels[step], graph.label(path[step + 1])});
        std::vector<Label> edges(labels.begin(), labels.end());
        if (turn()) std::ranges::reverse(edges);
        features.add(name, path, [&] { return variants_of(query, path, edges); });
        return true;
    };
    const auto add_ring_edge = [&](std::span<const Node> nodes, Label label) {
        path.assign(nodes.begin(), nodes.end());
        name = {graph.label(path.front()), label, graph.label(path.back())};
        turn();
        name.push_back(path.size());  // the names of paths are of odd size
        features.add(name, path, [&] {
            const std::vector<std::string>& texts = query.edge_texts[label];
            const auto hash = [&](uint64_t a, uint64_t b, size_t i) {
                return ring_edge_hash(a, hash_text(texts[i]), b, path.size() - 1);
            };
            return variants_of(query, name[0], name[2], texts.size(), hash);
        });
        return true;
    };
    PathWalker walker;
    for_each_edge_context(graph, walker.affordable_length(graph, max_length, kMostQueryPaths), walker,
                          add_path, add_ring_edge);
    std::vector<QueryFeature> contexts = features.take();
    for (QueryFeature& context : contexts) context.variants.push_back({kNoContextsKey, {1, 1}});
    return contexts;
}

}  // namespace gm::paths
