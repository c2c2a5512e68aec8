// Numbers distinct strings from 0, in the order that they are first seen.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "base/hash_table.hpp"

namespace gm {

class StringTable {
public:
    static constexpr uint32_t kAbsent = HashIndex::kAbsent;

    uint32_t size() const { return ends_.size() - 1; }

    // The view lasts until the next intern().
    std::string_view operator[](uint32_t number) const {
        return {text_.data() + ends_[number], ends_[number + 1] - ends_[number]};
    }

    uint32_t find(std::string_view text) const {
        return index_.find(hash_text(text), [&](uint32_t number) { return (*this)[number] == text; });
    }
    uint32_t intern(std::string_view text);

private:
    std::string text_;
    std::vector<size_t> ends_ = {0};
    HashIndex index_;
};

}  // namespace gm
