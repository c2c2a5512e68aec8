#include "exact/filter/relations.hpp"

namespace gm::exact {

void Relations::clear() {
    has_adjacency_ = false;
    built_ = 0;
}

uint64_t Relations::adjacency_cost() const {
    const Graph& target = problem_.target();
    const uint64_t matrices = problem_.links_matter() ? problem_.query().bundle_count() : 1;
    const uint64_t words = words_for_bits(target.node_count()) * target.node_count();
    if (saturating_multiply(words, matrices) > most_optional_words()) return kUnlimited;
    return matrices * (words / 4 + target.pair_count());
}

uint64_t Relations::common_neighbours_cost() const {
    const Graph& target = problem_.target();
    if (words_for_bits(target.node_count()) * target.node_count() > most_optional_words() / relations_.size())
        return kUnlimited;
    const uint64_t elements = uint64_t{target.pair_count()} + target.node_count();
    return saturating_add(adjacency_cost(),
                          elements * words_for_bits(target.node_count()) * kMostCommonNeighbours);
}

void Relations::fill_adjacency(const Graph& graph, BitMatrix& rows) {
    rows.reset(graph.node_count(), graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        problem_.spend(graph.degree(node) / 2 + rows.width() / 4);
        for (const Node other : graph.neighbours(node)) rows[node].add(other);
    }
}

void Relations::build_adjacency() {
    const Graph& query = problem_.query();
    const Graph& target = problem_.target();
    fill_adjacency(target, relations_[0].target);
    has_adjacency_ = true;
    if (!problem_.links_matter()) return;

    by_bundle_.resize(query.bundle_count());
    std::vector<bool> done(query.bundle_count());
    for (Node node = 0; node < query.node_count(); ++node) {
        for (const Node& neighbour : query.neighbours(node)) {
            const Bundle bundle = query.link(neighbour);
            if (done[bundle]) continue;
            done[bundle] = true;
            by_bundle_[bundle].reset(target.node_count(), target.node_count());
            for (Node image = 0; image < target.node_count(); ++image) {
                problem_.spend(target.degree(image));
                for (const Node& other : target.neighbours(image)) {
                    if (problem_.link_fits(neighbour, image, other)) by_bundle_[bundle][image].add(other);
                }
            }
        }
    }
}

// The rows of a node are a counter in unary for every other node at once. Each neighbour's row adds one.
void Relations::fill_common_neighbours(const Graph& graph, BitMatrix Pair::*side) {
    const BitMatrix& adjacency = relations_[0].*side;
    const size_t width = adjacency.width();
    for (size_t count = 1; count <= kMostCommonNeighbours; ++count)
        (relations_[count].*side).reset(graph.node_count(), graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        for (const Node middle : graph.neighbours(node)) {
            problem_.spend(width * kMostCommonNeighbours / 2);
            const std::span<const uint64_t> added = adjacency[middle].words();
            for (size_t count = kMostCommonNeighbours; count > 1; --count) {
                const std::span<uint64_t> more = (relations_[count].*side)[node].words();
                const std::span<const uint64_t> fewer = (relations_[count - 1].*side)[node].words();
                for (size_t word = 0; word < width; ++word) more[word] |= fewer[word] & added[word];
            }
            (relations_[1].*side)[node] |= adjacency[middle];
        }
        for (size_t count = 1; count <= kMostCommonNeighbours; ++count)
            (relations_[count].*side)[node].remove(node);
    }
}

void Relations::build_common_neighbours() {
    if (!has_adjacency_) build_adjacency();
    fill_adjacency(problem_.query(), relations_[0].query);
    fill_common_neighbours(problem_.query(), &Pair::query);
    fill_common_neighbours(problem_.target(), &Pair::target);
    list_related();
    built_ = relations_.size();
}

void Relations::list_related() {
    const uint64_t nodes = problem_.target().node_count();
    related_.assign(problem_.query().node_count(), {});
    for (size_t count = kMostCommonNeighbours; count > 0; --count) {
        const Pair& relation = relations_[count];
        uint64_t pairs = 0;
        for (Node image = 0; image < nodes; ++image) pairs += relation.target[image].count();
        // The weaker relations are fuller still.
        if (static_cast<double>(pairs) > kFullestRelation * static_cast<double>(nodes * (nodes - 1))) return;
        for (Node node = 0; node < related_.size(); ++node) {
            problem_.spend(relation.query.width());
            relation.query[node].for_each([&](Node other) {
                if (count == kMostCommonNeighbours || !relations_[count + 1].query[node].contains(other))
                    related_[node].push_back({other, &relation.target});
            });
        }
    }
}

}  // namespace gm::exact
