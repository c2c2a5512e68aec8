// Notices two rows with one key, whose results the user could not tell apart.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/string_table.hpp"
#include "pg/search/batch.hpp"
#include "pg/search/collection.hpp"

namespace gm::pg {

class SharedKeys {
public:
    // Each row must be seen only once.
    void see(const Collection& collection, std::span<const Row> rows);
    // Raises a warning if a key came twice. It is no error, because earlier releases accepted such
    // collections.
    void warn(const Collection& collection) const;

private:
    StringTable keys_;
    size_t bytes_ = 0;
    std::optional<std::string> repeated_;
};

}  // namespace gm::pg
