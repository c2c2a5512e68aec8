// A pattern as a query. Its graph is the pattern's *skeleton*, whose labels stand for conditions. A node's
// label is the number of its class (program.hpp), and an edge's label tells its class, whether it has an
// arrow, and which repeat it is. For
//
//     (a:C {charge: 1})--(b:C), (a)--(c:C), (a)--(c)
//
// it is
//
//     (a:0)-[:0]-(b:1), (a)-[:0]-(c:1)-[:1]-(a)
//
// So the matcher's twins and symmetries, which keep labels, never exchange what a condition tells apart.
// An element that a joint condition speaks of has a class to itself. A path of variable length is no edge
// here.
#pragma once

#include <memory>

#include "query/query_graph.hpp"

namespace gm::pattern {

struct Conditions;  // in compile.hpp

// Immutable once made, so threads may share it.
class Skeleton : public QueryGraph {
public:
    Skeleton(Graph skeleton, std::shared_ptr<const Conditions> conditions)
        : QueryGraph(std::move(skeleton), true), conditions_(std::move(conditions)) {}

    const Conditions& conditions() const { return *conditions_; }

private:
    std::shared_ptr<const Conditions> conditions_;
};

}  // namespace gm::pattern
