#include "pg/search/record.hpp"

#include <algorithm>

#include "pg/bridge/call.hpp"

extern "C" {
#include "utils/array.h"
}

namespace gm::pg {
namespace {

SearchRecord last_search;
// The counts tell of rows that another role, set later or by a security definer function, may not see.
Oid last_searcher = InvalidOid;

}  // namespace

void remember(SearchRecord record) {
    last_search = std::move(record);
    last_searcher = GetUserId();
}

GM_FUNCTION(graphmatch_last_search) {
    Rows rows(fcinfo);
    if (last_searcher != GetUserId()) return rows.done();
    const SearchRecord& last = last_search;
    std::vector<Datum> oids(last.indexes.begin(), last.indexes.end());
    const Datum indexes = guarded([&] {
        return PointerGetDatum(construct_array(oids.data(), static_cast<int>(oids.size()), REGCLASSOID,
                                               sizeof(Oid), true, TYPALIGN_INT));
    });
    rows.add({last.function, last.collection, !oids.empty(), RawDatum{indexes}, last.graphs,
              std::max<int64_t>(0, last.graphs - last.verified), last.verified, last.returned});
    return rows.done();
}

}  // namespace gm::pg
