#include "graph/stored_form.hpp"

#include "base/error.hpp"
#include "base/utf8.hpp"

namespace gm::stored {

void damaged(const std::string& why) {
    throw Error(sqlstate::kDamagedValue, "graph value is damaged: " + why,
                "Restore the row from a backup, or load it again.");
}

void too_large() {
    throw Error(sqlstate::kLimitExceeded, "graph is larger than the 1 GB that a value can hold",
                "Split it into several graphs.");
}

uint32_t intern_checked(StringTable& table, std::string_view text, const char* role) {
    const uint32_t known = table.size();
    const uint32_t number = table.intern(text);
    if (number == known && !is_valid_utf8(text)) {
        throw Error(sqlstate::kBadEncoding,
                    std::string(role) + " " + in_quotes(text) + " is not valid UTF-8 text");
    }
    if (number >= kMaxElements) too_large();
    return number;
}

}  // namespace gm::stored
