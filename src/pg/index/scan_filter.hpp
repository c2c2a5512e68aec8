// The conditions and the ORDER BY of an index scan, as one filter.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "pg/index/kind.hpp"
#include "similarity/filter/distance_filter.hpp"

extern "C" {
#include "access/genam.h"
}

namespace gm::pg {

class ScanFilter {
public:
    // It copies what it needs of the keys.
    ScanFilter(IndexScanDesc scan, bool is_first_pass);

    // A condition has a NULL in it.
    bool keeps_nothing() const { return keeps_nothing_; }
    // There is an ORDER BY, and its query is not NULL.
    bool is_ordered() const { return order_ != nullptr; }

    // A part of a segment takes less time to filter than all of it.
    bool gains_by_windows() const { return !by_substructures_.empty(); }

    // In an ordered scan, the next reading of the index need only pass so many of the nearest rows.
    void want_nearest(size_t count);
    // After that reading: every row has passed whose bound is within this. Nothing if that is all rows.
    std::optional<double> radius_reached() const;

    // The bounds are on the distance from the query of the ORDER BY, and mean nothing without one.
    FilteredRows<double> rows_of(const Segment& segment, int option);

    // Whether it met rows that would be filtered better after a REINDEX.
    bool met_rows_of_older_version() const;

private:
    void add_condition(Relation index, const ScanKeyData& key, std::string_view order_query);

    FilteredRows<double> common_rows(const Segment& segment, int option);

    bool keeps_nothing_ = false;
    bool owes_a_row_ = false;
    double max_distance_ = 1;  // from the query of the ORDER BY
    std::unique_ptr<similarity::DistanceFilter> order_;
    std::vector<std::unique_ptr<similarity::FeatureFilter>> by_features_;
    std::vector<std::unique_ptr<AnyQuery>> substructures_;
    std::vector<SegmentFilter<>> by_substructures_;
};

}  // namespace gm::pg
