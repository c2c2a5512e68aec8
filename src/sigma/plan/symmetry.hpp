// Which nodes of the query lie on cycles, and which can trade places. The search gives such *twins* their
// partners in ascending order, so that it does not try every order of equal branches. Unlike the exact
// matcher's twins, they take the trees that hang from them along: the three carbons of N(CH3)3 are twins.
#pragma once

#include "algorithms/peeling.hpp"
#include "algorithms/twins.hpp"

namespace gm::sigma {

struct Symmetry {
    explicit Symmetry(const Graph& query);

    Peeling peeling;
    Twins twins;
};

}  // namespace gm::sigma
