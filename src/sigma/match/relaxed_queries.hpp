// The paper's way: an exact search for each *relaxed query*, which is the query less a set of edges. It is
// for queries so symmetric that few of those differ. Three six-rings have 18 edges, but deleting any one of
// them gives the same relaxed query.
//
// The exact matcher uses symmetries that SIGMA's own search does not, so this wins for many equal components,
// and for cliques and rings in dense targets.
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
    const bool many_components_;
    bool may_grow_;
};

}  // namespace gm::sigma
