// An index in the backend's own memory, for a scan that a join repeats for each of many rows.
//
// One copy serves all repeats: they share a snapshot, and each row that it sees was in the index before the
// first of them.
#pragma once

#include <deque>
#include <memory>

#include "pg/index/lookup.hpp"

namespace gm::pg {

class IndexCopy {
public:
    // Whether a scan that has run so often has already read as much as a copy would, and a copy would fit.
    static bool is_worthwhile(Relation index, uint64_t scans);
    // Null if it does not fit after all.
    static std::unique_ptr<IndexCopy> of(Relation index);

    Lookup<double> look_up(const SegmentFilter<double>& filter) const;

private:
    struct Part {
        Part(std::vector<ItemPointerData> tids, StringSource bytes)
            : tids(std::move(tids)), bytes(std::move(bytes)), segment(this->bytes) {}

        std::vector<ItemPointerData> tids;
        StringSource bytes;
        Segment segment;
    };

    void read(Relation index, const Directory& directory);

    int option_ = 0;
    std::deque<Part> parts_;
    std::vector<RowAddress> set_aside_;
};

}  // namespace gm::pg
