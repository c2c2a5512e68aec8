// Listing the matches in one graph. They go straight into the result, which PostgreSQL spills to disk, so
// their number does not count against graphmatch.work_mem.
#pragma once

#include "exact/matcher.hpp"

namespace gm::pg {

// Refuses a listing that would fill the disk, before it has written much. Counting is far quicker than
// listing, so the mappings are counted as soon as they turn out to be many.
class ListingGuard {
public:
    // `limit_name` is the argument that gave `limit`. All must outlive this.
    ListingGuard(const AnyQuery& query, const exact::MatchParameters& parameters, const Graph& target,
                 uint64_t limit, const char* limit_name)
        : query_(query), parameters_(parameters), target_(target), limit_(limit), limit_name_(limit_name) {}

    void add_row();

private:
    const AnyQuery& query_;
    exact::MatchParameters parameters_;
    const Graph& target_;
    uint64_t limit_;
    const char* limit_name_;
    uint64_t rows_ = 0;
};

}  // namespace gm::pg
