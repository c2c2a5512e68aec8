#include "pg/search/search.hpp"

#include <array>

#include "base/error.hpp"
#include "pg/bridge/settings.hpp"
#include "pg/search/groups.hpp"

extern "C" {
#include "access/genam.h"
#include "access/table.h"
#include "pgstat.h"
#include "storage/predicate.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {
namespace {

constexpr int64_t kGraphsWorthAnIndex = 1000;

// Reads candidates from one source after another, opening each only when the one before has ended.
class alignas(64) Feed {
public:
    Feed(const std::function<Cursor()>& select, const Candidates& candidates) {
        if (candidates.through_executor)
            steps_.push_back({[&] { return rows_through_executor(select); }, true});
        for (const Candidates::OfPart& each : candidates.parts) {
            listed_ += each.hits.size() + each.unseen.size();
            if (each.whole) steps_.push_back({[&] { return all_rows(each.part); }, true});
            if (!each.hits.empty())
                steps_.push_back({[&] { return rows_at(each.part, each.hits, true); }, false});
            if (!each.unseen.empty())
                steps_.push_back({[&] { return rows_at(each.part, each.unseen, false); }, false});
        }
    }

    // An index tells how many rows are to come. A scan is taken to be half done.
    size_t rows_to_come(size_t fetched) const {
        if (step_ == steps_.size()) return 0;
        return std::max<size_t>(listed_ + 2 * scanned, fetched) - fetched;
    }

    void fill(Batch& batch, bool for_workers) {
        batch.clear();
        batch.set_size(for_workers);
        while (step_ < steps_.size() && !batch.full()) {
            if (source_ == nullptr) source_ = steps_[step_].open();
            const size_t before = batch.rows().size();
            const bool more = source_->fill(batch);
            if (steps_[step_].is_scan) scanned += static_cast<int64_t>(batch.rows().size() - before);
            if (more) continue;
            source_.reset();
            ++step_;
        }
    }

    int64_t scanned = 0;

private:
    struct Step {
        std::function<std::unique_ptr<RowSource>()> open;
        bool is_scan;
    };

    std::vector<Step> steps_;
    size_t step_ = 0;
    size_t listed_ = 0;
    std::unique_ptr<RowSource> source_;
};

Lookup look_up_as_scan(Oid index_oid, const SegmentFilter& filter) {
    Relation index = guarded([&] { return index_open(index_oid, AccessShareLock); });
    const Release close([&] { index_close(index, AccessShareLock); });
    guarded([&] {
        // What index_beginscan() would do. Inserts conflict with this lock under SERIALIZABLE.
        PredicateLockRelation(index, GetActiveSnapshot());
        pgstat_count_index_scan(index);
    });
    return look_up(index, filter);
}

}  // namespace

Oid find_index(Oid table_oid, AttrNumber column, const IndexKind& kind,
               const std::function<bool(Relation)>& accept) {
    const List* indexes = guarded([&] {
        Relation table = table_open(table_oid, NoLock);
        const List* list = RelationGetIndexList(table);
        table_close(table, NoLock);
        return list;
    });
    for (int i = 0; i < list_length(indexes); ++i) {
        Relation index = guarded([&] { return index_open(list_nth_oid(indexes, i), AccessShareLock); });
        const Release close([&] { index_close(index, AccessShareLock); });
        if (kind_of(index) == &kind && index->rd_index->indkey.values[0] == column &&
            guarded([&] { return RelationGetIndexPredicate(index); }) == NIL && accept(index)) {
            return RelationGetRelid(index);
        }
    }
    return InvalidOid;
}

Search::Search(const Arguments& arguments) : arguments_(arguments), collection_(arguments) {
    if (arguments.is_null("query")) return;
    if (arguments.type("query") != TEXTOID) {
        query_ = make_query(arguments);
        return;
    }
    Collection::Entry entry = collection_.find(arguments.datum("query"));
    query_key_ = std::move(entry.key);
    if (entry.graph) query_ = make_query(std::move(*entry.graph), arguments);
}

Candidates Search::filter(const IndexKind& kind, const SegmentFilter& filter) {
    Candidates candidates;
    const std::optional<std::vector<Part>> parts =
        among_ && among_->is_small() ? std::nullopt : readable_parts(collection_);
    candidates.through_executor = !parts;
    if (!parts) return candidates;

    for (const Part& part : *parts) {
        Candidates::OfPart& found =
            candidates.parts.emplace_back(Candidates::OfPart{part, InvalidOid, true, {}, {}});
        if (!indexes_enabled()) continue;
        const Oid index = find_index(part.table, part.graph, kind, suits_snapshot);
        if (!OidIsValid(index)) {
            // One that is only too young for this transaction is not missing.
            const auto is_valid = [](Relation other) { return other->rd_index->indisvalid; };
            if (!OidIsValid(find_index(part.table, part.graph, kind, is_valid))) missing_index_ = &kind;
            continue;
        }
        Lookup lookup = look_up_as_scan(index, filter);
        found.index = index;
        found.whole = false;
        found.hits = std::move(lookup.hits);
        for (const ItemPointerData& tid : lookup.pending) found.unseen.push_back({tid, 0});
        record_.indexes.push_back(index);
        record_.graphs += static_cast<int64_t>(lookup.rows);
    }
    return candidates;
}

void Search::for_each_batch(const Candidates& candidates, const BatchProcessor& process, bool slow_rows) {
    Batch first(collection_.key().type, query_key_);
    Batch second(collection_.key().type, query_key_);
    Batch* current = &first;
    Batch* next = &second;
    const std::function<Cursor()> select = [&] {
        return among_ ? among_->rows() : Cursor(collection_.select_all());
    };
    Feed feed(select, candidates);
    const auto fill = [&](Batch& batch) {
        feed.fill(batch, max_threads() > 1 && (slow_rows || pace_.wants_workers()));
    };
    size_t fetched = 0;
    for (fill(*current); !current->rows().empty(); std::swap(current, next)) {
        record_.verified += static_cast<int64_t>(current->rows().size());
        shared_keys_.see(collection_, current->rows());
        fetched += current->rows().size();
        pace_.expect(feed.rows_to_come(fetched));
        if (current->rows().size() > 1) {
            process(current->rows(), [&] { fill(*next); });
        } else {
            // A lone row stays on this thread, whose cache holds it, and the search within it can have the
            // workers.
            process(current->rows(), {});
            fill(*next);
        }
    }
    next->clear();
    current->clear();
    scanned_ += feed.scanned;
}

uint64_t Search::count_graphs() {
    if (among_) return counted_.emplace(among_->graph_count());
    if (record_.indexes.empty()) return counted_.emplace(scanned_);
    const std::string sql = "SELECT pg_catalog.count(graph) FROM (" + collection_.select_all() +
                            ") stored (key, graph) WHERE key IS NOT NULL";
    int64_t count = 0;
    for (Cursor rows(sql); rows.next();) count = DatumGetInt64(rows.datum(0).value_or(0));
    return counted_.emplace(count - (query_key_ ? 1 : 0));
}

Datum Search::finish(const Rows& rows) {
    record_.function = arguments_.function_name();
    record_.collection = collection_.oid();
    record_.graphs = static_cast<int64_t>(counted_.value_or(graphs_seen()));
    record_.returned = rows.count();
    remember(record_);
    shared_keys_.warn(collection_);
    if (missing_index_ != nullptr && scanned_ >= kGraphsWorthAnIndex) {
        const std::string name = relation_name(collection_.oid());
        const char* server_name = to_server_encoding(name);
        const std::string_view literal =
            from_server_encoding(guarded([&] { return quote_literal_cstr(server_name); }));
        notice(
            record_.function + " scanned " + std::to_string(scanned_) + " graphs of " + name +
                " without an index",
            std::string("Run SELECT ") + missing_index_->build_function + "(" + std::string(literal) + ");");
    }
    return rows.done();
}

}  // namespace gm::pg
