#include "paths/pattern_filter.hpp"

#include <iterator>

#include "query/conditions/required_outlines.hpp"

namespace gm::paths {

PatternFilter::PatternFilter(const pattern::Pattern& pattern) {
    for (std::vector<Outline>& list : pattern::required_outlines(pattern))
        filters_.emplace_back(std::make_move_iterator(list.begin()), std::make_move_iterator(list.end()));
}

std::vector<uint32_t> PatternFilter::rows_of(const Segment& segment) {
    std::vector<uint32_t> rows = filters_[0][0].rows_of(segment);
    for (size_t list = 1; list < filters_.size() && !rows.empty(); ++list) {
        std::vector<uint32_t> in_any;
        for (PathFilter& filter : filters_[list]) {
            std::vector<uint32_t> more;
            std::ranges::set_union(in_any, filter.rows_of(segment), std::back_inserter(more));
            in_any = std::move(more);
        }
        std::vector<uint32_t> in_both;
        std::ranges::set_intersection(rows, in_any, std::back_inserter(in_both));
        rows = std::move(in_both);
    }
    return rows;
}

}  // namespace gm::paths
