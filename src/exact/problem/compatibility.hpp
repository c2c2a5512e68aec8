// All that the exact matcher asks about whether parts of the query may pair with parts of a target: labels,
// one node, the edges between two nodes, and several nodes at once. The searches know no more than this of
// the kind of query. graph_compatibility.hpp answers for a plain graph, and
// conditions/pattern_compatibility.hpp for a pattern.
//
// The searches exchange query nodes that look alike, so the answers may depend only on the labels and bundles
// of the query's graph, and not on which node or pair has them.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "algorithms/equitable_partition.hpp"
#include "query/label_pairing.hpp"

namespace gm {
class LazyProperties;
}

namespace gm::exact {

// A test of several nodes at once, its *scope*, which is made as soon as they all have images. Each node in a
// scope must have a label that no other has.
struct JointTest {
    std::vector<Node> scope;  // never empty
    // Whether it asks for a path between its two nodes, so that one's image leaves the other few.
    bool is_path = false;
};

// The part of a mapping that a search has made so far.
struct Assigned {
    const Node* images;
    const uint32_t* levels;  // by node: when it was assigned, or more than `level` if it is not
    uint32_t level;

    bool has(Node node) const { return levels[node] <= level; }
};

// A test may fail because of nodes beyond its scope, if no choice of parallel edges suits them all.
enum class Verdict : uint8_t { Passes, Fails, FailsWithOthers };

// One object serves many targets in turn. Each thread needs its own.
class Compatibility {
public:
    // What the searches may take for granted in one target. Most questions then need no asking.
    struct Traits {
        // False if node_fits() holds wherever the labels pair.
        bool nodes_matter = true;
        // False if link_fits() always holds.
        bool links_matter = true;
        // Whether link_fits() depends on no more of the target than the bundle.
        bool bundles_decide = false;
        // Whether each label pairs with the equal one alone.
        bool labels_are_literal = false;
        // False if shortlist() never has one.
        bool has_shortlists = false;
        // Null, or for each label of the query, 0 if node_fits() holds of its nodes wherever the labels pair.
        const uint8_t* label_matters = nullptr;
    };

    virtual ~Compatibility() = default;
    // One for the same query, for another thread.
    virtual std::unique_ptr<Compatibility> another() const = 0;

    // The target must outlive its use here. `shared` is null, or its properties.
    virtual Traits bind(const Graph& target, LazyProperties* shared) = 0;
    // The same object for every target.
    virtual const LabelPairing& labels() const = 0;

    // All else that can be told of two nodes alone. It may be asked of nodes whose labels do not pair.
    virtual bool node_fits(Node node, Node image) = 0;
    // Whether a bundle of the query fits the edges from `image` to a neighbour, which is a reference into its
    // adjacency list.
    virtual bool link_fits(Bundle ours, Node image, const Node& neighbour) = 0;

    // They are the same for every target.
    virtual std::span<const JointTest> joint_tests() const { return {}; }
    virtual Verdict test(uint32_t /*number*/, const Assigned& /*assigned*/) { return Verdict::Passes; }
    // For a path: an ascending list that holds all the images that its other end may take. It lasts while
    // this end keeps its image.
    virtual std::span<const Node> other_ends(uint32_t /*test*/, Node /*end*/, Node /*image*/) { return {}; }

    // An ascending list that holds all the target nodes that a query label may take, if one is known.
    virtual std::optional<std::span<const Node>> shortlist(Label /*ours*/) const { return std::nullopt; }
    // The labels that a search must start with. Each has one node, and one image in its shortlist.
    virtual std::span<const Label> anchors() const { return {}; }

    // What every mapping keeps, if the target has as many nodes and adjacent pairs as the query.
    virtual EquitablePartition::Basis kept_at_equal_size() const = 0;
    // Says which mapping the next calls of covered_edges() are about.
    virtual void cover(const Mapping& /*mapping*/) {}
    // The edges between two target nodes, or one node's loops, that a bundle which fits there covers. They
    // are given by their places among those edges, and last until the next call. Where several parallel edges
    // would do, the first are covered.
    virtual std::span<const uint32_t> covered_edges(Bundle ours, Node from, Node to) = 0;
    // Whether two mappings cover the same only if they differ by a symmetry of the query. It may err towards
    // false.
    virtual bool subgraphs_follow_symmetry() const = 0;
};

}  // namespace gm::exact
