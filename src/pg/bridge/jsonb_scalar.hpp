// The strings and numbers inside a jsonb. The views point into it, or into the current memory context.
#pragma once

#include "pg/bridge/datum.hpp"

extern "C" {
#include "utils/jsonb.h"
}

namespace gm::pg {

inline std::string_view string_of(const JsonbValue& string) {
    return from_server_encoding({string.val.string.val, static_cast<size_t>(string.val.string.len)});
}

// In plain decimals, with no exponent.
inline std::string_view digits_of(const JsonbValue& number) {
    return guarded([&] {
        return DatumGetCString(DirectFunctionCall1(numeric_out, PointerGetDatum(number.val.numeric)));
    });
}

}  // namespace gm::pg
