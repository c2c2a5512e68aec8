// What the last search of this session did, for graphmatch_last_search().
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

struct SearchRecord {
    std::string function;
    Oid collection = InvalidOid;
    std::vector<Oid> indexes;
    int64_t graphs = 0;    // in the indexes, and in the tables that were scanned
    int64_t verified = 0;  // fetched and looked at
    int64_t returned = 0;

    // Under row-level security `graphs` would tell of hidden rows. Counting the others takes longer than most
    // searches, so it waits until the record is asked for.
    struct Uncounted {
        AttrNumber key;
        AttrNumber graph;
        bool query_is_a_row;
    };
    std::optional<Uncounted> uncounted;
};

void remember(SearchRecord record);

}  // namespace gm::pg
