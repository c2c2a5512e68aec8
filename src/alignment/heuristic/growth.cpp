#include "alignment/heuristic/growth.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <tuple>

#include "algorithms/colour_refinement.hpp"
#include "alignment/tuning.hpp"
#include "base/hash_table.hpp"

namespace gm::alignment {
namespace {

// Each node's colour after each round. Round 0 is its label.
class Colours {
public:
    explicit Colours(const Graph& graph) : colours_(size_t{graph.node_count()} * kRounds) {
        ColourRefinement refinement;
        refinement.start(graph, View::Full);
        for (int round = 0; round < kRounds; ++round) {
            if (round > 0) refinement.refine();
            for (Node node = 0; node < graph.node_count(); ++node)
                colours_[size_t{node} * kRounds + round] = refinement.colours()[node];
        }
    }

    static constexpr int kRounds = kColourRounds + 1;
    uint64_t at(Node node, int round) const { return colours_[size_t{node} * kRounds + round]; }

private:
    std::vector<uint64_t> colours_;
};

struct Offer {
    double merit;
    Pair pair;

    bool operator<(const Offer& other) const {
        return std::tie(merit, other.pair.ours, other.pair.theirs) <
               std::tie(other.merit, pair.ours, pair.theirs);
    }
};

// Some nodes of each graph that have one colour, as lists that are threaded through two arrays.
struct ColourClass {
    uint64_t key;
    Node first_ours = kNoNode, first_theirs = kNoNode;
    uint32_t our_count = 0, their_count = 0;
};

class Growth {
public:
    Growth(const Terrain& terrain, Mapping start, StepBudget& budget)
        : terrain_(terrain),
          working_(terrain, std::move(start)),
          budget_(budget),
          our_colours_(terrain.a),
          their_colours_(terrain.b),
          next_ours_(terrain.a.node_count()),
          next_theirs_(terrain.b.node_count()) {}

    Mapping run() {
        list_free(all_ours_, all_theirs_);
        offer_unique_colours();
        for (Node ours = 0; ours < terrain_.a.node_count(); ++ours) {
            if (working_.partner(ours) != kNoNode) offer_neighbours({ours, working_.partner(ours)});
        }
        take_offers();
        for (int round = Colours::kRounds - 1; round >= 0; --round) start_from_colours(round);
        list_free(all_ours_, all_theirs_);
        sort_free_by_degree();
        const std::vector<Node> ours = std::move(free_ours_), theirs = std::move(free_theirs_);
        start_from(ours, theirs);
        return working_.mapping();
    }

private:
    bool is_free(Pair pair) const {
        return working_.partner(pair.ours) == kNoNode && working_.holder(pair.theirs) == kNoNode;
    }

    void list_free(std::span<const Node> ours, std::span<const Node> theirs) {
        budget_.spend(ours.size() + theirs.size());
        free_ours_.clear();
        free_theirs_.clear();
        for (const Node node : ours) {
            if (working_.partner(node) == kNoNode) free_ours_.push_back(node);
        }
        for (const Node node : theirs) {
            if (working_.holder(node) == kNoNode) free_theirs_.push_back(node);
        }
    }

    void sort_free_by_degree() {
        sort_by_degree(free_ours_, terrain_.a);
        sort_by_degree(free_theirs_, terrain_.b);
    }

    // Puts the listed nodes in classes by their colours of one round.
    void classify(int round) {
        budget_.spend(8 * (free_ours_.size() + free_theirs_.size()));
        classes_.clear();
        for (size_t at = free_ours_.size(); at-- > 0;) {
            const Node ours = free_ours_[at];
            poll_cancel();
            ColourClass& found = classes_[our_colours_.at(ours, round)];
            next_ours_[ours] = std::exchange(found.first_ours, ours);
            ++found.our_count;
        }
        for (size_t at = free_theirs_.size(); at-- > 0;) {
            const Node theirs = free_theirs_[at];
            poll_cancel();
            ColourClass* found = classes_.find(their_colours_.at(theirs, round));
            if (found == nullptr) continue;
            next_theirs_[theirs] = std::exchange(found->first_theirs, theirs);
            ++found->their_count;
        }
    }

    void offer(Pair pair) {
        budget_.spend(16 + working_.steps_at(pair.ours, pair.theirs));
        const Gain gain = working_.gain_at(pair.ours, pair.theirs);
        if (gain < 0) return;
        int alike = 0;
        while (alike < Colours::kRounds &&
               our_colours_.at(pair.ours, alike) == their_colours_.at(pair.theirs, alike))
            ++alike;
        const auto [fewer, more] =
            std::minmax({terrain_.a.degree(pair.ours), terrain_.b.degree(pair.theirs)});
        const double likeness = alike + (fewer + 1.0) / (more + 1.0);
        offers_.push({static_cast<double>(gain) / static_cast<double>(terrain_.objective.typical_gain()) +
                          likeness / 2,
                      pair});
    }

    // Offers the listed nodes of each colour in order, as far as both graphs have some. The others stay
    // listed. With `only_unique`, that is for colours that each graph has once.
    void offer_by_colour(int round, bool only_unique) {
        classify(round);
        for (const ColourClass& each : classes_.entries()) {
            if (only_unique && (each.our_count != 1 || each.their_count != 1)) continue;
            for (Pair pair{each.first_ours, each.first_theirs};
                 pair.ours != kNoNode && pair.theirs != kNoNode;) {
                offer(pair);
                // Linking a node to itself in the list marks it as offered.
                pair = {std::exchange(next_ours_[pair.ours], pair.ours),
                        std::exchange(next_theirs_[pair.theirs], pair.theirs)};
            }
        }
        std::erase_if(free_ours_, [&](Node ours) { return next_ours_[ours] == ours; });
        std::erase_if(free_theirs_, [&](Node theirs) {
            return next_theirs_[theirs] == theirs &&
                   classes_.find(their_colours_.at(theirs, round)) != nullptr;
        });
    }

    void offer_unique_colours() {
        for (int round = 0; round < Colours::kRounds && !budget_.exhausted(); ++round)
            offer_by_colour(round, true);
    }

    void offer_neighbours(Pair pair) {
        list_free(terrain_.a.neighbours(pair.ours), terrain_.b.neighbours(pair.theirs));
        if (free_ours_.size() * free_theirs_.size() <= kMostOffersInFull) {
            for (const Node ours : free_ours_) {
                for (const Node theirs : free_theirs_) offer({ours, theirs});
            }
            return;
        }
        // Two hubs have too many pairs of neighbours, so each neighbour gets one offer.
        sort_free_by_degree();
        for (int round = Colours::kRounds - 1; round >= 0; --round) offer_by_colour(round, false);
        for (size_t at = 0; at < std::min(free_ours_.size(), free_theirs_.size()); ++at)
            offer({free_ours_[at], free_theirs_[at]});
    }

    void take(Pair pair) {
        working_.pair(pair.ours, pair.theirs);
        if (!budget_.exhausted()) offer_neighbours(pair);
    }

    void take_offers() {
        while (!offers_.empty()) {
            budget_.spend(8);
            const Pair pair = offers_.top().pair;
            offers_.pop();
            if (is_free(pair)) take(pair);
        }
    }

    // Pairs the first free nodes of two lists, grows from there, and so on.
    void start_from(std::span<const Node> ours, std::span<const Node> theirs) {
        for (size_t i = 0, j = 0; i < ours.size() && j < theirs.size();) {
            poll_cancel();
            if (working_.holder(theirs[j]) != kNoNode) {
                ++j;
            } else if (working_.partner(ours[i]) != kNoNode || working_.gain_at(ours[i], theirs[j]) < 0) {
                ++i;
            } else {
                take({ours[i], theirs[j]});
                take_offers();
            }
        }
    }

    void start_from_colours(int round) {
        if (round > 0 && budget_.exhausted()) return;
        list_free(all_ours_, all_theirs_);
        classify(round);
        // Growth uses the classes and the lists too, so these are copied out first.
        std::vector<std::pair<std::vector<Node>, std::vector<Node>>> shared;
        for (const ColourClass& each : classes_.entries()) {
            if (each.their_count == 0) continue;
            auto& [ours, theirs] = shared.emplace_back();
            for (Node node = each.first_ours; node != kNoNode; node = next_ours_[node]) ours.push_back(node);
            for (Node node = each.first_theirs; node != kNoNode; node = next_theirs_[node])
                theirs.push_back(node);
            poll_cancel();
        }
        cancellable_sort(shared, [](const auto& x, const auto& y) {
            return std::pair(x.first.size() * x.second.size(), x.first[0]) <
                   std::pair(y.first.size() * y.second.size(), y.first[0]);
        });
        for (const auto& [ours, theirs] : shared) start_from(ours, theirs);
    }

    const Terrain& terrain_;
    WorkingMapping working_;
    StepBudget& budget_;
    const Colours our_colours_, their_colours_;
    const std::vector<Node> all_ours_ = all_nodes(terrain_.a), all_theirs_ = all_nodes(terrain_.b);
    std::priority_queue<Offer> offers_;
    std::vector<Node> free_ours_, free_theirs_;  // the listed nodes
    HashTable<ColourClass> classes_;
    std::vector<Node> next_ours_, next_theirs_;
};

}  // namespace

std::vector<Node> all_nodes(const Graph& graph) {
    std::vector<Node> nodes(graph.node_count());
    std::iota(nodes.begin(), nodes.end(), 0);
    return nodes;
}

void sort_by_degree(std::vector<Node>& nodes, const Graph& graph) {
    cancellable_sort(
        nodes, [&](Node x, Node y) { return std::pair(graph.degree(y), x) < std::pair(graph.degree(x), y); });
}

Mapping grow(const Terrain& terrain, Mapping start, StepBudget& budget) {
    return Growth(terrain, std::move(start), budget).run();
}

}  // namespace gm::alignment
