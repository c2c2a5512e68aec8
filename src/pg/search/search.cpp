#include "pg/search/search.hpp"

#include <algorithm>
#include <iterator>

#include "base/error.hpp"
#include "pg/bridge/settings.hpp"
#include "pg/search/groups.hpp"
#include "pg/search/policy_source.hpp"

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
// As many as an address can tell apart. A collection with more is read through the executor.
constexpr size_t kMostTables = size_t{1} << (64 - kTidBits);

// Reads candidates from one source after another, opening each only when the one before has ended.
class alignas(64) Feed {
public:
    using Open = std::function<std::unique_ptr<RowSource>()>;

    void add_scan(Open open) { steps_.push_back({std::move(open), true}); }
    void add_listed(size_t rows, Open open) {
        listed_ += rows;
        if (rows > 0) steps_.push_back({std::move(open), false});
    }

    // An index tells how many rows are to come. A scan cannot, so as many again as it has read are assumed.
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
        Open open;
        bool is_scan;
    };

    std::vector<Step> steps_;
    size_t step_ = 0;
    size_t listed_ = 0;
    std::unique_ptr<RowSource> source_;
};

UnjudgedRows read_as_scan(Oid index_oid, const std::function<UnjudgedRows(Relation)>& read) {
    Relation index = guarded([&] { return index_open(index_oid, AccessShareLock); });
    const Release close([&] { index_close(index, AccessShareLock); });
    guarded([&] {
        // What index_beginscan() would do. Inserts conflict with this lock under SERIALIZABLE.
        PredicateLockRelation(index, GetActiveSnapshot());
        pgstat_count_index_scan(index);
    });
    return read(index);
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

Oid Search::usable_index(const Part& part, const IndexKind& kind) {
    if (!indexes_enabled()) return InvalidOid;
    const Oid index = find_index(part.table, part.graph, kind, suits_snapshot);
    // The index is not reported as missing if a valid one exists, and is only too new for this transaction.
    const auto is_valid = [](Relation other) { return other->rd_index->indisvalid; };
    if (!OidIsValid(index) && !OidIsValid(find_index(part.table, part.graph, kind, is_valid)))
        missing_index_ = &kind;
    return index;
}

void Search::open_indexes(const IndexKind& kind,
                          const std::function<UnjudgedRows(Relation, RowAddress)>& look_up) {
    const Access access = among_ && among_->is_small() ? Access() : access_to(collection_);
    way_ = access.way;
    if (access.parts.empty() || access.parts.size() >= kMostTables) return;

    std::vector<Oid> indexes;
    for (const Part& part : access.parts) indexes.push_back(usable_index(part, kind));
    if (way_ == Access::Way::UnderPolicies && std::ranges::count(indexes, InvalidOid) > 0) return;

    std::vector<SearchedTable>& tables = tables_.emplace();
    for (const Part& part : access.parts) {
        const RowAddress first_address = RowAddress{tables.size()} << kTidBits;
        const Oid index = indexes[tables.size()];
        SearchedTable& table = tables.emplace_back(SearchedTable{part, std::nullopt});
        if (!OidIsValid(index)) continue;
        UnjudgedRows unjudged =
            read_as_scan(index, [&](Relation opened) { return look_up(opened, first_address); });
        if (unjudged.some_are_outdated) notice_outdated_index(index);
        table.unjudged = std::move(unjudged.addresses);
        record_.indexes.push_back(index);
    }
}

void Search::fetch(std::span<const RowAddress> listed, bool with_unlisted, const Visitor& visit) {
    Batch first(collection_.key().type, query_key_);
    Batch second(collection_.key().type, query_key_);
    Batch* current = &first;
    Batch* next = &second;
    Feed feed;
    if (!tables_ && with_unlisted) {
        feed.add_scan([&] {
            return rows_through_executor(
                [&] { return among_ ? among_->rows() : Cursor(collection_.select_all()); });
        });
    }
    std::vector<ListedRows> under_policies;
    size_t rows_under_them = 0;
    const auto add_rows = [&](const ListedRows& rows) {
        if (way_ == Access::Way::Direct)
            return feed.add_listed(rows.addresses.size(), [=] { return rows_at(rows); });
        if (!rows.addresses.empty()) under_policies.push_back(rows);
        rows_under_them += rows.addresses.size();
    };
    for (size_t number = 0, place = 0; tables_ && number < tables_->size(); ++number) {
        const SearchedTable& table = (*tables_)[number];
        const std::span<const RowAddress> rest = listed.subspan(place);
        const size_t count =
            std::ranges::lower_bound(rest, RowAddress{number + 1} << kTidBits) - rest.begin();
        add_rows({table.part, rest.first(count), place});
        place += count;
        if (!with_unlisted) continue;
        if (table.unjudged) {
            add_rows({table.part, *table.unjudged, Row::kUnlisted});
        } else {
            feed.add_scan([&] { return all_rows(table.part); });
        }
    }
    feed.add_listed(rows_under_them, [&] { return rows_under_policies(collection_, under_policies); });

    const auto fill = [&](Batch& batch) { feed.fill(batch, max_threads() > 1 && pace_.wants_workers()); };
    size_t fetched = 0;
    std::vector<Row> wanted;
    for (fill(*current); !current->rows().empty(); std::swap(current, next)) {
        std::span<const Row> rows = current->rows();
        record_.verified += static_cast<int64_t>(rows.size());
        shared_keys_.see(collection_, current->rows());
        fetched += rows.size();
        pace_.expect(feed.rows_to_come(fetched));
        if (among_) {
            wanted.clear();
            std::ranges::copy_if(rows, std::back_inserter(wanted),
                                 [&](const Row& row) { return among_->contains(row.key); });
            rows = wanted;
        }
        visit(rows, [&](const std::function<void(size_t, unsigned)>& check) {
            // A lone row stays on this thread, whose cache holds it, and the search within it can have the
            // workers.
            if (rows.size() > 1) return pace_.for_each(rows.size(), check, [&] { fill(*next); });
            pace_.for_each(rows.size(), check, {});
            fill(*next);
        });
    }
    next->clear();
    current->clear();
    scanned_ += feed.scanned;
}

uint64_t Search::count_graphs() {
    if (among_) return counted_.emplace(among_->graph_count());
    if (record_.indexes.empty()) return counted_.emplace(scanned_);
    const int64_t count =
        count_graphs_in(collection_.oid(), collection_.key().number, collection_.graph().number);
    return counted_.emplace(count - (query_key_ ? 1 : 0));
}

bool Search::has_fewer_graphs_than(int64_t graphs) const {
    const double estimate = estimated_rows(collection_.oid());
    return estimate >= 1 && estimate < static_cast<double>(graphs) &&
           count_graphs_in(collection_.oid(), collection_.key().number, collection_.graph().number) < graphs;
}

Datum Search::finish(const Rows& rows) {
    record_.function = arguments_.function_name();
    record_.collection = collection_.oid();
    record_.graphs = static_cast<int64_t>(counted_.value_or(graphs_seen()));
    if (!counted_ && indexes_have_hidden_rows())
        record_.uncounted = {collection_.key().number, collection_.graph().number, query_key_.has_value()};
    record_.returned = rows.count();
    remember(record_);
    shared_keys_.warn(collection_);
    if (way_ == Access::Way::AnotherExtension && scanned_ >= kGraphsWorthAnIndex) {
        notice(
            record_.function + " scanned " + std::to_string(scanned_) + " graphs of " +
                relation_name(collection_.oid()) +
                " without an index, because another extension plans that table's scans",
            "Operators such as @> and <-> use its indexes. With Citus, a search can also run on each shard.");
    }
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
