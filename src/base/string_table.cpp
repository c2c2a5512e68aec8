#include "base/string_table.hpp"

#include "base/cancel.hpp"

namespace gm {

uint32_t StringTable::intern(std::string_view text) {
    const size_t slot = slot_of(text);
    if (slots_[slot] != kAbsent) return slots_[slot];

    const uint32_t number = size();
    text_ += text;
    ends_.push_back(text_.size());
    slots_[slot] = number;
    if (size_t{size()} * 2 > slots_.size()) {
        slots_.assign(slots_.size() * 4, kAbsent);
        for (uint32_t each = 0; each < size(); ++each) {
            poll_cancel();
            slots_[slot_of((*this)[each])] = each;
        }
    }
    return number;
}

}  // namespace gm
