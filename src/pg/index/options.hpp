// The parameters in CREATE INDEX ... WITH (...). An operator class has one at most.
#pragma once

#include <cstdint>

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

struct IndexOption {
    const char* name;
    const char* description;
    int fallback;
    int least;
    int most;

    // Raises an error if the value is out of range.
    int checked(int64_t value) const;
};

extern const IndexOption kNoOption;  // its name is null
extern const IndexOption kArrayBitsOption;
extern const IndexOption kPathLengthOption;
extern const IndexOption kMaxDistanceOption;

void define_index_options();
bytea* parse_index_options(Datum options, bool validate);

// What the catalog says, which takes effect at the next build. Raises an error if a new index has
// another class's option.
int declared_option(Relation index, const IndexOption& option);

}  // namespace gm::pg
