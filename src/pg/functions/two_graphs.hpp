// The arguments `a`, `b` and `directed` of the functions that align two whole graphs.
#pragma once

#include "alignment/graph_pair.hpp"
#include "pg/bridge/call.hpp"

namespace gm::pg {

// Raises a notice, once a statement, if only one of the graphs has direction.
void tell_of_lost_direction(const Graph& a, const Graph& b);

struct TwoGraphs {
    // Raises a notice if direction was asked for and has to be ignored.
    TwoGraphs(Datum first, Datum second, bool directed);
    explicit TwoGraphs(const Arguments& arguments)
        : TwoGraphs(arguments.datum("a"), arguments.datum("b"), arguments.boolean("directed")) {}

    // The argument `seeds`. It is empty if that is NULL.
    Mapping seeds(const Arguments& arguments) const;

    const Graph a, b;
    const alignment::GraphPair pair;
};

}  // namespace gm::pg
