// The test is by individualisation and refinement, as in nauty. Both graphs are refined, and must end with
// their cells in the same places. A node that is alone in its cell is *fixed*, and has its partner. While one
// is not, it is given a cell of its own, as is each node of the other graph's cell in turn, and both are
// refined again.
//
// Plain backtracking would try every order of a graph's like components, or of like branches around a hub. So
// the next node is always one beside those that were fixed last. Once all that a choice has fixed has only
// fixed neighbours, that part is matched for good: any other partner for it would leave the same rest. Ten
// triangles and a hexagon against twelve triangles thus fail at the hexagon, and no triangle is tried again.
#include "similarity/isomorphism.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "algorithms/colour_refinement.hpp"
#include "algorithms/equitable_partition.hpp"
#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm::similarity {
namespace {

// With these alike, a label has one number in both graphs.
bool same_counts_and_labels(const Graph& a, const Graph& b) {
    if (a.node_count() != b.node_count() || a.edge_count() != b.edge_count() ||
        a.directed() != b.directed() || a.label_count() != b.label_count() ||
        a.edge_label_count() != b.edge_label_count()) {
        return false;
    }
    for (Label label = 0; label < a.label_count(); ++label) {
        poll_cancel();
        if (a.label_text(label) != b.label_text(label) ||
            a.nodes_with(label).size() != b.nodes_with(label).size())
            return false;
    }
    for (Label label = 1; label < a.edge_label_count(); ++label) {
        poll_cancel();
        if (a.edge_label_text(label) != b.edge_label_text(label)) return false;
    }
    return true;
}

class IsomorphismSearch {
public:
    IsomorphismSearch(const Graph& a, const Graph& b) : a_(a), b_(b), ours_(a), theirs_(b) {}

    bool run() {
        if (!in_step()) return false;
        for (Node node = next_node(); node != kNoNode; node = next_node()) {
            choices_.push_back({node, ours_.splits().size(), frontier_.size(), {}});
            const Node first = theirs_.members(ours_.cell_of(node))[0];
            choices_.back().first = first;
            if (!pair_up(node, first) && !backtrack()) return false;
        }
        return keeps_every_edge();
    }

private:
    struct Choice {
        Node node;
        size_t splits;                             // before it
        size_t frontier;                           // likewise
        std::optional<std::vector<Node>> untried;  // listed only once the first has failed, which is rare
        Node first = kNoNode;
    };
    // A fixed node, of whose neighbours the first so many are known to be fixed too.
    struct Fixed {
        Node node;
        uint32_t neighbours;
    };

    bool in_step() const {
        return ours_.trace() == theirs_.trace() && ours_.splits().size() == theirs_.splits().size();
    }

    bool pair_up(Node ours, Node theirs) {
        const size_t before = ours_.splits().size();
        ours_.individualise(ours);
        theirs_.individualise(theirs);
        if (!in_step()) return false;
        for (const auto [from, part] : ours_.splits().subspan(before)) {
            for (const EquitablePartition::Cell cell : {from, part}) {
                if (ours_.members(cell).size() == 1) frontier_.push_back({ours_.members(cell)[0], 0});
            }
        }
        return true;
    }

    Node next_node() {
        for (;; frontier_.pop_back()) {
            while (!choices_.empty() && choices_.back().frontier >= frontier_.size()) choices_.pop_back();
            if (frontier_.empty()) break;
            poll_cancel();
            const std::span<const Node> around = a_.neighbours(frontier_.back().node);
            for (uint32_t& at = frontier_.back().neighbours; at < around.size(); ++at) {
                if (!ours_.is_alone(around[at])) return around[at];
            }
        }
        while (scanned_ < a_.node_count() && ours_.is_alone(scanned_)) ++scanned_;
        return scanned_ < a_.node_count() ? scanned_ : kNoNode;
    }

    // Moves on to the next partner of the last choice that has one that works.
    bool backtrack() {
        while (!choices_.empty()) {
            Choice& choice = choices_.back();
            ours_.undo_splits(choice.splits);
            theirs_.undo_splits(choice.splits);
            frontier_.resize(choice.frontier);
            if (!choice.untried) {
                const std::span<const Node> cell = theirs_.members(ours_.cell_of(choice.node));
                std::erase(choice.untried.emplace(cell.begin(), cell.end()), choice.first);
            }
            if (choice.untried->empty()) {
                choices_.pop_back();
                continue;
            }
            const Node partner = choice.untried->back();
            choice.untried->pop_back();
            if (pair_up(choice.node, partner)) return true;
        }
        return false;
    }

    // The traces are only hashes.
    bool keeps_every_edge() const {
        const auto partner = [&](Node node) { return theirs_.members(ours_.cell_of(node))[0]; };
        const auto same = [&](Bundle ours, Bundle theirs) {
            return std::ranges::equal(a_.strands(ours), b_.strands(theirs), {}, &Strand::code, &Strand::code);
        };
        for (Node node = 0; node < a_.node_count(); ++node) {
            poll_cancel();
            if (!same(a_.loops(node), b_.loops(partner(node)))) return false;
            for (const Node& other : a_.neighbours(node)) {
                if (!same(a_.link(other), b_.link_between(partner(node), partner(other)))) return false;
            }
        }
        return true;
    }

    const Graph& a_;
    const Graph& b_;
    EquitablePartition ours_, theirs_;
    std::vector<Choice> choices_;
    std::vector<Fixed> frontier_;
    Node scanned_ = 0;  // the nodes before it are fixed for good
};

}  // namespace

// A hash of the quotient: each cell's size and label, and the edges that one of its nodes has into each cell.
std::array<uint64_t, 2> invariant(const Graph& graph) {
    std::array<uint64_t, 2> hash = {1, 2};
    const auto add = [&](uint64_t number) {
        hash = {hash_combine(hash[0], number), hash_combine(hash[1], ~number)};
    };
    add(graph.node_count());
    add(graph.edge_label_count());
    for (Label label = 1; label < graph.edge_label_count(); ++label) {
        poll_cancel();
        add(label_colour(graph.optional_edge_label(label)));
    }
    const EquitablePartition partition(graph);
    for (uint32_t cell = 0; cell < graph.node_count(); cell += partition.members(cell).size()) {
        poll_cancel();
        const Node node = partition.members(cell)[0];
        uint64_t edges = 0;
        for (const Node& other : graph.neighbours(node))
            edges += partition.weight(graph.link(other)) * (hash_combine(2, partition.cell_of(other)) | 1U);
        add(partition.members(cell).size());
        add(label_colour(graph.optional_label(node)));
        add(partition.weight(graph.loops(node)));
        add(edges);
    }
    return hash;
}

bool isomorphic(const Graph& a, const Graph& b) {
    return same_counts_and_labels(a, b) && IsomorphismSearch(a, b).run();
}

}  // namespace gm::similarity
