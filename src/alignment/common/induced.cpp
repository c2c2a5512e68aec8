#include "alignment/common/induced.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>
#include <tuple>

#include "algorithms/twins.hpp"
#include "alignment/tuning.hpp"
#include "base/disjoint_sets.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {
namespace {

// One of the two graphs. Its nodes stand in an order in which each class is a range.
struct Side {
    explicit Side(const Graph& graph)
        : graph(graph),
          twins(graph),
          order(graph.node_count()),
          kinds(graph.bundle_count()),
          marks(graph.node_count()) {
        std::iota(order.begin(), order.end(), 0);
    }

    // Sets each neighbour's mark to the kind of its edges to the node, or back to 0.
    void mark_neighbours(Node node, bool marked) {
        for (const Node& other : graph.neighbours(node)) marks[other] = marked ? kinds[graph.link(other)] : 0;
    }

    const Graph& graph;
    Twins twins;
    std::vector<Node> order;
    std::vector<uint32_t> kinds;  // by bundle: equal in both graphs for equal edges, and 0 for none
    std::vector<uint64_t> marks;  // by node: what a class is split by
};

struct NodeClass {
    std::array<uint32_t, 2> first, size;  // for each side
    bool is_adjacent;                     // to some pair

    uint32_t most_pairs() const { return std::min(size[0], size[1]); }
};

class InducedSearch {
public:
    InducedSearch(const LabelObjective& objective, bool connected, int64_t max_steps)
        : objective_(objective),
          sides_{Side(objective.a()), Side(objective.b())},
          connected_(connected),
          budget_(max_steps),
          current_(objective.seeds()) {
        number_bundles();
    }

    Solution run(const Mapping& start) {
        best_.mapping = induced_part(start);
        best_.gain = static_cast<Gain>(start.size() - std::ranges::count(best_.mapping, kNoNode));
        class_by_labels();
        levels_.push_back({0});
        best_.bound = bound_from(0);
        while (!levels_.empty() && !best_.is_optimal() && !budget_.exhausted() &&
               classes_.size() < kMostClassesHeld)
            step();
        if (levels_.empty()) best_.bound = best_.gain;
        return std::move(best_);
    }

private:
    // The search below the pairs so far. Its classes run from `first_class` to those of the next level.
    struct Level {
        size_t first_class;
        size_t chosen_class = 0;
        Node ours = kNoNode;        // the node whose partners are being tried, once it is chosen
        Node last_tried = kNoNode;  // of those partners
        Gain bound = 0;
    };

    void number_bundles() {
        StringTable kinds;
        std::vector<uint32_t> codes;
        for (size_t side = 0; side < 2; ++side) {
            for (Bundle bundle = 0; bundle < sides_[side].kinds.size(); ++bundle) {
                poll_cancel();
                codes.clear();
                for (const Strand strand : sides_[side].graph.strands(bundle)) {
                    const Label label =
                        side == 0 ? objective_.shared().of_edges[strand.label()] : strand.label();
                    codes.push_back(label == SharedLabels::kNotShared
                                        ? UINT32_MAX
                                        : Strand::of(label, strand.direction()).code);
                }
                sides_[side].kinds[bundle] = kinds.intern(
                    {reinterpret_cast<const char*>(codes.data()), codes.size() * sizeof(uint32_t)});
            }
        }
    }

    // Drops the pairs that are in the most conflicts, until none is left.
    Mapping induced_part(Mapping mapping) const {
        const Graph &a = objective_.a(), &b = objective_.b();
        const Mapping holders = inverse(mapping, b.node_count());
        const auto for_each_conflict = [&](Node ours, auto visit) {
            poll_cancel();
            for (const Node& other : a.neighbours(ours)) {
                if (mapping[other] != kNoNode &&
                    sides_[0].kinds[a.link(other)] !=
                        sides_[1].kinds[b.link_between(mapping[ours], mapping[other])])
                    visit(other);
            }
            for (const Node other : b.neighbours(mapping[ours])) {
                if (holders[other] != kNoNode && mapping[holders[other]] != kNoNode &&
                    !a.adjacent(ours, holders[other]))
                    visit(holders[other]);
            }
        };
        for (Node ours = 0; ours < mapping.size(); ++ours) {
            if (mapping[ours] != kNoNode &&
                sides_[0].kinds[a.loops(ours)] != sides_[1].kinds[b.loops(mapping[ours])])
                mapping[ours] = kNoNode;
        }
        std::vector<uint32_t> conflicts(mapping.size());
        std::priority_queue<std::pair<uint32_t, Node>> worst;
        for (Node ours = 0; ours < mapping.size(); ++ours) {
            if (mapping[ours] != kNoNode) for_each_conflict(ours, [&](Node) { ++conflicts[ours]; });
            if (conflicts[ours] > 0) worst.emplace(conflicts[ours], ours);
        }
        while (!worst.empty()) {
            const auto [count, ours] = worst.top();
            worst.pop();
            if (count == conflicts[ours]) {
                for_each_conflict(ours, [&](Node other) { --conflicts[other]; });
                mapping[ours] = kNoNode;
            } else if (conflicts[ours] > 0) {
                worst.emplace(conflicts[ours], ours);
            }
        }
        return connected_ ? best_connected_part(objective_, std::move(mapping)) : mapping;
    }

    // Groups need not be transitive. Labels that a chain of them joins share a class, and each pair is
    // checked.
    void class_by_labels() {
        const Graph &a = objective_.a(), &b = objective_.b();
        DisjointSets labels;
        labels.reset(a.label_count() + b.label_count());
        for (Label label = 0; label < a.label_count(); ++label) {
            const Label theirs = objective_.shared().of_nodes[label];
            if (theirs != SharedLabels::kNotShared) labels.join(label, a.label_count() + theirs);
        }
        for (const Exchange& exchange : objective_.exchanges())
            labels.join(exchange.ours, a.label_count() + exchange.theirs);
        for (Side& side : sides_) {
            const Label offset = &side == sides_.data() ? 0 : a.label_count();
            for (Node node = 0; node < side.graph.node_count(); ++node) {
                side.marks[node] = (uint64_t{labels.find(offset + side.graph.label(node))} + 1) << 32U |
                                   side.kinds[side.graph.loops(node)];
            }
        }
        split({{0, 0}, {a.node_count(), b.node_count()}, false});
        for (NodeClass& each : classes_) each.is_adjacent = false;
        for (Side& side : sides_) std::ranges::fill(side.marks, 0);
    }

    // Appends a class for each mark that both sides have in this one.
    void split(NodeClass whole) {
        std::array<Node*, 2> at{}, end{};
        NodeClass unmarked = whole;
        for (size_t i = 0; i < 2; ++i) {
            const std::vector<uint64_t>& marks = sides_[i].marks;
            Node* first = sides_[i].order.data() + whole.first[i];
            end[i] = first + whole.size[i];
            at[i] = std::partition(first, end[i], [&](Node node) { return marks[node] == 0; });
            unmarked.size[i] = at[i] - first;
            if (end[i] - at[i] > 1)
                cancellable_sort(std::span(at[i], end[i]),
                                 [&](Node x, Node y) { return marks[x] < marks[y]; });
        }
        budget_.spend(2 + (whole.size[0] + whole.size[1]) / 2);
        if (unmarked.most_pairs() > 0) classes_.push_back(unmarked);
        while (at[0] != end[0] && at[1] != end[1]) {
            const uint64_t mark = std::min(sides_[0].marks[*at[0]], sides_[1].marks[*at[1]]);
            NodeClass part{{}, {}, true};
            for (size_t i = 0; i < 2; ++i) {
                part.first[i] = at[i] - sides_[i].order.data();
                for (; at[i] != end[i] && sides_[i].marks[*at[i]] == mark; ++at[i]) ++part.size[i];
            }
            if (part.most_pairs() > 0) classes_.push_back(part);
        }
    }

    Gain bound_from(size_t first_class) const {
        auto bound = static_cast<Gain>(levels_.size() - 1);
        for (const NodeClass& each : std::span(classes_).subspan(first_class)) bound += each.most_pairs();
        return bound;
    }

    std::span<Node> members(size_t number, size_t side) {
        return std::span(sides_[side].order)
            .subspan(classes_[number].first[side], classes_[number].size[side]);
    }

    // Takes a node out of its class, by moving it just past the end.
    void take_out(size_t number, size_t side, Node node) {
        const std::span<Node> nodes = members(number, side);
        std::swap(*std::ranges::find(nodes, node), nodes.back());
        --classes_[number].size[side];
    }

    // Nodes with many neighbours come first, as they split the classes most.
    std::pair<uint32_t, Node> rank(size_t side, Node node) const {
        return {~sides_[side].graph.degree(node), node};
    }

    // From the smallest class, where there are the fewest partners to try.
    bool choose_node(Level& level) {
        level.bound = bound_from(level.first_class);
        if (level.bound <= best_.gain) return false;
        std::pair<uint32_t, std::pair<uint32_t, Node>> least{UINT32_MAX, {}};
        for (size_t number = level.first_class; number < classes_.size(); ++number) {
            const NodeClass& each = classes_[number];
            const uint32_t size = std::max(each.size[0], each.size[1]);
            if (each.most_pairs() == 0 || size > least.first ||
                (connected_ && levels_.size() > 1 && !each.is_adjacent))
                continue;
            budget_.spend(each.size[0]);
            for (const Node ours : members(number, 0)) {
                if (std::pair(size, rank(0, ours)) >= least) continue;
                least = {size, rank(0, ours)};
                level.chosen_class = number;
                level.ours = ours;
            }
        }
        if (level.ours != kNoNode) take_out(level.chosen_class, 0, level.ours);
        return level.ours != kNoNode;
    }

    // Of twins that are both free, only one is tried.
    Node next_partner(const Level& level) {
        const auto key = [&](Node node) { return rank(1, sides_[1].twins.class_of(node)); };
        Node next = kNoNode;
        budget_.spend(classes_[level.chosen_class].size[1]);
        for (const Node theirs : members(level.chosen_class, 1)) {
            if ((level.last_tried == kNoNode || key(theirs) > key(level.last_tried)) &&
                (next == kNoNode || key(theirs) < key(next)) &&
                (objective_.exchanges().empty() || objective_.pair_gain(level.ours, theirs) != kBarred))
                next = theirs;
        }
        return next;
    }

    // No better mapping holds the node, so none holds a twin of it either.
    void leave_out(Level& level) {
        const Twins& twins = sides_[0].twins;
        const std::span<Node> nodes = members(level.chosen_class, 0);
        const auto twins_start = std::partition(nodes.begin(), nodes.end(), [&](Node ours) {
            return twins.class_of(ours) != twins.class_of(level.ours);
        });
        classes_[level.chosen_class].size[0] = twins_start - nodes.begin();
        current_[level.ours] = kNoNode;
        level.ours = level.last_tried = kNoNode;
    }

    void step() {
        Level& level = levels_.back();
        if (level.ours == kNoNode ? !choose_node(level) : level.bound <= best_.gain) {
            if (level.ours != kNoNode) current_[level.ours] = kNoNode;
            classes_.resize(level.first_class);
            return levels_.pop_back();
        }
        const Node theirs = next_partner(level);
        if (theirs == kNoNode) return leave_out(level);

        current_[level.ours] = level.last_tried = theirs;
        if (static_cast<Gain>(levels_.size()) > best_.gain) {
            budget_.spend(current_.size() / 8);
            best_.consider(current_, static_cast<Gain>(levels_.size()));
        }
        take_out(level.chosen_class, 1, theirs);
        sides_[0].mark_neighbours(level.ours, true);
        sides_[1].mark_neighbours(theirs, true);
        const size_t end = classes_.size();
        for (size_t number = level.first_class; number < end; ++number) split(classes_[number]);
        sides_[0].mark_neighbours(level.ours, false);
        sides_[1].mark_neighbours(theirs, false);
        budget_.spend(sides_[0].graph.degree(level.ours) + sides_[1].graph.degree(theirs));
        ++classes_[level.chosen_class].size[1];
        levels_.push_back({end});
    }

    const LabelObjective& objective_;
    std::array<Side, 2> sides_;
    const bool connected_;
    StepBudget budget_;
    Mapping current_;
    Solution best_;
    std::vector<NodeClass> classes_;
    std::vector<Level> levels_;
};

}  // namespace

Solution most_induced_nodes(const LabelObjective& objective, const Mapping& start, bool connected,
                            int64_t max_steps) {
    return InducedSearch(objective, connected, max_steps).run(start);
}

}  // namespace gm::alignment
