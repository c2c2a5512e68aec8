// Functions that compare whole graphs.
#include <cstring>

#include "pg/bridge/datum.hpp"
#include "pg/functions/query_needs.hpp"
#include "similarity/distance.hpp"
#include "similarity/isomorphism.hpp"

extern "C" {
#include "utils/uuid.h"
}

namespace gm::pg {

GM_FUNCTION(graph_distance) {
    const Graph a = graph_from(PG_GETARG_DATUM(0));
    const Graph b = graph_from(PG_GETARG_DATUM(1));
    check_comparable(fcinfo, a, b);
    PG_RETURN_FLOAT8(similarity::distance(a, b));
}

GM_FUNCTION(graph_isomorphic) {
    const Graph a = graph_from(PG_GETARG_DATUM(0));
    const Graph b = graph_from(PG_GETARG_DATUM(1));
    check_comparable(fcinfo, a, b);
    PG_RETURN_BOOL(similarity::isomorphic(a, b));
}

GM_FUNCTION(graph_invariant) {
    const std::array<uint64_t, 2> hash = similarity::invariant(graph_from(PG_GETARG_DATUM(0)));
    auto* uuid = static_cast<pg_uuid_t*>(guarded([] { return palloc(sizeof(pg_uuid_t)); }));
    std::memcpy(uuid->data, hash.data(), UUID_LEN);
    // The marks of version 8, which is for UUIDs that an application makes in its own way.
    uuid->data[6] = (uuid->data[6] & 0x0FU) | 0x80U;
    uuid->data[8] = (uuid->data[8] & 0x3FU) | 0x80U;
    PG_RETURN_UUID_P(uuid);
}

}  // namespace gm::pg
