#include "saga/match/bit_search.hpp"

#include <bit>
#include <utility>

namespace gm::saga {
namespace {

constexpr int64_t kNotColoured = INT64_MIN;

}  // namespace

bool BitSearch::assign(std::span<const Pair> pairs, StepBudget& steps) {
    if (!bits_.assign(pairs, steps)) return false;
    colouring_.reset();
    size_t depths = 1;
    for (uint32_t number = 0; number < bits_.size(); number = bits_.end_of_node(number)) ++depths;
    sets_.reset(depths * (bits_.greatest_gain() + 2), bits_.size());
    return true;
}

bool BitSearch::improve(Solution& best, StepBudget& steps) {
    best_ = {static_cast<int64_t>(best.value / bits_.point()), best.pairs.size()};
    least_gain_ = 0;
    return search(&best, steps);
}

bool BitSearch::rules_out(double value, StepBudget& steps) {
    best_ = {static_cast<int64_t>(value / bits_.point()), SIZE_MAX};
    least_gain_ = 1;
    return search(nullptr, steps);
}

// Returns whether it came to its end. Without `best`, it stops at the first set that beats best_.
bool BitSearch::search(Solution* best, StepBudget& steps) {
    for (int32_t gain = 0; gain <= bits_.greatest_gain(); ++gain) level(0, gain).clear();
    for (uint32_t number = 0; number < bits_.size(); ++number) {
        for (int32_t gain = bits_.gain(number); gain >= 0; --gain) level(0, gain).add(number);
    }
    chosen_.clear();
    frames_.assign(1, {0, kNotColoured});
    while (!frames_.empty()) {
        if (steps.exhausted()) return false;
        const size_t depth = chosen_.size();
        // The ceiling rises when a better set is found, and then fewer options are branches.
        const int64_t classes = ceiling();
        if (classes < 0) {
            branches(depth).assign(level(depth, least_gain_));
        } else if (std::exchange(frames_.back().classes, classes) != classes) {
            colouring_.colour(level(depth, 1).words().data(), classes, branches(depth), steps);
        }
        const uint32_t number = branches(depth).greatest();
        steps.spend(1 + depth + bits_.width());
        if (number == BitRow::kNoMember) {
            ascend();
        } else if (!hits_.confirm(bits_.pair(number))) {
            drop(number);
        } else {
            descend(number);
            const Worth worth{frames_.back().points, chosen_.size()};
            if (!worth.beats(best_)) continue;
            if (best == nullptr) return false;
            best_ = worth;
            best->pairs.clear();
            for (const Chosen& each : chosen_) best->pairs.push_back(bits_.pair(each.number));
            best->value = static_cast<double>(worth.points) * bits_.point() +
                          static_cast<double>(worth.size) * problem_.size_bonus();
        }
    }
    return true;
}

// The points that the options may add without beating the best set. If they have enough query nodes to make a
// larger set, then even a tie would beat it.
int64_t BitSearch::ceiling() {
    const int64_t to_tie = best_.points - frames_.back().points;
    if (least_gain_ > 0) return to_tie;
    size_t size = chosen_.size();
    const std::span<const uint64_t> options = level(chosen_.size(), 0).words();
    for (size_t number = 0; number < bits_.size() && size <= best_.size;) {
        const uint64_t ahead = options[number / 64] >> number % 64;
        size += ahead != 0 ? 1 : 0;
        number = ahead != 0 ? bits_.end_of_node(number + std::countr_zero(ahead)) : (number | 63U) + 1;
    }
    return size > best_.size ? to_tie - 1 : to_tie;
}

void BitSearch::descend(uint32_t number) {
    const size_t depth = chosen_.size();
    const size_t width = bits_.width();
    const int32_t greatest = bits_.greatest_gain();
    int32_t gain = 0;
    while (gain < greatest && level(depth, gain + 1).contains(number)) ++gain;
    frames_.push_back({frames_.back().points + gain, kNotColoured});

    // In the best match no pair pays more than it gains. So an option is out if it costs a chosen pair more
    // than is left of its gain, and where size does not count, if it costs all of that.
    const BitRow options = level(depth + 1, least_gain_);
    BitRow(options).assign(level(depth, least_gain_)) -= bits_.penalised(number, gain + 1 - least_gain_);
    for (Chosen& earlier : chosen_) {
        const int32_t penalty = bits_.penalty(number, earlier.number);
        earlier.gain -= penalty;
        if (penalty > 0) BitRow(options) -= bits_.penalised(earlier.number, earlier.gain + 1 - least_gain_);
    }
    chosen_.push_back({number, gain});

    // An option keeps a gain of k unless, for some p, it pays p or more and had less than k + p.
    const uint64_t* before = level(depth, 0).words().data();
    const uint64_t* penalised = bits_.penalised(number, 1).words().data();
    const uint64_t* kept = options.words().data();
    for (int32_t k = least_gain_; k <= greatest; ++k) {
        uint64_t* after = level(depth + 1, k).words().data();
        for (size_t i = 0; i < width; ++i) {
            uint64_t word = kept[i] & before[k * width + i] & ~penalised[(greatest - k) * width + i];
            for (int32_t p = 1; k + p <= greatest; ++p)
                word &= before[(k + p) * width + i] | ~penalised[(p - 1) * width + i];
            after[i] = word;
        }
    }
}

void BitSearch::ascend() {
    frames_.pop_back();
    if (chosen_.empty()) return;
    const uint32_t number = chosen_.back().number;
    chosen_.pop_back();
    for (Chosen& earlier : chosen_) earlier.gain += bits_.penalty(number, earlier.number);
    drop(number);
}

// Every set with the pair has been seen. A twin in place of either node would only give sets of the same
// values, so those pairs go too.
void BitSearch::drop(uint32_t number) {
    for (int32_t row = least_gain_; row <= bits_.greatest_gain() + 1; ++row)
        bits_.remove_with_twins(number, level(chosen_.size(), row));
}

}  // namespace gm::saga
