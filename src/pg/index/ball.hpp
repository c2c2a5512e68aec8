// A *ball* is a graph with a radius, and holds the graphs that are no further from it than that.
//
// An index condition can only be an operator between the column and one value. So the planner turns
// graph_within(graph, q, 0.3) into `graph <@ ROW(q, 0.3)::graph_distance_ball`, and likewise for edits.
#pragma once

#include <optional>

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

struct BallType {
    const char* name;
    Oid radius_type;
    uint16 strategy;
};

extern const BallType kDistanceBall;
extern const BallType kEditBall;

struct Ball {
    Datum center;
    Datum radius;
};

// Nothing if either field is NULL.
std::optional<Ball> ball_from(Datum value, const BallType& type);

// Raises an error if the number is negative.
uint32_t max_edits_from(Datum radius);

// The operator `graph <@ ball` of an operator family, or InvalidOid. `graph_type` also names the extension's
// schema. Call it inside guarded().
Oid ball_operator(Oid family, Oid graph_type, const BallType& type);

}  // namespace gm::pg
