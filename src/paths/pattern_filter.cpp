#include "paths/pattern_filter.hpp"

#include <iterator>

#include "query/conditions/required_outlines.hpp"
#include "segment/row_set.hpp"

namespace gm::paths {

PatternFilter::PatternFilter(const pattern::Pattern& pattern) {
    for (std::vector<Outline>& list : pattern::required_outlines(pattern))
        filters_.emplace_back(std::make_move_iterator(list.begin()), std::make_move_iterator(list.end()));
}

std::vector<uint32_t> PatternFilter::rows_of(const Segment& segment) {
    std::vector<uint32_t> first = filters_[0][0].rows_of(segment);
    if (filters_.size() == 1) return first;
    RowSet rows(first);
    for (size_t list = 1; list < filters_.size() && !rows.empty(); ++list) {
        RowSet in_any;
        for (PathFilter& filter : filters_[list]) in_any.add(filter.rows_of(segment));
        rows.intersect(in_any);
    }
    return rows.rows();
}

}  // namespace gm::paths
