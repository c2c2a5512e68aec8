// What the operators @> and @@ and their estimates share: a query that is ready for any number of targets.
#pragma once

#include "exact/matcher.hpp"
#include "pg/functions/query_needs.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"

namespace gm::pg {

enum class QueryType { Graph, Pattern };

class PreparedMatch {
public:
    PreparedMatch(std::string_view query, QueryType type, uint64_t step_budget = exact::kUnlimited)
        : query_(type == QueryType::Graph ? AnyQuery(Query(Graph::copy_of(query)))
                                          : pattern::compile(pattern::decode_pattern(query))),
          matcher_(query_, {.step_budget = step_budget}),
          needs_(query_) {}

    const QueryGraph& query() const { return query_graph(query_); }
    QueryNeeds& needs() { return needs_; }
    bool holds_in(const Graph& target, LazyProperties* properties = nullptr) {
        if (needs_.is_open()) needs_.look_at(target);
        matcher_.share_properties(properties);
        return matcher_.count(target, 1) == 1;
    }

private:
    AnyQuery query_;
    exact::Matcher matcher_;
    QueryNeeds needs_;
};

}  // namespace gm::pg
