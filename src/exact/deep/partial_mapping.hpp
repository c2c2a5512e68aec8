// The deep search's state: a partial mapping, the domains that it leaves, and the reasons for each change, so
// that a failure can name its conflict set. deep_search.hpp defines the terms.
//
// No two nodes may have the same image. To propagate that, each free node has a *reservation* on a node of
// its domain that no other holds: a bipartite matching, repaired after each change. If three free nodes are
// left with the domain {x, y}, the repair fails at once, however many other nodes are still free. The
// conflict set is then the levels that narrowed those three domains or took nodes from them.
//
// If only two are left with {x, y}, they are a *Hall set*: they need all that they have. On request, x and y
// are then taken out of every other domain.
#pragma once

#include <vector>

#include "algorithms/bipartite_matching.hpp"
#include "exact/deep/domain.hpp"
#include "exact/filter/candidate_space.hpp"

namespace gm::exact {

static_assert(BipartiteMatching::kUnmatched == kNoNode);

class PartialMapping {
public:
    // A state to go back to.
    struct Mark {
        size_t changes, pool, nogoods;
    };

    PartialMapping(Problem& problem, const QueryShape& shape, const CandidateSpace& space,
                   const Relations& relations);

    // Starts on a newly built candidate space.
    void load();
    void forget_failures() { failures_.assign(query_.node_count(), 1); }
    // Makes these nodes, which are whole components, the free ones. False if they cannot all have a partner.
    bool start(std::span<const Node> nodes, bool with_hall_sets);

    uint32_t depth() const { return depth_; }
    std::span<const Node> free_nodes() const { return free_; }
    bool is_free(Node node) const { return levels_[node] == kFree; }
    uint32_t free_neighbours(Node node) const { return free_neighbours_[node]; }
    // The assigned partners, and for free nodes their reservations.
    const Mapping& mapping() const { return matching_.columns(); }
    // How often the node has been part of a failure, counted from 1.
    uint32_t failures(Node node) const { return failures_[node]; }

    // It may hold target nodes that are taken or nogoods, and lasts until the next assign().
    Domain domain(Node node) const {
        const Slice& slice = domains_[node];
        return {{pool_.data() + slice.first, slice.blocks}, slice.size};
    }
    bool taken(Node image) const { return holder(image) != kNoNode && !is_free(holder(image)); }
    bool is_nogood(Node node, Node image) const {
        return nogood_counts_[node] != 0 && nogood_bits_[image].contains(node);
    }
    bool same_nogoods(Node a, Node b) const { return nogoods_.empty() || nogood_bits_[a] == nogood_bits_[b]; }

    // Goes one level deeper, even if it fails. The new level's conflict is then the reason.
    bool assign(Node node, Node image);
    void unassign(Node node);
    // Forbids a pair, for the reasons in the present level's conflict.
    void add_nogood(Node node, Node image);
    Mark mark() const { return {changes_.size(), pool_used_, nogoods_.size()}; }
    void undo(Mark mark);

    // A row for each level: its conflict set, as a bit for each level.
    BitMatrix& conflicts() { return conflicts_; }
    // Each adds to the present level's conflict: what shrank a domain, and who took a target node.
    void blame_domain(Node node);
    void blame_taker(Node image) { conflicts_[depth_].add(levels_[holder(image)]); }

private:
    static constexpr uint32_t kFree = UINT32_MAX;
    static constexpr uint32_t kUnchanged = UINT32_MAX;

    struct Slice {
        size_t first;  // in pool_
        uint32_t blocks;
        uint32_t size;
        uint32_t change;  // the latest, in changes_
    };
    // What a change is blamed on: its level, that level's conflict set, or all levels up to it.
    enum class Cause : uint8_t { Level, Nogood, HallSet };
    struct Change {
        Node node;
        uint32_t level;
        Cause cause;
        Slice before;
    };

    Node holder(Node image) const { return matching_.row_of(image); }
    bool passes_joint_tests(Node node);
    bool keep_joined(const Node& neighbour, Node image);
    bool keep_listed(Node node, std::span<const Node> list);
    bool keep_apart(Node node, Node image);
    bool keep_in_row(Node node, ConstBitRow row, bool inverted = false);
    template <class Select>
    bool shrink(Node node, size_t most, Select select);
    void record(Node node, uint32_t level, Cause cause);
    void remove_hall_set();
    void release(Node node);
    void evict(Node node);
    bool reserve_for_all();
    bool reserve_for(Node node);

    Problem& problem_;
    const Graph& query_;
    const CandidateSpace& space_;
    const Relations& relations_;

    uint32_t depth_ = 0;
    std::vector<Node> free_;
    std::vector<uint32_t> places_;  // in free_
    std::vector<uint32_t> levels_;
    std::vector<uint32_t> free_neighbours_;
    std::vector<uint32_t> failures_;

    std::vector<Slice> domains_;
    std::vector<Block> pool_;
    size_t pool_used_ = 0;
    std::vector<Change> changes_;
    BitMatrix conflicts_;

    BitMatrix nogood_bits_;  // cleared for a target only when it has its first nogood
    bool nogood_bits_are_ready_ = false;
    std::vector<std::pair<Node, Node>> nogoods_;
    std::vector<uint32_t> nogood_counts_;

    // Rows are query nodes and columns target nodes. An assigned node's column is its partner.
    BipartiteMatching matching_;
    DynamicBitSet unheld_;       // the target nodes that are neither taken nor reserved
    std::vector<Node> evicted_;  // at least the free nodes that lack a reservation

    bool with_hall_sets_ = false;
    DynamicBitSet obtainable_;  // the target nodes that are neither taken nor a Hall set's
    std::vector<Node> hall_set_;
};

}  // namespace gm::exact
