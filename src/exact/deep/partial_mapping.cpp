#include "exact/deep/partial_mapping.hpp"

#include <utility>

#include "algorithms/neighbour_scan.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

PartialMapping::PartialMapping(Problem& problem, const QueryShape& shape, const CandidateSpace& space)
    : problem_(problem),
      query_(shape.graph()),
      space_(space),
      places_(query_.node_count()),
      free_neighbours_(query_.node_count()),
      domains_(query_.node_count()) {}

void PartialMapping::load() {
    const uint32_t nodes = query_.node_count();
    size_t pairs = 0;
    for (Node node = 0; node < nodes; ++node) {
        domains_[node] = {pairs, 0, kUnchanged};
        pairs += space_.size(node);
        free_neighbours_[node] = query_.degree(node);
    }
    pool_.clear();
    pool_.reserve(pairs + pairs / 4);
    for (Node node = 0; node < nodes; ++node) {
        problem_.spend(space_.size(node));
        pool_.resize(pool_.size() + space_.size(node));
    }
    for (const Node image : space_.images()) {
        poll_cancel();
        space_.for_each_node(image,
                             [&](Node node) { pool_[domains_[node].first + domains_[node].size++] = image; });
    }

    depth_ = 0;
    levels_.assign(nodes, kFree);
    failures_.assign(nodes, 1);
    changes_.clear();
    conflicts_.reset(nodes + 1, nodes + 1);
    nogood_bits_are_ready_ = false;
    nogoods_.clear();
    nogood_counts_.assign(nodes, 0);
    matching_.reset(nodes, problem_.target().node_count());
}

bool PartialMapping::start(std::span<const Node> nodes) {
    free_.assign(nodes.begin(), nodes.end());
    evicted_ = free_;
    for (uint32_t place = 0; place < free_.size(); ++place) places_[free_[place]] = place;
    return reserve_for_all();
}

bool PartialMapping::assign(Node node, Node image) {
    if (mapping()[node] != image) {
        if (mapping()[node] != kNoNode) matching_.unmatch(node);
        if (holder(image) != kNoNode) evict(holder(image));
        matching_.match(node, image);
    }
    levels_[node] = depth_++;
    conflicts_.clear_row(depth_);
    places_[free_.back()] = places_[node];
    free_[places_[node]] = free_.back();
    free_.pop_back();
    for (const Node other : query_.neighbours(node)) --free_neighbours_[other];

    for (const Node& other : query_.neighbours(node)) {
        if (!is_free(other) || keep_joined(other, image)) continue;
        ++failures_[node];
        return false;
    }
    return (!problem_.induced() || keep_apart(node, image)) && reserve_for_all();
}

// The node keeps its partner as its reservation.
void PartialMapping::unassign(Node node) {
    --depth_;
    levels_[node] = kFree;
    places_[node] = free_.size();
    free_.push_back(node);
    for (const Node other : query_.neighbours(node)) ++free_neighbours_[other];
}

void PartialMapping::add_nogood(Node node, Node image) {
    if (is_nogood(node, image)) return;
    if (!std::exchange(nogood_bits_are_ready_, true))
        nogood_bits_.reset(problem_.target().node_count(), query_.node_count());
    nogood_bits_.set(image, node);
    nogoods_.emplace_back(node, image);
    ++nogood_counts_[node];
    const uint32_t latest = domains_[node].change;
    if (latest == kUnchanged || changes_[latest].level != depth_) record(node, depth_, true);
    if (mapping()[node] == image) evict(node);
}

// Domains only grow here, so the reservations stay valid.
void PartialMapping::undo(Mark mark) {
    for (; changes_.size() > mark.changes; changes_.pop_back()) {
        domains_[changes_.back().node] = changes_.back().before;
    }
    pool_.resize(mark.pool);
    for (; nogoods_.size() > mark.nogoods; nogoods_.pop_back()) {
        const auto [node, image] = nogoods_.back();
        nogood_bits_.clear(image, node);
        --nogood_counts_[node];
    }
}

void PartialMapping::blame_domain(Node node) {
    for (uint32_t at = domains_[node].change; at != kUnchanged; at = changes_[at].before.change) {
        if (changes_[at].is_nogood) {
            conflicts_.merge(depth_, changes_[at].level);
        } else {
            conflicts_.set(depth_, changes_[at].level);
        }
    }
}

void PartialMapping::record(Node node, uint32_t level, bool is_nogood) {
    changes_.push_back({node, level, is_nogood, domains_[node]});
    domains_[node].change = changes_.size() - 1;
}

// `select` writes the part of the domain that stays, which is at most `most` nodes, and returns its end.
// False if nothing stays.
template <class Select>
bool PartialMapping::shrink(Node node, size_t most, Select select) {
    if (kept_.size() <= most) kept_.resize(most + 1);
    const std::span<const Node> kept(kept_.data(), select(kept_.data()));
    if (kept.size() == domains_[node].size) return true;
    record(node, depth_ - 1, false);
    if (kept.empty()) {
        ++failures_[node];
        blame_domain(node);
        return false;
    }
    domains_[node].first = pool_.size();
    domains_[node].size = kept.size();
    pool_.insert(pool_.end(), kept.begin(), kept.end());
    if (mapping()[node] != kNoNode && !std::ranges::binary_search(kept, mapping()[node])) evict(node);
    return true;
}

// Shrinks a neighbour's domain to the nodes that are joined to `image` as it is to the node just assigned.
bool PartialMapping::keep_joined(const Node& neighbour, Node image) {
    const Graph& target = problem_.target();
    const std::span<const Node> old = domain(neighbour);
    const bool whole = old.size() == space_.size(neighbour);
    if (old.size() * kStepsPerLookUp < target.degree(image) && !whole) {
        problem_.spend(old.size() * 2);
        return shrink(neighbour, old.size(), [&](Node* out) {
            return std::copy_if(old.begin(), old.end(), out,
                                [&](Node other) { return problem_.joins(neighbour, image, other); });
        });
    }

    const std::span<const Node> joined = neighbours_near(target, image, space_.range(neighbour));
    problem_.spend(joined.size() / 2 + 2);
    return shrink(neighbour, joined.size(), [&](Node* out) {
        auto at = old.begin();
        for (const Node& other : joined) {
            while (!whole && at != old.end() && *at < other) ++at;
            const bool stays = whole ? space_.allows(neighbour, other) : at != old.end() && *at == other;
            *out = other;
            out += stays && problem_.link_fits(neighbour, image, other) ? 1 : 0;
        }
        return out;
    });
}

// For an induced match: takes the image's neighbours out of the domains of nodes that are not adjacent to
// `node`. Untouched domains are too large for that and are skipped, so the image is first checked against
// earlier ones.
bool PartialMapping::keep_apart(Node node, Node image) {
    const Graph& target = problem_.target();
    problem_.spend(target.degree(image));
    for (const Node other : target.neighbours(image)) {
        if (!taken(other) || query_.adjacent(node, holder(other))) continue;
        ++failures_[node];
        blame_taker(other);
        blame_taker(image);
        return false;
    }
    return std::ranges::all_of(free_, [&](Node other) {
        const std::span<const Node> old = domain(other);
        const bool large = old.size() == space_.size(other) && old.size() > target.degree(image);
        if (large || query_.adjacent(node, other)) return true;
        problem_.spend(old.size());
        return shrink(other, old.size(), [&](Node* out) {
            return std::copy_if(old.begin(), old.end(), out,
                                [&](Node each) { return !target.adjacent(image, each); });
        });
    });
}

// Takes away the node's reservation, for reserve_for_all() to replace.
void PartialMapping::evict(Node node) {
    matching_.unmatch(node);
    evicted_.push_back(node);
}

bool PartialMapping::reserve_for_all() {
    for (; !evicted_.empty(); evicted_.pop_back()) {
        const Node node = evicted_.back();
        if (mapping()[node] != kNoNode || reserve_for(node)) continue;

        // These nodes have fewer target nodes left among them than they are.
        for (const Node member : matching_.reached()) {
            problem_.spend(domains_[member].size);
            ++failures_[member];
            blame_domain(member);
            for (const Node image : domain(member)) {
                if (taken(image)) blame_taker(image);
            }
        }
        return false;
    }
    return true;
}

bool PartialMapping::reserve_for(Node node) {
    return matching_.augment(node, [&](Node mover, auto offer) {
        for (const Node image : domain(mover)) {
            problem_.spend(1);
            if (!is_nogood(mover, image) && !taken(image) && offer(image)) return;
        }
    });
}

}  // namespace gm::exact
