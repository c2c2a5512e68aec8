// The numbers of the operators in an operator class. validate.cpp has their signatures.
#pragma once

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

inline constexpr uint16 kContainsStrategy = 1;      // @>
inline constexpr uint16 kDistanceStrategy = 2;      // <->
inline constexpr uint16 kPatternStrategy = 3;       // @@
inline constexpr uint16 kContainedStrategy = 4;     // <@ a graph
inline constexpr uint16 kDistanceBallStrategy = 5;  // <@ a graph_distance_ball
inline constexpr uint16 kEditBallStrategy = 6;      // <@ a graph_edit_ball
inline constexpr uint16 kLastStrategy = kEditBallStrategy;

// The others are answered from the features of whole graphs.
inline bool is_substructure_strategy(uint16 strategy) {
    return strategy == kContainsStrategy || strategy == kPatternStrategy;
}

}  // namespace gm::pg
