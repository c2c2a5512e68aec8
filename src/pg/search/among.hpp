// The argument `among`: the keys of the only rows that a search may look at.
#pragma once

#include <string>

#include "base/string_table.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/search/collection.hpp"

namespace gm::pg {

class Among {
public:
    // `keys` is a text[]. Unless `missing_ok`, it raises an error that names a key that no row has. The row
    // with the key `excluded` is the query itself.
    Among(const Collection& collection, Datum keys, OptionalText excluded, bool missing_ok);

    // As the table spells it.
    bool contains(std::string_view key) const { return keys_.find(key) != StringTable::kAbsent; }
    uint64_t graph_count() const { return graphs_; }

    // Whether fetching these rows by their keys is quicker than going through an index of all.
    bool is_small() const { return is_small_; }
    // The key and the graph of each.
    Cursor rows() const;

private:
    const Collection& collection_;
    Datum array_;
    StringTable keys_;
    uint64_t graphs_ = 0;
    bool is_small_ = true;
};

}  // namespace gm::pg
