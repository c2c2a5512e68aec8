#include "exact/deep/partial_mapping.hpp"

#include <utility>

#include "algorithms/neighbour_scan.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

PartialMapping::PartialMapping(Problem& problem, const QueryShape& shape, const CandidateSpace& space,
                               const Relations& relations)
    : problem_(problem),
      query_(shape.graph()),
      space_(space),
      relations_(relations),
      places_(query_.node_count()),
      free_neighbours_(query_.node_count()),
      domains_(query_.node_count()) {}

void PartialMapping::load() {
    const uint32_t nodes = query_.node_count();
    const size_t words = words_for_bits(problem_.target().node_count());
    pool_used_ = 0;
    for (Node node = 0; node < nodes; ++node) {
        problem_.spend(space_.size(node));
        domains_[node] = {pool_used_, 0, space_.size(node), kUnchanged};
        pool_used_ += std::min<size_t>(space_.size(node), words);
        if (pool_.size() < pool_used_) pool_.resize(pool_used_);
        free_neighbours_[node] = query_.degree(node);
    }
    for (const Node image : space_.images()) {
        poll_cancel();
        space_.for_each_node(image, [&](Node node) {
            Slice& slice = domains_[node];
            Block* const first = &pool_[slice.first];
            if (slice.blocks == 0 || first[slice.blocks - 1].word != image / 64)
                first[slice.blocks++] = {0, image / 64};
            first[slice.blocks - 1].bits |= bit_in_word(image);
        });
    }

    depth_ = 0;
    levels_.assign(nodes, kFree);
    changes_.clear();
    conflicts_.reset(nodes + 1, nodes + 1);
    nogood_bits_are_ready_ = false;
    nogoods_.clear();
    nogood_counts_.assign(nodes, 0);
    matching_.reset(nodes, problem_.target().node_count());
    unheld_.reset(problem_.target().node_count());
    unheld_.add_below(problem_.target().node_count());
}

bool PartialMapping::start(std::span<const Node> nodes, bool with_hall_sets) {
    with_hall_sets_ = with_hall_sets;
    free_.assign(nodes.begin(), nodes.end());
    evicted_ = free_;
    for (uint32_t place = 0; place < free_.size(); ++place) places_[free_[place]] = place;
    return reserve_for_all();
}

bool PartialMapping::assign(Node node, Node image) {
    if (mapping()[node] != image) {
        if (mapping()[node] != kNoNode) release(node);
        if (holder(image) != kNoNode) evict(holder(image));
        matching_.match(node, image);
        unheld_.remove(image);
    }
    levels_[node] = depth_++;
    conflicts_[depth_].clear();
    places_[free_.back()] = places_[node];
    free_[places_[node]] = free_.back();
    free_.pop_back();
    for (const Node other : query_.neighbours(node)) --free_neighbours_[other];

    if (!passes_joint_tests(node)) return false;
    for (const Node& other : query_.neighbours(node)) {
        if (!is_free(other) || keep_joined(other, image)) continue;
        ++failures_[node];
        return false;
    }
    for (const auto [other, rows] : relations_.related(node)) {
        if (!is_free(other) || keep_in_row(other, (*rows)[image])) continue;
        ++failures_[node];
        return false;
    }
    if ((problem_.keeps_apart() && !keep_apart(node, image)) || !reserve_for_all()) return false;
    if (with_hall_sets_) remove_hall_set();
    return true;
}

bool PartialMapping::passes_joint_tests(Node node) {
    Compatibility& compatibility = problem_.compatibility();
    for (const uint32_t test : problem_.joint_tests_of(node)) {
        const auto& [scope, is_path] = compatibility.joint_tests()[test];
        problem_.spend(scope.size());
        const auto free = std::ranges::find_if(scope, [&](Node each) { return is_free(each); });
        if (free != scope.end()) {
            if (!is_path || keep_listed(*free, compatibility.other_ends(test, node, mapping()[node])))
                continue;
            ++failures_[node];
            return false;
        }
        const Verdict verdict = compatibility.test(test, {mapping().data(), levels_.data(), depth_});
        if (verdict == Verdict::Passes) continue;
        if (verdict == Verdict::FailsWithOthers) conflicts_[depth_].add_below(depth_);
        for (const Node each : scope) {
            ++failures_[each];
            conflicts_[depth_].add(levels_[each]);
        }
        return false;
    }
    return true;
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
    nogood_bits_[image].add(node);
    nogoods_.emplace_back(node, image);
    ++nogood_counts_[node];
    const uint32_t latest = domains_[node].change;
    if (latest == kUnchanged || changes_[latest].level != depth_) record(node, depth_, Cause::Nogood);
    if (mapping()[node] == image) evict(node);
}

// Domains only grow here, so the reservations stay valid.
void PartialMapping::undo(Mark mark) {
    for (; changes_.size() > mark.changes; changes_.pop_back()) {
        domains_[changes_.back().node] = changes_.back().before;
    }
    pool_used_ = mark.pool;
    for (; nogoods_.size() > mark.nogoods; nogoods_.pop_back()) {
        const auto [node, image] = nogoods_.back();
        nogood_bits_[image].remove(node);
        --nogood_counts_[node];
    }
}

void PartialMapping::blame_domain(Node node) {
    for (uint32_t at = domains_[node].change; at != kUnchanged; at = changes_[at].before.change) {
        const uint32_t level = changes_[at].level;
        switch (changes_[at].cause) {
            case Cause::Level:
                conflicts_[depth_].add(level);
                break;
            case Cause::Nogood:
                conflicts_[depth_] |= conflicts_[level];
                break;
            case Cause::HallSet:
                conflicts_[depth_].add_below(level + 1);
                break;
        }
    }
}

void PartialMapping::record(Node node, uint32_t level, Cause cause) {
    changes_.push_back({node, level, cause, domains_[node]});
    domains_[node].change = changes_.size() - 1;
}

// `select` is given the domain, and writes the part that stays, which is at most `most` blocks. False if
// nothing stays.
template <class Select>
bool PartialMapping::shrink(Node node, size_t most, Select select) {
    if (pool_.size() <= pool_used_ + most) pool_.resize(pool_used_ + most + 1);
    BlockWriter writer(&pool_[pool_used_]);
    select(domain(node), writer);
    const Domain kept = writer.written();
    Slice& slice = domains_[node];
    if (kept.size() == slice.size) return true;
    record(node, depth_ - 1, Cause::Level);
    if (kept.size() == 0) {
        ++failures_[node];
        blame_domain(node);
        return false;
    }
    slice.first = pool_used_;
    slice.blocks = kept.blocks().size();
    slice.size = kept.size();
    pool_used_ += slice.blocks;
    if (mapping()[node] != kNoNode && !kept.contains(mapping()[node])) evict(node);
    return true;
}

// Shrinks a domain to the nodes in a row, or if `inverted` to the others.
bool PartialMapping::keep_in_row(Node node, ConstBitRow row, bool inverted) {
    const uint64_t flip = inverted ? UINT64_MAX : 0;
    problem_.spend(domains_[node].blocks / 2 + 2);
    return shrink(node, domains_[node].blocks, [&](Domain old, BlockWriter& kept) {
        for (const Block& block : old.blocks())
            kept.add_word(block.word, block.bits & (row.words()[block.word] ^ flip));
    });
}

// Shrinks a domain to the nodes in an ascending list.
bool PartialMapping::keep_listed(Node node, std::span<const Node> list) {
    problem_.spend(list.size() + 2);
    return shrink(node, domains_[node].blocks, [&](Domain old, BlockWriter& kept) {
        for (const Node image : list) {
            if (old.contains(image)) kept.add(image);
        }
    });
}

// Shrinks a neighbour's domain to the nodes that are joined to `image` as it is to the node just assigned.
bool PartialMapping::keep_joined(const Node& neighbour, Node image) {
    const Graph& target = problem_.target();
    const Slice& slice = domains_[neighbour];
    if (relations_.has_adjacency() && slice.blocks <= 2 * target.degree(image))
        return keep_in_row(neighbour, relations_.joined(query_.link(neighbour), image));

    const bool whole = slice.size == space_.size(neighbour);
    if (slice.size * kStepsPerLookUp < target.degree(image) && !whole) {
        problem_.spend(uint64_t{slice.size} * 2);
        return shrink(neighbour, slice.blocks, [&](Domain old, BlockWriter& kept) {
            old.for_each([&](Node other) {
                if (problem_.joins(neighbour, image, other)) kept.add(other);
            });
        });
    }

    const std::span<const Node> joined = neighbours_near(target, image, space_.range(neighbour));
    problem_.spend(joined.size() / 2 + 2);
    return shrink(neighbour, joined.size(), [&](Domain old, BlockWriter& kept) {
        const Block* at = old.blocks().data();
        const Block* const last = &old.blocks().back();
        for (const Node& other : joined) {
            while (!whole && at != last && at->word < other / 64) ++at;
            const bool stays = whole ? space_.allows(neighbour, other)
                                     : at->word == other / 64 && (at->bits & bit_in_word(other)) != 0;
            if (stays && problem_.link_fits(neighbour, image, other)) kept.add(other);
        }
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
        const Slice& slice = domains_[other];
        const uint32_t work = relations_.has_adjacency() ? slice.blocks : slice.size;
        const bool large = slice.size == space_.size(other) && work > target.degree(image);
        if (large || query_.adjacent(node, other)) return true;
        if (relations_.has_adjacency()) return keep_in_row(other, relations_.neighbours(image), true);
        problem_.spend(slice.size);
        return shrink(other, slice.blocks, [&](Domain old, BlockWriter& kept) {
            old.for_each([&](Node each) {
                if (!target.adjacent(image, each)) kept.add(each);
            });
        });
    });
}

// A node can give up its reservation if its domain holds a target node that nobody has, or that another can
// give up. Those that cannot are the largest Hall set. The others lose its reservations, and what is taken.
void PartialMapping::remove_hall_set() {
    obtainable_ = unheld_;
    const auto can_move = [&](Node node) {
        const bool can = std::ranges::any_of(domain(node).blocks(), [&](const Block& block) {
            return (block.bits & obtainable_.words()[block.word]) != 0;
        });
        if (can) obtainable_.add(mapping()[node]);
        return can;
    };
    hall_set_ = free_;
    do {
        problem_.spend(hall_set_.size());
    } while (std::erase_if(hall_set_, can_move) > 0);

    const size_t first_change = changes_.size();
    for (const Node node : free_) {
        const auto loses = [&](const Block& block) {
            return (block.bits & ~obtainable_.words()[block.word]) != 0;
        };
        if (obtainable_.contains(mapping()[node]) && std::ranges::any_of(domain(node).blocks(), loses))
            keep_in_row(node, obtainable_);
    }
    for (size_t at = first_change; at < changes_.size() && !hall_set_.empty(); ++at)
        changes_[at].cause = Cause::HallSet;
}

void PartialMapping::release(Node node) {
    unheld_.add(mapping()[node]);
    matching_.unmatch(node);
}

// Takes away the node's reservation, for reserve_for_all() to replace.
void PartialMapping::evict(Node node) {
    release(node);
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
            domain(member).for_each([&](Node image) {
                if (taken(image)) blame_taker(image);
            });
        }
        return false;
    }
    return true;
}

bool PartialMapping::reserve_for(Node node) {
    return matching_.augment(node, [&](Node mover, auto offer) {
        // A target node that nobody holds ends the path, so those are looked for first, a word at a time.
        const Domain options = domain(mover);
        const auto take = [&](Node image) {
            if (is_nogood(mover, image)) return false;
            unheld_.remove(image);
            offer(image);
            return true;
        };
        for (const Block& block : options.blocks()) {
            problem_.spend(1);
            if (any_in_word(block.word, block.bits & unheld_.words()[block.word], take)) return;
        }
        problem_.spend(options.size());
        options.for_each([&](Node image) {
            if (!is_nogood(mover, image) && !taken(image)) offer(image);
        });
    });
}

}  // namespace gm::exact
