// The query's symmetries beyond twins. They are for counting rings, and for queries with equal branches or
// equal components, whose every order would otherwise be searched.
//
// A symmetry keeps the cells of colour refinement (algorithms/equitable_partition.hpp), but sharing a cell
// does not prove one. So to test whether a can go to b, each is *individualised*, given a cell of its own in
// a copy of its own, and both copies are refined. Pairing the nodes by cell gives a permutation, which is
// checked edge by edge.
//
// In the ring a-b-c-d-e with a assigned, refinement gives the cells {a}, {b, e} and {c, d}. Individualising
// b in one copy and e in the other pairs c with d, and that reflection keeps every edge. So b's orbit is {b,
// e}.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algorithms/equitable_partition.hpp"
#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"

namespace gm::exact {

class Orbits {
public:
    Orbits(Problem& problem, const QueryShape& shape);

    // False if surely no symmetry takes the node anywhere but to a twin.
    bool may_move(Node node);

    // Finds all other nodes that a symmetry can take `node` to while it moves only nodes that are `free`.
    // Returns false if it cannot tell, or not within about `most_steps`.
    bool find(Node node, const std::function<bool(Node)>& free, uint64_t most_steps,
              std::vector<Node>& orbit);

private:
    enum class Verdict { Unknown, SameOrbit, OtherOrbit };
    struct Partitions {
        EquitablePartition base;   // while no node is fixed
        EquitablePartition fixed;  // with the assigned nodes individualised
        EquitablePartition start;  // and the node whose orbit is sought
        EquitablePartition from, to;
    };

    void prepare();
    void spend_refinement();
    Verdict compare(Node other, uint64_t last_step);
    std::pair<Node, Node> pair_up();
    bool is_symmetry() const;

    Problem& problem_;
    const QueryShape& shape_;
    const Graph& query_;
    std::optional<Partitions> partitions_;  // made on first use
    std::vector<bool> may_move_;            // by cell of the base
    std::vector<Verdict> verdicts_;         // by twin class
    Mapping permutation_;
};

}  // namespace gm::exact
