#include "pg/functions/listing.hpp"

#include "base/error.hpp"

namespace gm::pg {

void ListingGuard::add_row() {
    constexpr uint64_t kRowsBeforeCount = 4096;
    // Some tens of gigabytes.
    constexpr uint64_t kMostRows = 1'000'000'000;
    if (limit_ <= kMostRows) return;
    // Parallel edges can give far more rows than there are mappings.
    if (++rows_ == kRowsBeforeCount
            ? exact::Matcher(query_, parameters_).count(target_, kMostRows + 1) <= kMostRows
            : rows_ <= kMostRows)
        return;
    throw Error(sqlstate::kMemoryLimit, "the query has more than a billion matches in one graph",
                std::string("Lower ") + limit_name_ + ", or count the mappings with sing_count().",
                "A function gives all its rows before a LIMIT takes effect.");
}

}  // namespace gm::pg
