#include "alignment/heuristic/working_mapping.hpp"

#include <bit>

namespace gm::alignment {

EdgeFinder::EdgeFinder(const Graph& graph) : graph_(graph) {
    constexpr size_t kBitsPerEdge = 32;
    constexpr size_t kCheapBits = size_t{1} << 16U;
    const size_t all = size_t{graph.node_count()} * graph.node_count();
    const size_t bits = std::bit_ceil(std::min(all, std::max(kCheapBits, kBitsPerEdge * graph.pair_count())));
    stride_ = all <= bits ? graph.node_count() : 0x9E3779B97F4A7C15ULL;
    mask_ = bits - 1;
    present_.reset(bits);
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        for (const Node other : graph.neighbours(node)) present_.add(bit_of(node, other));
    }
}

}  // namespace gm::alignment
