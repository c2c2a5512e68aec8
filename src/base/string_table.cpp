#include "base/string_table.hpp"

namespace gm {

uint32_t StringTable::intern(std::string_view text) {
    const auto is_wanted = [&](uint32_t number) { return (*this)[number] == text; };
    const auto append = [&] {
        text_ += text;
        ends_.push_back(text_.size());
    };
    return index_.find_or_add(hash_text(text), is_wanted, append,
                              [&](uint32_t number) { return hash_text((*this)[number]); });
}

}  // namespace gm
