// Notices that explain a surprising result, as when a query asks for what the graphs were never given.
#pragma once

#include "pg/bridge/call.hpp"
#include "query/any_query.hpp"

namespace gm::pg {

// Whether a query needs chemistry or edge labels, and whether the graphs that it is shown all lack them.
class QueryNeeds {
public:
    explicit QueryNeeds(const Query& query) : edge_labels_(query.graph().edge_label_count() > 1) {}
    explicit QueryNeeds(const AnyQuery& query);

    // False once some graph had what is needed, or there is no need.
    bool is_open() const { return chemistry_ || edge_labels_; }
    void look_at(const Graph& graph);
    // Raises a notice, once a statement, if some graph lacked what is needed and none had it.
    void tell();

private:
    bool chemistry_ = false, edge_labels_ = false;
    bool lacked_ = false;
};

// For a search of the argument `collection` that gave no rows, or that gives the best however poor they are.
// It looks at the first few graphs.
void explain_poor_result(QueryNeeds needs, const Arguments& arguments);
inline void explain_poor_result(const Query& query, const Arguments& arguments) {
    explain_poor_result(QueryNeeds(query), arguments);
}

// For an exact search that found a match: a notice, once a statement, if the query is a graph with
// properties. Where nothing matches, testing them would not change the answer.
void tell_of_ignored_properties(const QueryGraph& query);

// For the matches of a pattern in one graph. Each raises a notice, and looks at one graph in a statement.
void tell_of_ignored_arrows(const AnyQuery& query, const Graph& target);
// A comparison with a property that nothing has is never true, and is often a misspelling.
void tell_of_missing_property(const AnyQuery& query, const Graph& target);

// For a comparison of whole graphs: a notice if only one of the first pair at this place in a statement has
// edge labels.
void check_comparable(FunctionCallInfo fcinfo, const Graph& a, const Graph& b);
// The same for a caller that keeps other state at its place, and has the flag among that.
void check_comparable(bool& is_checked, const Graph& a, const Graph& b);

}  // namespace gm::pg
