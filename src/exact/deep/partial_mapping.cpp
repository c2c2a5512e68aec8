#include "exact/deep/partial_mapping.hpp"

#include <utility>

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
    partners_.assign(nodes, kNoNode);
    holders_.assign(problem_.target().node_count(), kNoNode);
    asked_by_.assign(nodes, kNoNode);
}

bool PartialMapping::start(std::span<const Node> nodes) {
    free_.assign(nodes.begin(), nodes.end());
    evicted_ = free_;
    for (uint32_t place = 0; place < free_.size(); ++place) places_[free_[place]] = place;
    return reserve_for_all();
}

bool PartialMapping::assign(Node node, Node image) {
    if (partners_[node] != image) {
        if (partners_[node] != kNoNode) holders_[partners_[node]] = kNoNode;
        if (holders_[image] != kNoNode) evict(holders_[image]);
        partners_[node] = image;
        holders_[image] = node;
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
        nogood_bits_.reset(holders_.size(), query_.node_count());
    nogood_bits_.set(image, node);
    nogoods_.emplace_back(node, image);
    ++nogood_counts_[node];
    const uint32_t latest = domains_[node].change;
    if (latest == kUnchanged || changes_[latest].level != depth_) record(node, depth_, true);
    if (partners_[node] == image) evict(node);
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
    if (partners_[node] != kNoNode && !std::ranges::binary_search(kept, partners_[node])) evict(node);
    return true;
}

// Shrinks a neighbour's domain to the nodes that are joined to `image` as it is to the node just assigned.
bool PartialMapping::keep_joined(const Node& neighbour, Node image) {
    constexpr size_t kStepsPerSearch = 6;
    const Graph& target = problem_.target();
    const std::span<const Node> old = domain(neighbour);
    const bool whole = old.size() == space_.size(neighbour);
    if (old.size() * kStepsPerSearch < target.degree(image) && !whole) {
        problem_.spend(old.size() * 2);
        return shrink(neighbour, old.size(), [&](Node* out) {
            return std::copy_if(old.begin(), old.end(), out, [&](Node other) {
                const Bundle link = target.link_between(image, other);
                return link != kNoEdges &&
                       (!problem_.links_matter() || problem_.bundle_fits(query_.link(neighbour), link));
            });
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
            out += stays && problem_.link_fits(neighbour, other) ? 1 : 0;
        }
        return out;
    });
}

// For an induced match. Whole domains are too large to sift at each step, so earlier partners are checked
// too.
bool PartialMapping::keep_apart(Node node, Node image) {
    const Graph& target = problem_.target();
    problem_.spend(target.degree(image));
    for (const Node other : target.neighbours(image)) {
        if (!taken(other) || query_.adjacent(node, holders_[other])) continue;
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

void PartialMapping::evict(Node node) {
    holders_[std::exchange(partners_[node], kNoNode)] = kNoNode;
    evicted_.push_back(node);
}

bool PartialMapping::reserve_for_all() {
    for (; !evicted_.empty(); evicted_.pop_back()) {
        const Node node = evicted_.back();
        if (partners_[node] != kNoNode) continue;
        const bool reserved = reserve_for(node);
        for (const Node asked : asked_) asked_by_[asked] = kNoNode;
        if (reserved) continue;

        // Those that were asked have fewer target nodes left among them than they are.
        for (const Node asked : asked_) {
            problem_.spend(domains_[asked].size);
            ++failures_[asked];
            blame_domain(asked);
            for (const Node image : domain(asked)) {
                if (taken(image)) blame_taker(image);
            }
        }
        return false;
    }
    return true;
}

// A breadth-first search for an augmenting path.
bool PartialMapping::reserve_for(Node node) {
    asked_.assign(1, node);
    asked_by_[node] = node;
    for (size_t next = 0; next < asked_.size(); ++next) {
        Node mover = asked_[next];
        for (Node image : domain(mover)) {
            problem_.spend(1);
            if (is_nogood(mover, image)) continue;
            const Node holder = holders_[image];
            if (holder == kNoNode) {
                for (; image != kNoNode; mover = asked_by_[mover]) {
                    holders_[image] = mover;
                    std::swap(image, partners_[mover]);
                }
                return true;
            }
            if (!is_free(holder) || asked_by_[holder] != kNoNode) continue;
            asked_by_[holder] = mover;
            asked_.push_back(holder);
        }
    }
    return false;
}

}  // namespace gm::exact
