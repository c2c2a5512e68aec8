// Turns a pattern into a query that the exact matcher can run: a skeleton (skeleton.hpp), or a plain graph if
// the pattern says no more than a graph could.
#pragma once

#include <memory>
#include <vector>

#include "query/any_query.hpp"
#include "query/conditions/program.hpp"

namespace gm::pattern {

// What the labels of a skeleton stand for. Node label n + 1 is class n of `nodes`.
struct Conditions {
    struct EdgeLabel {
        uint32_t class_number;
        bool either_way;  // in a directed skeleton it is then an arc each way
    };

    // An edge of the pattern whose partner matters: a joint condition speaks of it, or a result lists it.
    struct ChosenEdge {
        uint32_t number;              // in the pattern
        uint32_t class_number;        // it is alone in its class
        std::vector<uint32_t> joint;  // the conditions that speak of it
    };
    // What joint condition n, which is class n of `joint`, speaks of.
    struct Mentions {
        std::vector<Node> nodes;      // of the skeleton, with the ends of the edges; never empty
        std::vector<uint32_t> edges;  // places in `chosen`
    };
    // A path of variable length.
    struct Path {
        uint32_t number;  // among the pattern's edges
        uint32_t class_number;
    };

    std::shared_ptr<const Pattern> pattern;  // with its labels widened by their groups
    Program nodes{Element::Kind::Node};
    Program edges{Element::Kind::Edge};
    Program joint{Element::Kind::Own};
    std::vector<EdgeLabel> edge_labels;                              // by label; the first is unused
    std::vector<std::pair<Label, std::vector<std::string>>> pinned;  // node labels whose ids are listed
    std::vector<Label> anchors;  // for an EXISTS, the labels of the nodes that it shares, one node each

    std::vector<ChosenEdge> chosen;  // in the pattern's order
    std::vector<Mentions> mentions;
    std::vector<Path> paths;
    // By the pattern's numbers, the skeleton's nodes that any of those three involve. Each is alone in its
    // class. It is empty if there are none.
    std::vector<Node> involved;
};

struct CompileOptions {
    bool directed = true;
    // The matcher must be given the same. Further edges then count even if they differ only in properties.
    bool induced = false;
    // Whether the named edges are to be listed (exact/edge_listing.hpp).
    bool lists_edges = false;
};

AnyQuery compile(Pattern pattern, const CompileOptions& options = {},
                 const std::vector<GroupMember>& groups = {});

// For an EXISTS.
Skeleton compile_subquery(const std::shared_ptr<const Pattern>& pattern, std::span<const Anchor> anchors);

// Whether no node or edge of a target can serve two that the skeleton tells apart. It may err towards false.
bool classes_are_disjoint(const Conditions& conditions);

}  // namespace gm::pattern
