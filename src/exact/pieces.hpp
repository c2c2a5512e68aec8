// Every place where each component of a query could go, if it had the target to itself.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "exact/pattern.hpp"
#include "exact/problem.hpp"

namespace gm::exact {

struct Piece {
    std::vector<Node> nodes;  // of the query
    // For each set of target nodes that it can cover, ascending, the partners of `nodes` in one way to do so.
    std::map<std::vector<Node>, std::vector<Node>> places;
};

// Nothing if the problem's steps run out, or there are too many places to hold.
std::optional<std::vector<Piece>> list_pieces(Problem& problem, const Pattern& pattern);

}  // namespace gm::exact
