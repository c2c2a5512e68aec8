// The operators `target @> query` and `target @@ pattern`, each both ways round.
#include <array>
#include <memory>
#include <vector>

#include "base/memory.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/functions/prepared_match.hpp"

namespace gm::pg {
namespace {

// The prepared queries of all the backend's call sites, within one budget. Each partition of a table has a
// call site of its own, and they ask the same. In a join with a table of queries, each comes round again for
// every target, so one is kept from its second visit on.
class PreparedMatches {
public:
    // It lasts while any call site holds it.
    static std::shared_ptr<PreparedMatches> shared() {
        static auto& weak = *new std::weak_ptr<PreparedMatches>();
        std::shared_ptr<PreparedMatches> all = weak.lock();
        if (all == nullptr) weak = all = std::make_shared<PreparedMatches>();
        return all;
    }

    // A graph's bytes and a pattern's could be equal, so each type has its own table.
    std::shared_ptr<PreparedMatch> find(std::string_view query, QueryType type) {
        if (bytes_ > static_cast<ptrdiff_t>(memory_limit() / kMemoryParts)) *this = PreparedMatches();
        const size_t memory_before = memory_in_use();
        auto& [queries, kept] = tables_[type == QueryType::Graph ? 0 : 1];
        const uint32_t known = queries.size();
        kept.resize(known + 1);
        const uint32_t number = queries.intern(query);
        if (number < known && kept[number] == nullptr)
            kept[number] = std::make_shared<PreparedMatch>(query, type);
        count_since(memory_before);
        return number < known ? kept[number] : std::make_shared<PreparedMatch>(query, type);
    }

    void count_since(size_t memory_before) {
        bytes_ += static_cast<ptrdiff_t>(memory_in_use() - memory_before);
    }

    Graph target;  // its buffers serve every call

private:
    static constexpr size_t kMemoryParts = 8;  // of graphmatch.work_mem, one of which may be kept

    struct Table {
        StringTable queries;
        std::vector<std::shared_ptr<PreparedMatch>> kept;  // null for one that has been seen only once
    };

    std::array<Table, 2> tables_;
    ptrdiff_t bytes_ = 0;
};

// It holds on to its last query, so a constant is looked up once.
class MatchSite {
public:
    bool holds(Datum target, std::string_view query, QueryType type) {
        if (match_ == nullptr || query != query_) {
            varies_ = varies_ || match_ != nullptr;
            match_.reset();
            query_ = query;
            match_ = all_->find(query, type);
        }
        // A kept matcher's buffers grow with its targets, so their growth is counted. For a constant query it
        // is not, which saves the time to measure it.
        const bool counts = varies_ && match_.use_count() > 1;
        const size_t memory_before = counts ? memory_in_use() : 0;
        bool result = false;
        if (const std::shared_ptr<KeptGraph> kept = kept_graph(target)) {
            result = match_->holds_in(kept->graph, &kept->properties);
        } else {
            all_->target.open(bytes_from(target));
            result = match_->holds_in(all_->target);
        }
        if (counts) all_->count_since(memory_before);
        if (match_->needs().is_open()) match_->needs().tell();
        if (result) tell_of_ignored_properties(match_->query());
        return result;
    }

private:
    std::shared_ptr<PreparedMatches> all_ = PreparedMatches::shared();
    std::shared_ptr<PreparedMatch> match_;
    std::string query_;
    bool varies_ = false;
};

Datum has_match(FunctionCallInfo fcinfo, int target, int query, QueryType type) {
    static const std::string kEmpty(Graph().bytes());
    const std::string_view bytes = bytes_from(PG_GETARG_DATUM(query));
    // An empty query in the statement is a mistake, and gets an error. One in a row must not end a search of
    // the table.
    if (type == QueryType::Graph && bytes == kEmpty && !get_fn_expr_arg_stable(fcinfo->flinfo, query))
        return BoolGetDatum(true);
    return BoolGetDatum(call_site_state<MatchSite>(fcinfo).holds(PG_GETARG_DATUM(target), bytes, type));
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
