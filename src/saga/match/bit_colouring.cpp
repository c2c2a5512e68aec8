#include "saga/match/bit_colouring.hpp"

#include <algorithm>

#include "saga/tuning.hpp"

namespace gm::saga {

void BitColouring::reset() {
    needs_.reset(problem_.greatest_gain() + 1, problem_.size());
    members_.reset(problem_.size());
    placed_.reset(problem_.size());
    unspent_.reset(size_t{problem_.size()} * problem_.greatest_gain(), problem_.size());
}

void BitColouring::colour(const uint64_t* gains, int64_t classes, BitRow rest, StepBudget& steps) {
    const size_t width = problem_.width();
    std::copy_n(gains, problem_.greatest_gain() * width, needs_[0].words().data());
    placed_.clear();
    for (; classes > 0 && !needs_[0].empty(); --classes) {
        const size_t words = fill_class(classes);
        steps.spend(1 + (words + spend_penalties()) / kWordsPerStep);
    }
    rest.assign(needs_[0]);
}

inline const uint64_t* BitColouring::unspent(uint32_t number) const {
    const uint64_t* whole = problem_.penalised(number, 1).words().data();
    const uint64_t* reduced = unspent_[size_t{number} * problem_.greatest_gain()].words().data();
    return placed_.contains(number) ? reduced : whole;
}

// Returns the words that it has worked on, as does spend_penalties().
size_t BitColouring::fill_class(int64_t classes_left) {
    const size_t width = problem_.width();
    members_.assign(needs_[0]);
    // An option that needs more classes than are left would only keep others out.
    if (classes_left < problem_.greatest_gain()) members_ -= needs_[classes_left];
    uint64_t* __restrict members = members_.words().data();
    size_t work = width;
    for (size_t word = 0; word < width; ++word) {
        uint64_t taken = 0;
        for (uint64_t candidates = members[word]; candidates != 0;) {
            const uint64_t* penalised = unspent(64 * word + std::countr_zero(candidates));
            taken |= candidates & -candidates;
            candidates &= (candidates - 1) & penalised[word];
            for (size_t i = word + 1; i < width; ++i) members[i] &= penalised[i];
            work += width - word;
        }
        members[word] = taken;
    }
    return work;
}

// Takes a point off each member's need, and off its penalties with the other members. A member that needs k
// more classes needs only k levels of its penalties, and only with the pairs after it.
size_t BitColouring::spend_penalties() {
    const size_t width = problem_.width();
    const size_t levels = problem_.greatest_gain();
    const uint64_t* __restrict members = members_.words().data();
    size_t work = levels * width;
    for (size_t level = 0; level < levels; ++level) {
        uint64_t* needs = needs_[level].words().data();
        for (size_t word = 0; word < width; ++word) {
            needs[word] = needs[width + word] | (needs[word] & ~members[word]);
            for (uint64_t bits = needs[word] & members[word]; bits != 0; bits &= bits - 1) {
                const size_t number = 64 * word + std::countr_zero(bits);
                const uint64_t* before = unspent(number) + level * width;
                uint64_t* after = unspent_[number * levels + level].words().data();
                for (size_t i = word; i < width; ++i)
                    after[i] = before[width + i] | (before[i] & ~members[i]);
                work += width - word;
            }
        }
    }
    placed_ |= members_;
    return work;
}

}  // namespace gm::saga
