// The argument `scores` of graph_align(): a table or view with the columns (a, b, score).
#pragma once

#include "alignment/network/score_table.hpp"
#include "pg/bridge/call.hpp"

namespace gm::pg {

// Reads it through the executor, so privileges and row-level security apply. Notices tell of the rows that
// are not used.
alignment::ScoreTable read_scores(Oid relation, const Graph& a, const Graph& b);

}  // namespace gm::pg
