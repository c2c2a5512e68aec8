// Whether a few edits turn one small graph into another: a depth-first search that is bounded by an
// assignment of stars.
//
// Gains are counted twice over, so that each end of an edge can have half. A pair of nodes gains for their
// labels, for each edge to a pair that is already *fixed*, and half for the other edges that they may have in
// common. The best assignment of such pairs is a bound. The search takes a node with few choices, and either
// fixes it to its assigned partner or bars that pair. Either changes just the gains beside that pair, so the
// assignment is mended rather than solved again.
//
// Take C-C-O and C-O-C. The stars of two C's at the ends match, and the other two pairs differ by an edge
// end each, so the bound allows one edit. Fixing the middle C to an end raises it to two, the distance.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "alignment/near/small_assignment.hpp"
#include "alignment/near/stars.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {

// Within these, all gains and prices fit 16 bits.
inline constexpr uint32_t kMostNearEdits = 24;
inline constexpr uint32_t kMostNearEdges = 1000;

// The rows are the nodes of the first graph, which must not have more than the second. Further rows without
// gains stand for the nodes that are inserted.
template <size_t kWidth>
class NearSearch {
public:
    // Nothing if it gave up. A step is one pair that is tried.
    std::optional<bool> run(const Stars& stars, uint32_t max_edits, StepBudget& budget) {
        stars_ = &stars;
        budget_ = &budget;
        gave_up_ = false;
        const bool found = start(max_edits) && search(0);
        return gave_up_ ? std::nullopt : std::optional(found);
    }

private:
    using Level = SmallAssignment<kWidth>;
    using Numbers = Line<kWidth>;

    Level& level(size_t depth) {
        if (depth == levels_.size()) levels_.push_back(std::make_unique_for_overwrite<Level>());
        return *levels_[depth];
    }

    // A node's first price is what deleting it would cost, with half of its edges.
    void count_edges(unsigned side, Numbers& prices) {
        const Graph& graph = stars_->graph(side);
        open_[side].assign(stars_->trait_count(), {});
        for (Node node = 0; node < graph.node_count(); ++node) {
            size_t price = 2 + 2 * graph.strands(graph.loops(node)).size();
            for (const Node& other : graph.neighbours(node)) {
                price += graph.strands(graph.link(other)).size();
                for (const Stars::Trait trait : stars_->traits(side, graph.link(other)))
                    ++open_[side][trait][node];
            }
            prices[node] = static_cast<int16_t>(price);
            if (side == 0) open_degrees_[node] = static_cast<int16_t>(graph.degree(node));
        }
    }

    bool start(uint32_t max_edits) {
        const Graph &a = stars_->graph(0), &b = stars_->graph(1);
        Level& root = level(0);
        root.start(b.node_count(), 2 * static_cast<int>(max_edits));
        root.row_prices() = {};
        count_edges(0, root.row_prices());
        count_edges(1, root.column_prices());
        Numbers labels{};
        for (Node theirs = 0; theirs < b.node_count(); ++theirs)
            labels[theirs] = static_cast<int16_t>(b.label(theirs));

        for (Node ours = 0; ours < b.node_count() && root.room() >= 0; ++ours) {
            root.gains(ours) = ours < a.node_count() ? first_gains(ours, labels) : Numbers{};
            root.reprice(ours);
        }
        return root.complete();
    }

    Numbers first_gains(Node ours, const Numbers& their_labels) const {
        const Graph &a = stars_->graph(0), &b = stars_->graph(1);
        const Lanes label = in_all_lanes(static_cast<int>(stars_->their_label(a.label(ours))));
        Numbers gains;
        for (size_t i = 0; i < Numbers::kParts; ++i)
            gains.set_part(i, ((their_labels.part(i) == label) & 2) + 2);
        for (size_t trait = 0; trait < stars_->trait_count(); ++trait) {
            const Lanes own = in_all_lanes(open_[0][trait][ours]);
            for (size_t i = 0; i < Numbers::kParts; ++i)
                gains.set_part(i, gains.part(i) + lesser(own, open_[1][trait].part(i)));
        }
        for (Node theirs = 0; a.loops(ours) != kNoEdges && theirs < b.node_count(); ++theirs)
            gains[theirs] += 2 * stars_->gain(a.loops(ours), b.loops(theirs));
        return gains;
    }

    // The assignment at this depth is complete, and leaves room.
    bool search(size_t depth) {
        Level& here = level(depth);
        for (;;) {
            const Node ours = choose(here);
            // No edge is left between two rows that are not fixed, so the bound is the true gain.
            if (ours == kNoNode) return true;
            budget_->spend(1);
            const Node theirs = here.column_of(ours);
            Level& next = level(depth + 1);
            next.copy(here);
            fix(next, ours, theirs);
            gave_up_ |= budget_->exhausted() || next.room() > Level::kMostRoom;
            if (gave_up_ || (next.complete() && search(depth + 1))) return true;
            reopen_edges(here, ours, theirs);

            here.gains(ours)[theirs] = Level::kBarredGain;
            here.release_if_slack(ours);
            if (!here.complete()) return false;
        }
    }

    // The row with the fewest choices for each of its edges, where an edge to a fixed row counts twice.
    Node choose(const Level& here) const {
        Node best = kNoNode;
        int best_choices = 1, best_weight = 0;
        for (Node ours = 0; ours < stars_->graph(0).node_count(); ++ours) {
            if (open_degrees_[ours] == 0 || here.is_fixed(ours)) continue;
            const int weight = 2 * static_cast<int>(stars_->graph(0).degree(ours)) - open_degrees_[ours];
            const int choices = here.choices(ours) + 1;
            if (choices * best_weight >= best_choices * weight) continue;
            best = ours;
            best_choices = choices;
            best_weight = weight;
        }
        return best;
    }

    // Calls visit(neighbour, bundle) for the neighbours that are not fixed. The bundle is as the node sees
    // it.
    template <class Visit>
    void for_each_open_edge(const Level& at, unsigned side, Node node, Visit visit) const {
        const Graph& graph = stars_->graph(side);
        for (const Node& other : graph.neighbours(node)) {
            if (!(side == 0 ? at.is_fixed(other) : at.is_closed(other))) visit(other, graph.link(other));
        }
    }

    void fix(Level& next, Node ours, Node theirs) {
        int halves = 0;
        for (size_t trait = 0; trait < stars_->trait_count(); ++trait)
            halves += std::min(open_[0][trait][ours], open_[1][trait][theirs]);
        next.fix(ours, halves);

        // A neighbour has one open edge less, which lowers its gain wherever the other node had as many.
        for_each_open_edge(next, 0, ours, [&](Node row, Bundle bundle) {
            --open_degrees_[row];
            Numbers& gains = next.gains(row);
            for (const Stars::Trait seen : stars_->traits(0, bundle)) {
                const size_t trait = stars_->reversed(seen);
                const Lanes left = in_all_lanes(--open_[0][trait][row]);
                for (size_t i = 0; i < Numbers::kParts; ++i)
                    gains.set_part(i, gains.part(i) + (open_[1][trait].part(i) > left));
            }
        });
        const size_t rows = stars_->graph(0).node_count();
        for_each_open_edge(next, 1, theirs, [&](Node column, Bundle bundle) {
            for (const Stars::Trait seen : stars_->traits(1, bundle)) {
                const size_t trait = stars_->reversed(seen);
                const int16_t left = --open_[1][trait][column];
                const Numbers& own = open_[0][trait];
                for (size_t row = 0; row < rows; ++row) next.gains(row)[column] -= own[row] > left ? 1 : 0;
            }
        });
        for_each_open_edge(next, 0, ours, [&](Node row, Bundle own) {
            for_each_open_edge(next, 1, theirs, [&](Node column, Bundle bundle) {
                next.gains(row)[column] += 2 * stars_->gain(own, bundle);
            });
            next.reprice(row);
        });
        for_each_open_edge(next, 1, theirs, [&](Node column, Bundle) {
            if (next.row_of(column) != Level::kNone) next.release_if_slack(next.row_of(column));
        });
    }

    void reopen_edges(const Level& here, Node ours, Node theirs) {
        for (const unsigned side : {0, 1}) {
            for_each_open_edge(here, side, side == 0 ? ours : theirs, [&](Node other, Bundle bundle) {
                open_degrees_[other] += side == 0 ? 1 : 0;
                for (const Stars::Trait seen : stars_->traits(side, bundle))
                    ++open_[side][stars_->reversed(seen)][other];
            });
        }
    }

    const Stars* stars_ = nullptr;
    StepBudget* budget_ = nullptr;
    bool gave_up_ = false;
    std::vector<std::unique_ptr<Level>> levels_;
    // By side, trait and node: its edges to nodes that are not fixed.
    std::array<std::vector<Numbers>, 2> open_;
    Numbers open_degrees_{};  // of the rows
};

}  // namespace gm::alignment
