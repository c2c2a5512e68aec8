// Fetches an index's candidates from a table that has row-level security.
//
// Only the executor can apply the policies. So the candidates are named to it by their TIDs, in a query on
// the collection, and a row that the caller may not see never comes back.
#pragma once

#include "pg/search/row_source.hpp"

namespace gm::pg {

// The collection and the addresses must outlive the source.
std::unique_ptr<RowSource> rows_under_policies(const Collection& collection,
                                               std::span<const ListedRows> lists);

}  // namespace gm::pg
