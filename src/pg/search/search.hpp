// What the four searches share: the query and collection arguments, filtering by an index, fetching the
// candidates, checking them on worker threads, and the record that graphmatch_last_search() shows.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/parallel.hpp"
#include "pg/search/among.hpp"
#include "pg/search/pace.hpp"
#include "pg/search/record.hpp"
#include "pg/search/row_source.hpp"
#include "pg/search/shared_keys.hpp"

namespace gm::pg {

// The rows of a collection that are left to check.
struct Candidates {
    struct OfPart {
        Part part;
        Oid index = InvalidOid;
        bool whole = false;            // it has no index
        std::vector<IndexHit> hits;    // in heap order
        std::vector<IndexHit> unseen;  // pending in the index
    };
    std::vector<OfPart> parts;
    bool through_executor = false;
};

class Search {
public:
    // Reads the arguments query, collection, groups and directed.
    explicit Search(const Arguments& arguments);

    // False for a NULL query, which gives no rows.
    bool has_query() const { return query_.has_value(); }
    // The first is for the functions that take no pattern.
    const Query& query() const { return std::get<Query>(*query_); }
    const AnyQuery& any_query() const { return *query_; }

    // Limits the search to the keys in a text[]. Candidates may still hold other rows, which fail is_among().
    void limit_to(Datum keys, bool missing_ok) { among_.emplace(collection_, keys, query_key_, missing_ok); }
    bool is_among(std::string_view key) const { return !among_ || among_->contains(key); }

    // Filters each table that has an index of this kind. The rest are candidates whole.
    Candidates filter(const IndexKind& kind, const SegmentFilter& filter);

    // Calls check(row, graph, thread), on any thread, for each candidate that the caller can see. It returns
    // a std::optional, and for each that holds a value the backend's thread calls keep(row, value).
    // The order of rows depends on the heap but not on the threads. A Row's views end with the call.
    template <class Check, class Keep>
    void verify(const Candidates& candidates, Check check, Keep keep) {
        PerThread<Graph> graphs;
        std::vector<decltype(check(Row(), Graph(), 0U))> results;
        for_each_batch(candidates, [&](const std::vector<Row>& rows, const std::function<void()>& meanwhile) {
            results.resize(rows.size());
            const auto check_row = [&](size_t i, unsigned thread) {
                if (i + kRowsAhead < rows.size()) prefetch(rows[i + kRowsAhead].graph);
                Graph& graph = graphs.get(thread);
                if (rows[i].kept == nullptr) graph.open(rows[i].graph);
                results[i] = check(rows[i], rows[i].kept != nullptr ? rows[i].kept->graph : graph, thread);
            };
            pace_.for_each(rows.size(), check_row, meanwhile);
            for (size_t i = 0; i < rows.size(); ++i) {
                if (results[i]) keep(rows[i], std::move(*results[i]));
            }
            results.clear();
        });
    }

    // The level below verify(). `process` must hand `meanwhile`, which fetches the next batch or is empty, to
    // one call of parallel_for() or of pace().for_each(). With `slow_rows`, batches suit workers from the
    // start.
    using BatchProcessor =
        std::function<void(const std::vector<Row>& rows, const std::function<void()>& meanwhile)>;
    void for_each_batch(const Candidates& candidates, const BatchProcessor& process, bool slow_rows = false);
    Pace& pace() { return pace_; }

    // Once the candidates are fetched: the graphs in the indexes and the scans, which include some deleted
    // ones.
    int64_t graphs_seen() const { return record_.graphs + scanned_; }
    // Just the graphs that were searched, so that the number is the same with an index and without. It is
    // then recorded in place of the other.
    uint64_t count_graphs();

    // Records the search, and gives the function's result.
    Datum finish(const Rows& rows);

private:
    static constexpr size_t kRowsAhead = 3;

    [[gnu::always_inline]] static void prefetch(std::string_view bytes) {
        for (size_t at = 0; at < std::min<size_t>(bytes.size(), 512); at += 64)
            __builtin_prefetch(&bytes[at]);
    }

    WorkerScope workers_;
    const Arguments& arguments_;
    Collection collection_;
    std::optional<std::string> query_key_;
    std::optional<AnyQuery> query_;
    std::optional<Among> among_;
    SharedKeys shared_keys_;
    Pace pace_;
    SearchRecord record_;
    const IndexKind* missing_index_ = nullptr;
    int64_t scanned_ = 0;
    std::optional<uint64_t> counted_;
};

// The index of this kind on the column, if there is one that covers every row and that `accept` agrees to.
Oid find_index(Oid table, AttrNumber column, const IndexKind& kind,
               const std::function<bool(Relation)>& accept);

}  // namespace gm::pg
