// Patterns to and from SQL values of the type graphquery.
#pragma once

#include "pg/bridge/datum.hpp"
#include "query/syntax/text.hpp"

namespace gm::pg {

// The OID of the type, given the extension's schema. Invalid before ALTER EXTENSION UPDATE.
Oid graphquery_type_in(Oid schema);

inline pattern::Pattern pattern_from(Datum graphquery) {
    return pattern::decode_pattern(bytes_from(graphquery));
}

// Raises an error if the pattern passes a limit, or could not be dumped.
Datum graphquery_datum(const pattern::Pattern& pattern);

}  // namespace gm::pg
