// The three ways to get at a collection's rows, all under the caller's snapshot.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "pg/search/batch.hpp"
#include "pg/search/collection.hpp"

namespace gm::pg {

// A table that holds rows of the collection: the collection itself, a partition or a child.
struct Part {
    Oid table;
    AttrNumber key;
    AttrNumber graph;
};

// The collection's tables, if the caller may read all their rows. Otherwise only the executor can tell what
// the caller sees, or why nothing: views, foreign tables, row-level security, a missing privilege.
std::optional<std::vector<Part>> readable_parts(const Collection& collection);

class RowSource {
public:
    virtual ~RowSource() = default;
    // Adds rows until the batch is full. Returns whether there may be more.
    virtual bool fill(Batch& batch) = 0;
};

// `select` opens a cursor over keys and graphs.
std::unique_ptr<RowSource> rows_through_executor(const std::function<Cursor()>& select);
std::unique_ptr<RowSource> all_rows(const Part& part);
// The rows get the places from `first_place` on, unless that is Row::kUnlisted.
std::unique_ptr<RowSource> rows_at(const Part& part, std::span<const RowAddress> addresses,
                                   size_t first_place);

}  // namespace gm::pg
