// The paper's way, exact search for each set of deleted edges, for a query so symmetric that few sets differ.
// It wins where exact search has a method that the search with a budget lacks: for packing many components,
// and for the equivalent nodes of a dense target.
#pragma once

#include <deque>
#include <vector>

#include "exact/matcher.hpp"
#include "query/query_part.hpp"

namespace gm::sigma {

class RelaxedQueries {
public:
    // `form` is the query's graph, with or without direction.
    RelaxedQueries(const Query& query, const Graph& form, bool keep_isolated);

    // Whether find() is the way for this many deletions. Earlier calls have no bearing on that.
    bool suit(uint32_t deletions, const Graph& target);
    bool find(uint32_t deletions, const Graph& target, Mapping& mapping);

private:
    struct RelaxedQuery {
        RelaxedQuery(std::vector<Edge> kept, QueryPart made, uint64_t hash)
            : edges(std::move(kept)), part(std::move(made)), shape(hash), matcher(part.query) {}

        std::vector<Edge> edges;
        QueryPart part;
        uint64_t shape;
        exact::Matcher matcher;
    };
    using Level = std::deque<RelaxedQuery>;  // no two are the same but for their nodes' ids

    void add_level();
    void add_if_new(Level& level, std::vector<Edge> edges) const;

    const Query& query_;
    const Graph& form_;
    std::vector<Node> required_;  // the nodes that need a partner even without an edge
    std::deque<Level> levels_;    // by deletions
    const bool in_pieces_;
    bool may_grow_;
};

}  // namespace gm::sigma
