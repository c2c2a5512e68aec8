// Plain backtracking in a fixed order. It is for small or easy targets, such as molecules, which it settles
// before the deep search could have set up.
//
// The order starts at a label that is rare in the target. Each later node is tried at the neighbours of the
// image of its *parent*, an earlier neighbour. An image must be unused, have a high enough degree, be joined
// to the images of the other earlier neighbours, and have enough neighbours of each label.
//
// For the query H-N-H in a molecule, it starts at each N, rejects one with fewer than two H next to it, and
// then picks two of them. The hydrogens are twins (algorithms/twins.hpp), so they are tried in ascending
// order only, and each such mapping counts twice.
//
// The end of a path of variable length is tried at the nodes that the other end's image reaches. For a
// pattern in a large target, lookahead.hpp spares most of the neighbours a try.
//
// In a small target where only labels and adjacency matter, it works on sets of bits
// (quick_search_in_bits.cpp).
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"
#include "exact/quick/lookahead.hpp"

namespace gm::exact {

class QuickSearch {
public:
    QuickSearch(Problem& problem, const QueryShape& shape);

    // Whether it should run to its end, because the deep search would do no better.
    bool is_patient() const;

    // Starts on the problem's target. False if that has too few nodes of some label.
    bool prepare();
    // Until the next prepare(), it may skip what is no candidate in the space.
    void narrow(const CandidateSpace& space) { lookahead_.narrow(space); }

    // The number of mappings up to `limit`, or nothing if `most_steps` were not enough to tell.
    std::optional<uint64_t> count(uint64_t limit, uint64_t most_steps);
    // The same, but it visits each mapping, and counts those for which that returns true. With
    // `up_to_symmetry`, it skips the other orders of twins.
    using Visitor = std::function<bool(const Mapping&)>;
    std::optional<uint64_t> for_each(uint64_t limit, uint64_t most_steps, bool up_to_symmetry,
                                     const Visitor& visit);
    // The last one found, if count() reached its limit.
    const Mapping& mapping() const { return mapping_; }

private:
    // Eight counters of a byte each, for the labels of a node's neighbours. Labels may share a counter.
    using LabelCounts = uint64_t;

    struct Step : Lookahead::Move {
        Node node = kNoNode;
        Label label = kNoLabel;
        Node twin = kNoNode;      // an earlier twin, whose partner must be less
        Node path_end = kNoNode;  // without a parent, an earlier node that a path joins it to
        uint32_t path = 0;        // and that path's test
        LabelCounts needs = 0;
        uint32_t first_check = 0, last_check = 0;
        uint32_t first_test = 0, last_test = 0;
    };
    // The image at this depth needs that many neighbours with the label.
    struct Demand {
        Label label;
        uint32_t depth;
        uint32_t count;
    };
    struct Plan {
        std::vector<Step> steps;
        std::vector<Demand> demands;      // by label; for the search in bits, which makes them on first use
        std::vector<const Node*> checks;  // each step's other earlier neighbours, in its adjacency list
        std::vector<uint32_t> tests;      // the joint tests whose scopes each step completes
        std::vector<uint32_t> depths;     // by node
    };
    // Where a step is among its candidates: places in a list of nodes, or else nodes.
    struct Cursor {
        const Node* list;
        uint32_t at, end;
        const uint32_t* places = nullptr;  // if only these places are tried, `at` and `end` count among them
    };

    template <class Weigh>
    std::optional<uint64_t> search(uint64_t limit, uint64_t most_steps, Weigh weigh);
    bool suits_bits() const;
    std::vector<Demand> demands_of(const Plan& plan) const;
    std::optional<uint64_t> count_in_bits(uint64_t limit, uint64_t most_steps);
    template <class Set>
    std::optional<uint64_t> search_in_bits(uint64_t limit, uint64_t most_steps);
    Label prepare_labels();
    Plan& plan_from(Label root_label);
    Step step_for(Node node, Plan& plan) const;
    Cursor open(const Step& step, uint64_t& steps);
    [[gnu::noinline]] Cursor open_unattached(const Step& step, NodeRange range, uint64_t& steps) const;
    Node advance(const Plan& plan, const Step& step, Cursor& cursor, uint64_t& steps) const;
    bool has_neighbours(Node image, LabelCounts needs) const;
    bool joins_earlier_nodes(const Plan& plan, const Step& step, Node image) const;
    bool passes_joint_tests(const Plan& plan, const Step& step) const;

    Problem& problem_;
    const QueryShape& shape_;
    const Graph& query_;
    std::span<const Label> anchors_;
    Lookahead lookahead_;
    uint64_t twin_orders_ = 1;  // the mappings that each one with ascending twins stands for
    std::vector<Node> roots_;   // for each label, its node of greatest degree
    std::vector<Plan> plans_;   // by the label of the root, made on first use

    Plan* plan_ = nullptr;
    bool twins_ascend_ = true;
    std::vector<NodeRange> ranges_;     // by query label
    std::vector<LabelCounts> weights_;  // by target label; empty if neighbours are not counted
    bool ranges_suffice_ = true;
    bool looks_ahead_ = false;
    std::vector<Cursor> cursors_;
    std::vector<uint8_t> used_;  // all 0 between searches
    Mapping mapping_;
};

}  // namespace gm::exact
