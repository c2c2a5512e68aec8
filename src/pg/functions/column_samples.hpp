// The values that ANALYZE kept of a column, for the planner's estimates.
#pragma once

#include "pg/bridge/datum.hpp"

extern "C" {
#include "catalog/pg_statistic.h"
}

namespace gm::pg {

// Calls visit(bytes, frequency) for the most common values, or for those of the histogram with the frequency
// 0.
template <class Visit>
void for_each_sample(HeapTuple statistics, int kind, Visit visit) {
    const int parts = ATTSTATSSLOT_VALUES | (kind == STATISTIC_KIND_MCV ? ATTSTATSSLOT_NUMBERS : 0);
    AttStatsSlot slot;
    if (!guarded([&] { return get_attstatsslot(&slot, statistics, kind, InvalidOid, parts); })) return;
    const Release free([&] { free_attstatsslot(&slot); });
    for (int i = 0; i < slot.nvalues; ++i)
        visit(bytes_from(slot.values[i]), i < slot.nnumbers ? slot.numbers[i] : 0);
}

}  // namespace gm::pg
