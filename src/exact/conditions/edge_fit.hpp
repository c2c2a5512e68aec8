// Whether the edges that a pattern has between two nodes can each have an edge of their own between two
// target nodes. The pattern's are *wanted*, and the target's *offered*.
//
// One edge may serve either of two conditions, so it takes a bipartite matching. If a transfer over 100 and
// one over 9,000 are wanted, and 9,500 and 200 are offered, the first must leave the 9,500 to the second.
#pragma once

#include <vector>

#include "algorithms/bipartite_matching.hpp"
#include "exact/conditions/tester.hpp"
#include "query/conditions/compile.hpp"

namespace gm::exact {

class EdgeFit {
public:
    struct Wanted {
        uint32_t class_number;
        Direction direction;  // None for either
    };
    // By class: the one edge that may serve it, or kNoPin. Empty if no class has one.
    using Pins = std::span<const EdgeNumber>;
    static constexpr EdgeNumber kNoPin = UINT32_MAX;

    EdgeFit(const pattern::Conditions& conditions, bool induced);

    // `skeleton` is in the form that applies to the target.
    void bind(const Graph& skeleton, const Graph& target, LazyProperties& properties);

    // False if any two adjacent nodes of the skeleton fit any two of the target.
    bool links_matter() const;

    // `neighbour` is a reference into the node's adjacency list, or null for its loops.
    bool fits(Bundle ours, Node node, const Node* neighbour);
    bool fits_with(Pins pins, Bundle ours, Node node, const Node* neighbour);
    // Given that they fit, the first set of offered edges that can serve, by their places among those.
    const std::vector<uint32_t>& covered(Pins pins, Bundle ours, Node from, Node to);

    // For one wanted edge alone: whether any offered edge serves it, and which do.
    bool serves_one(const Wanted& wanted, Node node, const Node* neighbour);
    void list_serving(const Wanted& wanted, Node node, const Node* neighbour, std::vector<Item>& serving);

    const Graph& skeleton() const { return *skeleton_; }
    uint32_t wanted_count(Bundle ours) const { return wanted_starts_[ours + 1] - wanted_starts_[ours]; }

private:
    struct Offered {
        Strand strand;
        EdgeNumber number;
    };

    Bundle bundle_to(Node node, const Node* neighbour) const {
        return neighbour != nullptr ? target_->link(*neighbour) : target_->loops(node);
    }
    template <class Visit>
    void for_each_offered(Node node, const Node* neighbour, Visit visit);
    void list_edges(Pins pins, Bundle ours, Node node, const Node* neighbour);
    pattern::Place by_strands(const Wanted& wanted, Bundle theirs);
    bool serves_by_values(const Wanted& wanted, Node node, const Node* neighbour);
    bool meets(const Offered& edge, const Wanted& wanted);
    bool serves(const Offered& edge, const Wanted& wanted);
    bool serves_all();
    bool leaves_none();
    bool has_opposite(const Offered& arc);
    bool take(uint32_t offered);

    const pattern::Conditions& conditions_;
    bool induced_;
    Tester tester_;
    const Graph* skeleton_ = nullptr;
    const Graph* target_ = nullptr;
    LazyProperties* properties_ = nullptr;
    std::vector<Wanted> all_wanted_;
    std::vector<uint32_t> wanted_starts_;  // by bundle of the skeleton

    Pins pins_;
    std::span<const Wanted> wanted_;
    std::vector<Offered> offered_;
    BipartiteMatching matching_;
    std::vector<uint32_t> covered_;
};

}  // namespace gm::exact
