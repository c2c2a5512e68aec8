// Functions that compare whole graphs, and the operator class that serves them.
#include "pg/functions/similarity.hpp"

#include <cstring>

#include "alignment/near/edits_from.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/repeated_pair.hpp"
#include "pg/functions/two_graphs.hpp"
#include "pg/index/ball.hpp"
#include "similarity/distance.hpp"
#include "similarity/feature_index.hpp"
#include "similarity/isomorphism.hpp"

extern "C" {
#include "utils/uuid.h"
}

namespace gm::pg {

namespace {

std::unique_ptr<SegmentBuilder> make_feature_builder(int) {
    return std::make_unique<similarity::FeatureIndexBuilder>(similarity::Views::Full);
}

bool within_distance(FunctionCallInfo fcinfo, Datum a, Datum b, Datum max_distance) {
    auto& pair = RepeatedPair<similarity::DistanceFrom>::of(fcinfo, a, b);
    return pair.prepared().is_within(pair.other(), DatumGetFloat8(max_distance));
}

bool within_edits(FunctionCallInfo fcinfo, Datum a, Datum b, Datum radius) {
    const uint32_t max_edits = max_edits_from(radius);
    auto& pair = RepeatedPair<alignment::EditsFrom>::of(fcinfo, a, b);
    tell_of_lost_direction(pair.kept(), pair.other());
    return pair.prepared().is_within(pair.other(), max_edits);
}

Datum in_ball(FunctionCallInfo fcinfo, const BallType& type, decltype(within_edits) within) {
    const std::optional<Ball> ball = ball_from(PG_GETARG_DATUM(1), type);
    if (!ball) PG_RETURN_NULL();
    PG_RETURN_BOOL(within(fcinfo, PG_GETARG_DATUM(0), ball->center, ball->radius));
}

}  // namespace

const IndexKind kFeatureIndex{
    4, "feature", "graph_feature_ops", nullptr, kNoOption, make_feature_builder, nullptr, true};

GM_FUNCTION(graph_feature_support) {
    PG_RETURN_POINTER(&kFeatureIndex);
}

GM_FUNCTION(graph_distance) {
    auto& pair = RepeatedPair<similarity::DistanceFrom>::of(fcinfo, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1));
    PG_RETURN_FLOAT8(pair.prepared().to(pair.other()));
}

GM_FUNCTION(graph_within) {
    PG_RETURN_BOOL(within_distance(fcinfo, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1), PG_GETARG_DATUM(2)));
}

GM_FUNCTION(graph_in_distance_ball) {
    return in_ball(fcinfo, kDistanceBall, within_distance);
}

GM_FUNCTION(graph_edit_within) {
    PG_RETURN_BOOL(within_edits(fcinfo, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1), PG_GETARG_DATUM(2)));
}

GM_FUNCTION(graph_in_edit_ball) {
    return in_ball(fcinfo, kEditBall, within_edits);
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
