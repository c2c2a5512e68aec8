// Numbers distinct strings from 0, in the order that they are first seen.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.hpp"

namespace gm {

class StringTable {
public:
    static constexpr uint32_t kAbsent = UINT32_MAX;

    uint32_t size() const { return ends_.size() - 1; }

    // The view lasts until the next intern().
    std::string_view operator[](uint32_t number) const {
        return {text_.data() + ends_[number], ends_[number + 1] - ends_[number]};
    }

    uint32_t find(std::string_view text) const { return slots_[slot_of(text)]; }
    uint32_t intern(std::string_view text);

private:
    size_t slot_of(std::string_view text) const {
        const size_t mask = slots_.size() - 1;
        size_t slot = hash_text(text) & mask;
        while (slots_[slot] != kAbsent && (*this)[slots_[slot]] != text) slot = (slot + 1) & mask;
        return slot;
    }

    std::string text_;
    std::vector<size_t> ends_ = {0};
    std::vector<uint32_t> slots_ = std::vector<uint32_t>(32, kAbsent);
};

}  // namespace gm
