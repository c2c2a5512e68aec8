#include "tale/chain/chain.hpp"

#include <algorithm>
#include <bit>
#include <string>

#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm::tale {
namespace {

// These decide which graphs an index holds as chains, so they can never change.
constexpr uint32_t kShortestChain = 8;    // shorter ones are often in order by accident
constexpr uint32_t kLongestChain = 8192;  // two of these take 256 MB to align
constexpr uint32_t kLinksPerBreak = 10;   // real chains have a few, where residues are missing
constexpr int kFarthestNear = 4;

uint8_t count_class(size_t count) {
    return std::min<size_t>(3, std::bit_width(count));
}

}  // namespace

uint8_t label_byte(OptionalText label) {
    return label ? 1 + hash_text(*label) % 255 : 0;
}

void Chain::put_in_order(const Graph& graph) {
    put_in_natural_order(graph, nodes_);
    places_.resize(size());
    for (uint32_t place = 0; place < size(); ++place) places_[nodes_[place]] = place;
}

void Chain::describe(const Graph& graph) {
    letters_.clear();
    far_.clear();
    far_starts_.assign(1, 0);
    for (uint32_t place = 0; place < size(); ++place) {
        poll_cancel();
        unsigned near = 0;
        for (const int side : {-1, 1}) {
            for (const Node other : graph.neighbours(nodes_[place])) {
                const int64_t steps = (int64_t{places_[other]} - place) * side;
                if (steps > kFarthestNear) far_.push_back(places_[other]);
                if (steps == 3) near |= side < 0 ? 2U : 4U;
                if (steps == 4) near |= side < 0 ? 1U : 8U;
            }
            far_starts_.push_back(far_.size());
        }
        const Shape shape{static_cast<uint8_t>(near), count_class(far_before(place).size()),
                          count_class(far_after(place).size())};
        letters_.push_back({std::bit_cast<uint8_t>(shape), label_byte(graph.optional_label(nodes_[place]))});
    }
}

void Chain::read(const Graph& graph, bool only_if_chain) {
    const uint32_t nodes = graph.node_count();
    is_chain_ = nodes >= kShortestChain && nodes <= kLongestChain;
    if (only_if_chain && !is_chain_) return;
    put_in_order(graph);
    uint32_t breaks = 0;
    for (uint32_t place = 1; place < nodes && is_chain_; ++place) {
        breaks += graph.adjacent(nodes_[place - 1], nodes_[place]) ? 0 : 1;
        is_chain_ = breaks * kLinksPerBreak < nodes;
    }
    if (is_chain_ || !only_if_chain) describe(graph);
}

}  // namespace gm::tale
