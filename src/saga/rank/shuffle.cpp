#include "saga/rank/shuffle.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/cancel.hpp"
#include "saga/tuning.hpp"

namespace gm::saga {
namespace {

// It is the key of a loop, which is never an arc.
constexpr uint64_t kEmpty = 0;

}  // namespace

uint64_t Shuffler::key(Arc arc) const {
    if (directed_) return arc.from * nodes_ + arc.to;
    return std::min(arc.from, arc.to) * nodes_ + std::max(arc.from, arc.to);
}

size_t Shuffler::slot_of(uint64_t key) const {
    const size_t mask = set_.size() - 1;
    size_t slot = mix(key) & mask;
    while (set_[slot] != kEmpty && set_[slot] != key) slot = (slot + 1) & mask;
    return slot;
}

inline bool Shuffler::contains(Arc arc) const {
    const uint64_t wanted = key(arc);
    return hashed_ ? set_[slot_of(wanted)] == wanted : (set_[wanted / 64] >> wanted % 64 & 1U) != 0;
}

inline void Shuffler::toggle(Arc arc) {
    const uint64_t changed = key(arc);
    if (hashed_) return toggle_hashed(changed);
    set_[changed / 64] ^= uint64_t{1} << changed % 64;
}

void Shuffler::toggle_hashed(uint64_t key) {
    size_t slot = slot_of(key);
    set_[slot] ^= key;
    if (set_[slot] != kEmpty) return;
    // The keys after a new hole may have passed over it, and are placed again.
    while (set_[slot = (slot + 1) & (set_.size() - 1)] != kEmpty) {
        const uint64_t moved = std::exchange(set_[slot], kEmpty);
        set_[slot_of(moved)] = moved;
    }
}

void Shuffler::fill(uint32_t nodes, std::span<const Arc> arcs, bool directed) {
    nodes_ = nodes;
    directed_ = directed;
    hashed_ = nodes > kMostNodesForBits;
    set_.assign(hashed_ ? std::bit_ceil(3 * arcs.size()) : nodes_ * nodes_ / 64 + 1, kEmpty);
    for (const Arc& arc : arcs) {
        poll_cancel();
        toggle(arc);
    }
}

void Shuffler::rewire(uint32_t nodes, std::span<Arc> arcs, bool directed, Random& random) {
    if (arcs.size() < 2) return;
    fill(nodes, arcs, directed);
    for (size_t tries = kSwapsPerArc * arcs.size(); tries > 0; --tries) {
        poll_cancel();
        // One draw gives both arcs, and which way round to take the second.
        const uint64_t draw = random.next();
        Arc& first = arcs[(draw >> 32U) * arcs.size() >> 32U];
        Arc& second = arcs[(draw & UINT32_MAX) * arcs.size() >> 32U];
        const bool turn = !directed && (draw & 1U) != 0;
        const Arc new_first{first.from, turn ? second.from : second.to};
        const Arc new_second{turn ? second.to : second.from, first.to};
        if (new_first.from == new_first.to || new_second.from == new_second.to) continue;
        if (contains(new_first) || contains(new_second)) continue;
        for (const Arc arc : {first, second, new_first, new_second}) toggle(arc);
        first = new_first;
        second = new_second;
    }
}

void Shuffler::renumber(uint32_t nodes, std::span<Arc> arcs, Random& random) {
    numbers_.resize(nodes);
    std::iota(numbers_.begin(), numbers_.end(), 0);
    random.shuffle(numbers_);
    for (Arc& arc : arcs) {
        poll_cancel();
        arc = {numbers_[arc.from], numbers_[arc.to]};
    }
}

}  // namespace gm::saga
