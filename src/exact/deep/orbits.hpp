// The query's symmetries beyond twins. They are for counting rings, and for queries with equal branches or
// equal components, whose every order would otherwise be searched.
//
// *Colour refinement* recolours each node by its colour and its neighbours', until that tells no more nodes
// apart. A symmetry keeps colours, but equal colours do not prove one. So to test whether a can go to b, each
// is *individualised*, given a colour of its own in a copy of its own, and both copies are refined. Pairing
// the nodes by colour gives a permutation, which is checked edge by edge.
//
// In the ring a-b-c-d-e with a assigned, refinement gives the classes {a}, {b, e} and {c, d}. Individualising
// b in one copy and e in the other pairs c with d, and that reflection keeps every edge. So b's orbit is {b,
// e}.
#pragma once

#include <functional>
#include <vector>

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
    // Nodes that a symmetry exchanges have the same colour.
    struct Colouring {
        std::vector<uint64_t> colours;
        std::vector<std::pair<uint64_t, Node>> sorted;
    };
    enum class Verdict { Unknown, SameOrbit, OtherOrbit };

    void find_base_colours();
    uint64_t refine(Colouring& colouring);
    void individualise(Colouring& colouring, Node node);
    Verdict compare(Node other, uint64_t last_step);
    std::pair<Node, Node> pair_up();
    bool is_symmetry() const;

    Problem& problem_;
    const QueryShape& shape_;
    const Graph& query_;
    std::vector<uint64_t> base_colours_;  // the colours while no node is fixed; made on first use
    std::vector<bool> may_move_;

    Colouring fixed_;
    Colouring start_;
    Colouring from_;
    Colouring to_;
    std::vector<uint64_t> next_colours_;
    std::vector<Verdict> verdicts_;  // by twin class
    Mapping permutation_;
};

}  // namespace gm::exact
