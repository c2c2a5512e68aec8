// The operators `target @> query` and `target @@ pattern`, each both ways round.
#include <memory>
#include <vector>

#include "base/memory.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/functions/prepared_match.hpp"

namespace gm::pg {
namespace {

// The prepared queries of one call site. A constant is prepared once. In a join with a table of queries, each
// comes round again for every target, so one is kept from its second visit on.
class PreparedMatches {
public:
    bool holds(Datum target, std::string_view query, QueryType type) {
        const bool varies = queries_.size() > 1;
        const size_t memory_before = varies ? memory_in_use() : 0;
        PreparedMatch& match = find(query, type);
        bool result = false;
        if (const std::shared_ptr<KeptGraph> kept = kept_graph(target)) {
            result = match.holds_in(kept->graph, &kept->properties);
        } else {
            target_.open(bytes_from(target));
            result = match.holds_in(target_);
        }
        if (match.needs().is_open()) match.needs().tell();
        if (result) tell_of_ignored_properties(match.query());
        // A matcher's buffers grow with its targets, so the memory is counted over the whole call.
        if (varies) bytes_ += static_cast<ptrdiff_t>(memory_in_use() - memory_before);
        return result;
    }

private:
    static constexpr size_t kMemoryParts = 8;  // of graphmatch.work_mem, one of which may be kept

    PreparedMatch& find(std::string_view query, QueryType type) {
        if (present_ != nullptr && query == present_query_) return *present_;
        present_ = nullptr;
        passing_.reset();
        present_query_ = query;
        if (bytes_ > static_cast<ptrdiff_t>(memory_limit() / kMemoryParts)) {
            kept_ = decltype(kept_)();
            queries_ = {};
            target_ = {};
        }
        const uint32_t known = queries_.size();
        kept_.resize(known + 1);
        const uint32_t number = queries_.intern(query);
        std::unique_ptr<PreparedMatch>& match = number < known ? kept_[number] : passing_;
        if (match == nullptr) match = std::make_unique<PreparedMatch>(query, type);
        return *(present_ = match.get());
    }

    PreparedMatch* present_ = nullptr;
    std::string present_query_;
    std::unique_ptr<PreparedMatch> passing_;  // one that has been seen only once
    StringTable queries_;
    std::vector<std::unique_ptr<PreparedMatch>> kept_;
    ptrdiff_t bytes_ = 0;
    Graph target_;
};

Datum has_match(FunctionCallInfo fcinfo, int target, int query, QueryType type) {
    static const std::string kEmpty(Graph().bytes());
    const std::string_view bytes = bytes_from(PG_GETARG_DATUM(query));
    // An empty query in the statement is a mistake, and gets an error. One in a row must not end a search of
    // the table.
    if (type == QueryType::Graph && bytes == kEmpty && !get_fn_expr_arg_stable(fcinfo->flinfo, query))
        return BoolGetDatum(true);
    return BoolGetDatum(call_site_state<PreparedMatches>(fcinfo).holds(PG_GETARG_DATUM(target), bytes, type));
}

}  // namespace

GM_FUNCTION(graph_contains) {
    return has_match(fcinfo, 0, 1, QueryType::Graph);
}

GM_FUNCTION(graph_contained) {
    return has_match(fcinfo, 1, 0, QueryType::Graph);
}

GM_FUNCTION(graph_matches) {
    return has_match(fcinfo, 0, 1, QueryType::Pattern);
}

GM_FUNCTION(graph_matched) {
    return has_match(fcinfo, 1, 0, QueryType::Pattern);
}

}  // namespace gm::pg
