#include "saga/match/colouring_bound.hpp"

#include <algorithm>
#include <utility>

namespace gm::saga {

void ColouringBound::clear() {
    bound_ = 0;
    attempt_ = 0;
    members_.clear();
    shares_.clear();
    classes_.clear();
}

// How much of `wanted` the pair can put into the class.
double ColouringBound::room_in(const Class& group, double wanted, const Pair& pair,
                               const Comparison& comparison) {
    double room = std::min(wanted, group.cap);
    for (uint32_t at = group.first; at != kNone && room > 0; at = shares_[at].next) {
        ++visits_;
        Member& member = members_[shares_[at].member];
        if (member.as_of != attempt_) {
            member.as_of = attempt_;
            member.unspent = comparison.penalty(member.pair);
            if (member.unspent >= std::min(pair.gain, member.pair.gain)) member.unspent = kInfinity;
        }
        if (member.unspent < shares_[at].amount) room = std::min(room, member.unspent);
    }
    return room;
}

bool ColouringBound::add(const Pair& pair, const Comparison& comparison, double ceiling, StepBudget& steps) {
    ++attempt_;
    new_shares_.clear();
    double left = pair.gain;
    // The latest classes first: pairs arrive by query node, and those of one node always fit together.
    for (uint32_t number = classes_.size(); number-- > 0 && left > 0;) {
        const double amount = room_in(classes_[number], left, pair, comparison);
        if (amount <= 0) continue;
        for (uint32_t at = classes_[number].first; at != kNone; at = shares_[at].next)
            members_[shares_[at].member].unspent -= std::min(amount, shares_[at].amount);
        new_shares_.push_back({number, amount});
        left -= amount;
    }
    steps.spend(1 + std::exchange(visits_, 0));
    if (bound_ + left > ceiling) return false;

    if (left > 0) {
        new_shares_.push_back({static_cast<uint32_t>(classes_.size()), left});
        classes_.push_back({kNone, left});
        bound_ += left;
    }
    for (const auto& [number, amount] : new_shares_) {
        const uint32_t next = std::exchange(classes_[number].first, shares_.size());
        shares_.push_back({static_cast<uint32_t>(members_.size()), next, amount});
    }
    members_.push_back({pair});
    return true;
}

}  // namespace gm::saga
