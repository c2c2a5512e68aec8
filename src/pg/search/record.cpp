#include "pg/search/record.hpp"

#include <algorithm>

#include "pg/bridge/call.hpp"
#include "pg/search/collection.hpp"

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
    SearchRecord last = last_search;  // a policy may call a search of its own
    if (last.uncounted) {
        if (guarded([&] { return get_rel_name(last.collection); }) == nullptr) return rows.done();
        const auto [key, graph, query_is_a_row] = *last.uncounted;
        last.graphs =
            std::max<int64_t>(0, count_graphs_in(last.collection, key, graph) - (query_is_a_row ? 1 : 0));
    }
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
