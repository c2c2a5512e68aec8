#include "saga/shuffle.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/cancel.hpp"

namespace gm::saga {
namespace {

// Each try moves two links, so in a sparse graph about one link in 20,000 is never moved.
constexpr size_t kTriesPerLink = 5;
constexpr uint32_t kMostNodesForBits = 1024;
// It is the key of a loop, which is never a link.
constexpr uint64_t kEmpty = 0;

}  // namespace

uint64_t Shuffler::key(Link link) const {
    if (directed_) return link.from * nodes_ + link.to;
    return std::min(link.from, link.to) * nodes_ + std::max(link.from, link.to);
}

size_t Shuffler::slot_of(uint64_t key) const {
    const size_t mask = set_.size() - 1;
    size_t slot = mix(key) & mask;
    while (set_[slot] != kEmpty && set_[slot] != key) slot = (slot + 1) & mask;
    return slot;
}

inline bool Shuffler::contains(Link link) const {
    const uint64_t wanted = key(link);
    return hashed_ ? set_[slot_of(wanted)] == wanted : (set_[wanted / 64] >> wanted % 64 & 1U) != 0;
}

inline void Shuffler::toggle(Link link) {
    const uint64_t changed = key(link);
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

void Shuffler::fill(uint32_t nodes, std::span<const Link> links, bool directed) {
    nodes_ = nodes;
    directed_ = directed;
    hashed_ = nodes > kMostNodesForBits;
    set_.assign(hashed_ ? std::bit_ceil(3 * links.size()) : nodes_ * nodes_ / 64 + 1, kEmpty);
    for (const Link& link : links) {
        poll_cancel();
        toggle(link);
    }
}

void Shuffler::rewire(uint32_t nodes, std::span<Link> links, bool directed, Random& random) {
    if (links.size() < 2) return;
    fill(nodes, links, directed);
    for (size_t tries = kTriesPerLink * links.size(); tries > 0; --tries) {
        poll_cancel();
        // One draw gives both links, and which way round to take the second.
        const uint64_t draw = random.next();
        Link& first = links[(draw >> 32U) * links.size() >> 32U];
        Link& second = links[(draw & UINT32_MAX) * links.size() >> 32U];
        const bool turn = !directed && (draw & 1U) != 0;
        const Link new_first{first.from, turn ? second.from : second.to};
        const Link new_second{turn ? second.to : second.from, first.to};
        if (new_first.from == new_first.to || new_second.from == new_second.to) continue;
        if (contains(new_first) || contains(new_second)) continue;
        for (const Link link : {first, second, new_first, new_second}) toggle(link);
        first = new_first;
        second = new_second;
    }
}

void Shuffler::renumber(uint32_t nodes, std::span<Link> links, Random& random) {
    numbers_.resize(nodes);
    std::iota(numbers_.begin(), numbers_.end(), 0);
    random.shuffle(numbers_);
    for (Link& link : links) {
        poll_cancel();
        link = {numbers_[link.from], numbers_[link.to]};
    }
}

}  // namespace gm::saga
