// The ways to get at a collection's rows, all under the caller's snapshot.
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

struct Access {
    enum class Way : uint8_t {
        Direct,
        UnderPolicies,     // the tables' indexes may be read, and their rows only through the executor
        Executor,          // views, foreign tables, a missing privilege
        AnotherExtension,  // likewise, because that plans the scan
    };

    Way way = Way::Executor;
    std::vector<Part> parts{};  // for the first two ways
};

Access access_to(const Collection& collection);

// The rows to fetch from one table. They get the places from `first_place` on, unless that is Row::kUnlisted.
struct ListedRows {
    Part part;
    std::span<const RowAddress> addresses;
    size_t first_place;

    size_t place_of(const RowAddress& address) const {
        return first_place == Row::kUnlisted ? first_place : first_place + (&address - addresses.data());
    }
};

class RowSource {
public:
    virtual ~RowSource() = default;
    // Adds rows until the batch is full. Returns whether there may be more.
    virtual bool fill(Batch& batch) = 0;
};

// `select` opens a cursor over keys and graphs. If there is a `place_of`, it gives each row its place, or
// nothing to leave the row out.
using PlaceOf = std::function<std::optional<size_t>(const Cursor& row)>;
std::unique_ptr<RowSource> rows_through_executor(const std::function<Cursor()>& select,
                                                 PlaceOf place_of = {});
std::unique_ptr<RowSource> all_rows(const Part& part);
std::unique_ptr<RowSource> rows_at(const ListedRows& listed);

}  // namespace gm::pg
