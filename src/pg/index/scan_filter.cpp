#include "pg/index/scan_filter.hpp"

#include <algorithm>

#include "pg/bridge/datum.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "pg/index/ball.hpp"
#include "pg/index/strategies.hpp"
#include "query/conditions/compile.hpp"
#include "segment/row_set.hpp"
#include "similarity/filter/edit_filter.hpp"
#include "similarity/filter/part_filter.hpp"

extern "C" {
#include "access/relscan.h"
}

namespace gm::pg {
namespace {

// Drops the rows that another filter has dropped.
template <class Bound>
void keep_common_rows(FilteredRows<double>& rows, const FilteredRows<Bound>& other) {
    std::vector<uint32_t> passed(other.passed.size());
    std::ranges::transform(other.passed, passed.begin(), &FilteredRows<Bound>::Passed::row);
    RowSet kept(passed);
    kept.add(other.unjudged);
    kept.add(other.outdated);
    std::erase_if(rows.passed, [&](const auto& each) { return !kept.contains(each.row); });
}

FilteredRows<double> with_bounds(FilteredRows<> rows) {
    FilteredRows<double> bounded{{}, std::move(rows.unjudged), std::move(rows.outdated)};
    bounded.passed.reserve(rows.passed.size());
    for (const auto& each : rows.passed) bounded.passed.push_back({each.row, 0});
    return bounded;
}

}  // namespace

ScanFilter::ScanFilter(IndexScanDesc scan, bool is_first_pass) {
    const bool has_order = scan->numberOfOrderBys > 0 && (scan->orderByData[0].sk_flags & SK_ISNULL) == 0;
    const std::string_view order_query = has_order ? bytes_from(scan->orderByData[0].sk_argument) : "";
    for (int i = 0; i < scan->numberOfKeys; ++i) {
        const ScanKeyData& key = scan->keyData[i];
        keeps_nothing_ |= (key.sk_flags & SK_ISNULL) != 0;
        owes_a_row_ |= is_first_pass &&
                       (key.sk_strategy == kDistanceBallStrategy || key.sk_strategy == kEditBallStrategy);
        if (!keeps_nothing_) add_condition(scan->indexRelation, key, order_query);
    }
    if (!has_order) return;
    Graph query;
    query.open(order_query);
    order_ = std::make_unique<similarity::DistanceFilter>(query, max_distance_);
}

void ScanFilter::add_condition(Relation index, const ScanKeyData& key, std::string_view order_query) {
    if (is_substructure_strategy(key.sk_strategy)) {
        // An empty query filters out no row. The operator decides whether it is an error.
        if (key.sk_strategy == kContainsStrategy && graph_from(key.sk_argument).node_count() == 0) return;
        substructures_.push_back(std::make_unique<AnyQuery>(
            key.sk_strategy == kPatternStrategy ? pattern::compile(pattern_from(key.sk_argument))
                                                : Query(Graph::copy_of(bytes_from(key.sk_argument)))));
        by_substructures_.push_back(kind_of(index)->containment_filter(*substructures_.back()));
    } else if (key.sk_strategy == kContainedStrategy) {
        by_features_.push_back(std::make_unique<similarity::PartFilter>(graph_from(key.sk_argument)));
    } else if (const std::optional<Ball> ball = ball_from(
                   key.sk_argument, key.sk_strategy == kEditBallStrategy ? kEditBall : kDistanceBall)) {
        const Graph center = graph_from(ball->center);
        if (key.sk_strategy == kEditBallStrategy) {
            by_features_.push_back(
                std::make_unique<similarity::EditFilter>(center, max_edits_from(ball->radius)));
        } else if (center.bytes() == order_query) {
            // A radius that is NaN is above every number, and fails this test.
            if (DatumGetFloat8(ball->radius) < max_distance_) max_distance_ = DatumGetFloat8(ball->radius);
        } else {
            by_features_.push_back(
                std::make_unique<similarity::DistanceFilter>(center, DatumGetFloat8(ball->radius)));
        }
    } else {
        keeps_nothing_ = true;
    }
}

// The nearest rows need not pass the other conditions, so with those it takes all rows at once.
void ScanFilter::want_nearest(size_t count) {
    const bool is_alone = by_features_.empty() && by_substructures_.empty();
    order_->restart(max_distance_, is_alone ? count : similarity::DistanceFilter::kAll);
}

std::optional<double> ScanFilter::radius_reached() const {
    return order_->radius() < max_distance_ ? std::optional(order_->radius()) : std::nullopt;
}

// The operators raise a notice if the query and the stored graphs were read with different options. In just
// that case no row passes the filter, so they would never be called. So if none passes, one row is passed
// anyway.
FilteredRows<double> ScanFilter::rows_of(const Segment& segment, int option) {
    FilteredRows<double> rows = common_rows(segment, option);
    const bool is_empty = rows.passed.empty() && rows.unjudged.empty() && rows.outdated.empty();
    if (std::exchange(owes_a_row_, false) && is_empty && segment.row_count() > 0) rows.unjudged.push_back(0);
    return rows;
}

FilteredRows<double> ScanFilter::common_rows(const Segment& segment, int option) {
    std::optional<FilteredRows<double>> rows;
    if (order_ != nullptr) rows = order_->rows_of(segment);
    for (const auto& filter : by_features_) {
        if (!rows) {
            rows = filter->rows_of(segment);
        } else if (!rows->passed.empty()) {
            keep_common_rows(*rows, filter->rows_of(segment));
        }
    }
    for (const SegmentFilter<>& filter : by_substructures_) {
        if (!rows) {
            rows = with_bounds(filter(segment, option));
        } else if (!rows->passed.empty()) {
            keep_common_rows(*rows, filter(segment, option));
        }
    }
    if (rows) return std::move(*rows);
    FilteredRows<double> all;
    for (uint32_t row = 0; row < segment.row_count(); ++row) all.passed.push_back({row, 0});
    return all;
}

bool ScanFilter::met_rows_of_older_version() const {
    return std::ranges::any_of(by_features_, &similarity::FeatureFilter::met_rows_of_older_version);
}

}  // namespace gm::pg
