// What the four searches share: the query and collection arguments, filtering by an index, fetching the
// candidates, checking them on worker threads, and the record that graphmatch_last_search() shows.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "base/parallel.hpp"
#include "pg/index/lookup.hpp"
#include "pg/search/among.hpp"
#include "pg/search/pace.hpp"
#include "pg/search/record.hpp"
#include "pg/search/row_source.hpp"
#include "pg/search/shared_keys.hpp"

namespace gm::pg {

struct SearchedTable {
    Part part;
    // The rows that its index could not judge. Nothing if it has no index, and must be scanned.
    std::optional<std::vector<RowAddress>> unjudged;
};

class Search : private RowStore {
public:
    // Reads the arguments query and collection, and groups and directed if the function has those two.
    explicit Search(const Arguments& arguments);

    // False for a NULL query, which gives no rows.
    bool has_query() const { return query_.has_value(); }
    // query() is for the functions that take no pattern.
    const Query& query() const { return std::get<Query>(*query_); }
    const AnyQuery& any_query() const { return *query_; }

    // Limits the search to the keys in a text[].
    void limit_to(Datum keys, bool missing_ok) { among_.emplace(collection_, keys, query_key_, missing_ok); }
    // Uses worker threads from the first row on, where it would otherwise time a few rows first.
    void expect_slow_rows() { pace_.want_workers(); }

    // Filters each table that has an index of this kind. All rows of the other tables are candidates. A
    // search calls it once, and must outlive the stream.
    template <class Bound = NoBound>
    CandidateStream<Bound> filter(const IndexKind& kind,
                                  const std::type_identity_t<SegmentFilter<Bound>>& filter) {
        std::vector<Candidate<Bound>> listed;
        open_indexes(kind, [&](Relation index, RowAddress table) {
            Lookup<Bound> lookup = look_up(index, filter);
            if (table == 0) {
                listed = std::move(lookup.passed);
            } else {
                for (const auto& [address, bound] : lookup.passed) listed.push_back({table | address, bound});
            }
            record_.graphs += static_cast<int64_t>(lookup.rows);
            return std::move(lookup.unjudged);
        });
        return {std::move(listed), *this};
    }

    // Calls check(row, graph, thread), on any thread, for each candidate that the caller can see. It returns
    // a std::optional, and for each that holds a value the backend's thread calls keep(row, value).
    // The order of rows depends on the heap but not on the threads. A row's views end with the call.
    template <class Bound, class Check, class Keep>
    void verify(CandidateStream<Bound> candidates, Check check, Keep keep) {
        PerThread<Graph> graphs;
        std::vector<decltype(check(CandidateRow<Bound>(), Graph(), 0U))> results;
        candidates.read_all([&](const CandidateBatch<Bound>& rows) {
            results.resize(rows.size());
            rows.for_each([&](size_t i, unsigned thread) {
                if (i + kRowsAhead < rows.size()) prefetch(rows[i + kRowsAhead].graph);
                const CandidateRow<Bound> row = rows[i];
                Graph& graph = graphs.get(thread);
                if (row.kept == nullptr) graph.open(row.graph);
                results[i] = check(row, row.kept != nullptr ? row.kept->graph : graph, thread);
            });
            for (size_t i = 0; i < rows.size(); ++i) {
                if (results[i]) keep(rows[i], std::move(*results[i]));
            }
            results.clear();
        });
    }

    // Once the candidates are fetched: the graphs in the indexes and the scans, which include some deleted
    // ones. If the indexes have hidden rows, it must not be shown.
    int64_t graphs_seen() const { return record_.graphs + scanned_; }
    bool indexes_have_hidden_rows() const { return way_ == Access::Way::UnderPolicies && tables_; }
    // Just the graphs that were searched, so that the number is the same with an index and without. It is
    // then recorded in place of the other.
    uint64_t count_graphs();

    // It may err towards false, since it counts only a collection whose statistics say so.
    bool has_fewer_graphs_than(int64_t graphs) const;

    // Records the search, and gives the function's result.
    Datum finish(const Rows& rows);

private:
    static constexpr size_t kRowsAhead = 3;

    [[gnu::always_inline]] static void prefetch(std::string_view bytes) {
        for (size_t at = 0; at < std::min<size_t>(bytes.size(), 512); at += 64)
            __builtin_prefetch(&bytes[at]);
    }

    Oid usable_index(const Part& part, const IndexKind& kind);
    // Finds the collection's tables, and calls look_up(index, address) on the index of each that has one. The
    // addresses of that table's rows start from the one given.
    void open_indexes(const IndexKind& kind,
                      const std::function<UnjudgedRows(Relation, RowAddress)>& look_up);
    void fetch(std::span<const RowAddress> listed, bool with_unlisted, const Visitor& visit) override;

    WorkerScope workers_;
    const Arguments& arguments_;
    Collection collection_;
    std::optional<std::string> query_key_;
    std::optional<AnyQuery> query_;
    std::optional<Among> among_;
    Access::Way way_ = Access::Way::Executor;
    std::optional<std::vector<SearchedTable>> tables_;  // nothing if only the executor may read the rows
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
