// Colour refinement to its end, in O(edges x log nodes) by Hopcroft's rule, with a way to go back.
//
// The nodes stand in an order that is cut into *cells*. The partition is *equitable* when the nodes of any
// one cell all have the same edges into every cell. It starts with a cell for each label. A cell from the
// queue, the *splitter*, then cuts each other cell by its nodes' edges into the splitter, and the parts join
// the queue. The largest part may stay out, as its edges are those of the whole less those of the rest.
//
// For the path a-b-c-d-e, the one cell splits by degree into {a, e} and {b, c, d}. {a, e} then parts c from b
// and d.
//
// Nothing depends on how the nodes are numbered, so isomorphic graphs get their cells in the same places.
// Users store hashes of those places, so the order of the steps can never change.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm {

class EquitablePartition {
public:
    using Cell = uint32_t;  // the place of its first node

    // What tells nodes apart, beside which of them are adjacent.
    struct Basis {
        bool node_labels;
        bool bundles;  // edge labels, direction, parallel edges and loops
    };

    // The graph must outlive the partition.
    explicit EquitablePartition(const Graph& graph, Basis basis = {true, true});

    uint32_t node_count() const { return order_.size(); }
    Node node_at(uint32_t place) const { return order_[place]; }
    Cell cell_of(Node node) const { return cells_[node]; }
    std::span<const Node> members(Cell cell) const { return {&order_[cell], sizes_[cell]}; }
    bool is_alone(Node node) const { return sizes_[cells_[node]] == 1; }
    // A hash of the edges, by label and direction, that any two graphs with the same labels agree on.
    uint64_t weight(Bundle bundle) const { return bundle_weights_[bundle]; }

    // A hash of all that the last refinement did. Where two graphs' differ, they cannot be isomorphic.
    uint64_t trace() const { return trace_; }
    // Gives a node that is not alone a cell of its own, and refines.
    void individualise(Node node);
    // The same in steps, for a search that stops where the trace differs. Each call of refine_once() uses one
    // splitter, and returns false if none is left. undo_splits() may come at any point.
    void set_apart(Node node);
    bool refine_once();
    uint64_t work() const { return work_; }  // the nodes and edges that all refinements have looked at

    struct Split {
        Cell from;
        Cell part;

        bool operator==(const Split&) const = default;
    };
    std::span<const Split> splits() const { return splits_; }
    // Undoes all but the first so many.
    void undo_splits(size_t kept);

private:
    void enqueue(Cell cell);
    void move(Node node, uint32_t place);
    void cut_off(Cell cell, uint32_t first, uint32_t size);
    void touch(Node node, uint64_t weight);
    void split_touched_cells();
    void split(Cell cell);
    void refine();

    const Graph* graph_;
    std::vector<uint64_t> bundle_weights_;
    std::vector<Node> order_;
    std::vector<uint32_t> places_;
    std::vector<Cell> cells_;
    std::vector<uint32_t> sizes_;  // by cell
    std::vector<Split> splits_;
    uint64_t trace_ = 0, work_ = 0;

    std::vector<Cell> queue_;
    size_t next_splitter_ = 0;  // in the queue
    std::vector<uint8_t> queued_;
    // The nodes that have edges into the splitter, and the sum of those edges' weights.
    std::vector<Node> touched_;
    std::vector<uint8_t> is_touched_;
    std::vector<uint64_t> sums_;
    std::vector<Cell> touched_cells_;
    std::vector<uint32_t> touched_counts_;  // by cell
};

}  // namespace gm
