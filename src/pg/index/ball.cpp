#include "pg/index/ball.hpp"

#include <array>

#include "base/error.hpp"
#include "pg/bridge/bridge.hpp"
#include "pg/index/strategies.hpp"

extern "C" {
#include "access/htup_details.h"
#include "utils/syscache.h"
#include "utils/typcache.h"
}

namespace gm::pg {

const BallType kDistanceBall{"graph_distance_ball", FLOAT8OID, kDistanceBallStrategy};
const BallType kEditBall{"graph_edit_ball", INT4OID, kEditBallStrategy};

std::optional<Ball> ball_from(Datum value, const BallType& type) {
    std::array<Datum, 2> fields{};
    std::array<bool, 2> nulls{};
    guarded([&] {
        HeapTupleData tuple{};
        tuple.t_data = DatumGetHeapTupleHeader(value);
        tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
        TupleDesc description = lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(tuple.t_data),
                                                       HeapTupleHeaderGetTypMod(tuple.t_data));
        // The owner of a composite type can alter it.
        if (description->natts != 2 || TupleDescAttr(description, 0)->attlen != -1 ||
            TupleDescAttr(description, 1)->atttypid != type.radius_type) {
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("type %s does not have the fields that graphmatch gave it", type.name));
        }
        heap_deform_tuple(&tuple, description, fields.data(), nulls.data());
        ReleaseTupleDesc(description);
    });
    if (nulls[0] || nulls[1]) return std::nullopt;
    return Ball{fields[0], fields[1]};
}

uint32_t max_edits_from(Datum radius) {
    const int32 max_edits = DatumGetInt32(radius);
    require_argument(max_edits >= 0, "max_edits", "at least 0", max_edits);
    return max_edits;
}

Oid ball_operator(Oid family, Oid graph_type, const BallType& type) {
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(graph_type));
    if (!HeapTupleIsValid(tuple)) return InvalidOid;
    const Oid schema = reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple))->typnamespace;
    ReleaseSysCache(tuple);
    const Oid ball =
        GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(type.name), ObjectIdGetDatum(schema));
    return get_opfamily_member(family, graph_type, ball, static_cast<int16>(type.strategy));
}

}  // namespace gm::pg
