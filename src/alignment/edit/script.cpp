#include "alignment/edit/script.hpp"

#include <algorithm>
#include <tuple>

namespace gm::alignment {
namespace {

std::span<const Strand> strands_between(const Graph& graph, Node from, Node to) {
    if (from == kNoNode || to == kNoNode) return {};
    return graph.strands_between(from, to);
}

class ScriptWriter {
public:
    ScriptWriter(const Graph& a, const Graph& b, const Mapping& mapping, const Costs& costs)
        : a_(a),
          b_(b),
          mapping_(mapping),
          holders_(inverse(mapping, b.node_count())),
          costs_(costs),
          shared_(a, b) {}

    std::vector<Edit> write() {
        for (Node ours = 0; ours < a_.node_count(); ++ours) {
            const Node theirs = mapping_[ours];
            if (theirs == kNoNode) {
                add(Operation::DeleteNode, ours, kNoNode, a_.label(ours));
            } else if (shared_.of_nodes[a_.label(ours)] != b_.label(theirs)) {
                add(Operation::RelabelNode, ours, kNoNode, a_.label(ours), b_.label(theirs));
                edits_.back().cost = costs_.of_relabelling(a_.label(ours), b_.label(theirs));
            }
            compare({ours, theirs}, {ours, theirs});
            for (const Node other : a_.neighbours(ours)) {
                if (other > ours) compare({ours, theirs}, {other, mapping_[other]});
            }
        }
        for (Node theirs = 0; theirs < b_.node_count(); ++theirs) {
            const Node ours = holders_[theirs];
            if (ours == kNoNode) {
                add(Operation::InsertNode, theirs, kNoNode, b_.label(theirs));
                compare({ours, theirs}, {ours, theirs});
            }
            for (const Node other : b_.neighbours(theirs)) {
                if (other > theirs && strands_between(a_, ours, holders_[other]).empty())
                    compare({ours, theirs}, {holders_[other], other});
            }
        }
        sort_by_ids();
        return std::move(edits_);
    }

private:
    void add(Operation operation, Node source, Node target, Label label, Label new_label = kNoLabel) {
        edits_.push_back({operation, source, target, label, new_label, costs_[operation]});
    }

    // The edges between two nodes of a, against those between two of b. Any of the four may be kNoNode.
    void compare(Pair from, Pair to) {
        poll_cancel();
        const std::span<const Strand> ours = strands_between(a_, from.ours, to.ours);
        const std::span<const Strand> theirs = strands_between(b_, from.theirs, to.theirs);
        for (const Direction direction : {Direction::None, Direction::Out, Direction::In}) {
            lost_.clear();
            gained_.clear();
            for (const Strand strand : theirs) {
                if (strand.direction() == direction) gained_.push_back(strand.label());
            }
            // Both lists are in the order of the labels' texts.
            size_t kept = 0, at = 0;
            for (const Strand strand : ours) {
                poll_cancel();
                if (strand.direction() != direction) continue;
                const Label label = shared_.of_edges[strand.label()];
                while (label != SharedLabels::kNotShared && at < gained_.size() && gained_[at] < label)
                    gained_[kept++] = gained_[at++];
                if (at < gained_.size() && gained_[at] == label) {
                    ++at;
                } else {
                    lost_.push_back(strand.label());
                }
            }
            gained_.erase(gained_.begin() + kept, gained_.begin() + at);
            direction == Direction::In ? add_edge_edits(to, from) : add_edge_edits(from, to);
        }
    }

    void add_edge_edits(Pair source, Pair target) {
        const size_t relabelled = costs_.relabels_edges() ? std::min(lost_.size(), gained_.size()) : 0;
        for (size_t at = 0; at < relabelled; ++at)
            add(Operation::RelabelEdge, source.ours, target.ours, lost_[at], gained_[at]);
        for (size_t at = relabelled; at < lost_.size(); ++at)
            add(Operation::DeleteEdge, source.ours, target.ours, lost_[at]);
        for (size_t at = relabelled; at < gained_.size(); ++at)
            add(Operation::InsertEdge, source.theirs, target.theirs, gained_[at]);
    }

    void sort_by_ids() {
        if (edits_.empty()) return;
        const Mapping our_places = inverse(a_.nodes_by_id(), a_.node_count());
        const Mapping their_places = inverse(b_.nodes_by_id(), b_.node_count());
        const auto place = [&](const Edit& edit, Node node) {
            return node == kNoNode
                       ? kNoNode
                       : (edit.operation >= Operation::InsertNode ? their_places : our_places)[node];
        };
        for (Edit& edit : edits_) {
            const bool directed = (edit.operation >= Operation::InsertNode ? b_ : a_).directed();
            if (!directed && place(edit, edit.target) < place(edit, edit.source))
                std::swap(edit.source, edit.target);
        }
        const auto key = [&](const Edit& edit) {
            return std::tuple(edit.operation, place(edit, edit.source), place(edit, edit.target), edit.label);
        };
        cancellable_sort(edits_, [&](const Edit& x, const Edit& y) { return key(x) < key(y); });
    }

    const Graph& a_;
    const Graph& b_;
    const Mapping& mapping_;
    const Mapping holders_;
    const Costs& costs_;
    const SharedLabels shared_;
    std::vector<Label> lost_,
        gained_;  // of one direction between two nodes: the labels that only a has, and only b
    std::vector<Edit> edits_;
};

}  // namespace

std::vector<Edit> edit_script(const Graph& a, const Graph& b, const Mapping& mapping, const Costs& costs) {
    return ScriptWriter(a, b, mapping, costs).write();
}

}  // namespace gm::alignment
