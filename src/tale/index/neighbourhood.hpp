// A node's neighbourhood as the NH-Index sees it: without direction, edge labels or loops, so that one index
// serves every kind of query.
#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "graph/graph.hpp"

namespace gm::tale {

// The position that a neighbour with this label sets in a neighbour array. One without a label sets none.
inline uint32_t array_position(std::string_view label, uint32_t s_bit) {
    return hash_text(label) % s_bit;
}

// The position of each of the graph's labels.
std::vector<uint32_t> array_positions(const Graph& graph, uint32_t s_bit);

// For each node, the pairs of its neighbours that are adjacent.
std::vector<uint32_t> neighbour_connections(const Graph& graph);

// Whether an arc leads to or from the neighbour, which is a reference into the graph's adjacency list.
// Every neighbour is on the side Direction::None.
bool on_side(const Graph& graph, const Node& neighbour, Direction side);
uint32_t degree_on_side(const Graph& graph, Node node, Direction side);

// What rho lets a query node lose (section 4.2).
struct Allowance {
    Allowance(double rho, uint32_t degree)
        // The nudge keeps 0.29 * 100 from rounding down to 28.
        : neighbours(static_cast<uint32_t>(std::floor(rho * degree + 1e-9))),
          connections(uint64_t{neighbours} * (neighbours - 1) / 2 +
                      uint64_t{degree - neighbours} * neighbours) {}

    uint32_t neighbours;
    uint64_t connections;
};

}  // namespace gm::tale
