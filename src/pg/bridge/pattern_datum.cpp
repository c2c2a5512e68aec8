#include "pg/bridge/pattern_datum.hpp"

extern "C" {
#include "utils/syscache.h"
}

namespace gm::pg {

Oid graphquery_type_in(Oid schema) {
    return guarded([&] {
        return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("graphquery"),
                               ObjectIdGetDatum(schema));
    });
}

Datum graphquery_datum(const pattern::Pattern& pattern) {
    const std::string bytes = pattern::encode_pattern(pattern);
    to_server_encoding(pattern::encoded_text(bytes));
    return to_datum(Bytes{bytes});
}

}  // namespace gm::pg
