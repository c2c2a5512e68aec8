#include "pg/search/shared_keys.hpp"

#include "base/error.hpp"
#include "base/memory.hpp"

namespace gm::pg {

void SharedKeys::see(const Collection& collection, std::span<const Row> rows) {
    // The check must not be what runs a search out of memory. Past this share it only looks keys up.
    constexpr size_t kMemoryParts = 16;
    constexpr size_t kBytesPerKey = 32;
    if (collection.key_is_unique() || repeated_) return;
    for (const Row& row : rows) {
        if (keys_.find(row.key) != StringTable::kAbsent) {
            repeated_ = row.key;
            return;
        }
        bytes_ += row.key.size() + kBytesPerKey;
        if (bytes_ < memory_limit() / kMemoryParts) keys_.intern(row.key);
    }
}

void SharedKeys::warn(const Collection& collection) const {
    if (!repeated_) return;
    warning("more than one row of " + in_quotes(relation_name(collection.oid())) + " has the key " +
                in_quotes(*repeated_),
            "Their results cannot be told apart. Give the table a primary key of one column, or search a "
            "view whose "
            "graph_id is unique.");
}

}  // namespace gm::pg
