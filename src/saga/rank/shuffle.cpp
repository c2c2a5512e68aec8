#include "saga/rank/shuffle.hpp"

#include <algorithm>
#include <numeric>

#include "base/cancel.hpp"
#include "saga/tuning.hpp"

namespace gm::saga {

uint64_t Shuffler::key(Arc arc) const {
    if (directed_) return arc.from * nodes_ + arc.to;
    return std::min(arc.from, arc.to) * nodes_ + std::max(arc.from, arc.to);
}

inline bool Shuffler::contains(Arc arc) const {
    const uint64_t wanted = key(arc);
    if (!hashed_) return bits_.contains(wanted);
    return index_.find(wanted, [&](uint32_t number) { return key(arcs_[number]) == wanted; }) !=
           HashIndex::kAbsent;
}

inline void Shuffler::replace(Arc& arc, Arc with) {
    const auto change = [&] { arc = with; };
    if (hashed_) return index_.change_key(&arc - arcs_.data(), change, key_by_number());
    bits_.remove(key(arc));
    bits_.add(key(with));
    change();
}

void Shuffler::fill(uint32_t nodes, std::span<Arc> arcs, bool directed) {
    nodes_ = nodes;
    arcs_ = arcs;
    directed_ = directed;
    hashed_ = nodes > kMostNodesForBits;
    if (hashed_) return index_.assign(arcs.size(), key_by_number());
    bits_.reset(nodes_ * nodes_);
    for (const Arc& arc : arcs) {
        poll_cancel();
        bits_.add(key(arc));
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
        replace(first, new_first);
        replace(second, new_second);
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
