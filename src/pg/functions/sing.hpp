// What other functions use of SING's: the path index, and the listing of mappings.
#pragma once

#include "exact/matcher.hpp"
#include "pg/bridge/named.hpp"
#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kPathIndex;

using Mappings = std::vector<NamedMapping>;

// Throws MemoryLimitExceeded if they do not fit. too_many_mappings() then names the argument to lower.
Mappings list_mappings(exact::Matcher& matcher, const QueryGraph& query, const Graph& target, uint64_t limit);
[[noreturn]] void too_many_mappings(const std::string& limit_name);

}  // namespace gm::pg
