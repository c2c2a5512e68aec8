// What the index's conditions on whole graphs have in common: a row passes if it shares enough with the
// query.
//
// A condition lists the keys that it *wants*, each with the most that it may count for. A row's *sum* is how
// often it has those keys, and the condition says what sum a row of each size *needs*. Sizes that cannot
// reach their need are never read. The rarest keys are read first, and the search ends as soon as the keys
// that are left cannot bring any row up to its need.
//
// Say that a query has 10 features and a row needs 8. Once three rare features have been read, only the rows
// that have one of them are still in the running, and the common features are read for those rows alone.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "search/segment_filter.hpp"
#include "similarity/feature_index.hpp"

namespace gm::similarity {

class FeatureFilter {
public:
    virtual ~FeatureFilter() = default;

    // The bounds are on the distance from the query, or 0 if the condition tells nothing of that.
    FilteredRows<double> rows_of(const Segment& segment);

    // No row passes with a greater bound. It may shrink while a segment is read.
    virtual double radius() const { return 1; }

    // Whether some rows lacked facts that the condition can use, because version 0.2.0 indexed them.
    bool met_rows_of_older_version() const { return met_rows_of_older_version_; }

protected:
    static constexpr uint64_t kOutOfReach = UINT64_MAX;
    static constexpr unsigned kMostSorts = 6;

    explicit FeatureFilter(const Graph& query)
        : query_size_(feature_count(query.node_count(), query.edge_count())) {}

    uint64_t query_size() const { return query_size_; }

    // Plain, directed and other rows file their features differently, so each *sort* of row has its own list
    // of wanted keys. A list is asked for once, and only if some row needs it.
    virtual unsigned sort_of(const SizeClass& rows) const = 0;
    virtual Multiset wanted(unsigned sort) const = 0;
    // It may rise while a segment is read, but not fall.
    virtual uint64_t need(const SizeClass& rows) const = 0;
    virtual bool uses_facts_of_edges() const { return true; }
    // Is called for each row that passes, and returns its bound.
    virtual double pass(const SizeClass&, uint32_t /*sum*/) { return 0; }

private:
    struct Wanted {
        Key key;
        uint32_t most;
    };
    struct OpenClass {
        uint32_t number;
        uint64_t need;
    };
    template <class Sum>
    class Sums;

    std::span<const Wanted> sorted_wanted(unsigned sort);
    template <class Sum>
    void pass_rows(FeatureIndex& index, std::span<const Wanted> keys, std::vector<OpenClass> open,
                   FilteredRows<double>& rows);

    uint64_t query_size_;
    bool met_rows_of_older_version_ = false;
    std::array<std::optional<std::vector<Wanted>>, kMostSorts> wanted_;
};

}  // namespace gm::similarity
