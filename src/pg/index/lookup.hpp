// Runs a filter over a whole index.
#pragma once

#include <vector>

#include "pg/index/kind.hpp"

extern "C" {
#include "storage/itemptr.h"
}

namespace gm::pg {

struct IndexHit {
    ItemPointerData tid;
    uint64_t note;
};

// Both lists are in heap order. They may name tuples that the caller cannot see.
struct Lookup {
    std::vector<IndexHit> hits;
    std::vector<ItemPointerData> pending;  // no filter has seen these: new rows, and those set aside
    uint64_t rows = 0;                     // in the whole index
};

// Whether the index has every row that this transaction can see. It is the planner's test.
bool suits_snapshot(Relation index);

Lookup look_up(Relation index, const SegmentFilter& filter);

// Says that the index lacks what this search needs, and how to mend that.
void notice_outdated_index(Oid index);

}  // namespace gm::pg
