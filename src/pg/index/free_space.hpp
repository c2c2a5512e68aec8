// Finds pages to write. A page is free if no listed stream has it, so freeing one takes no write, and a
// crash leaks nothing.
#pragma once

#include <vector>

#include "pg/index/directory.hpp"

namespace gm::pg {

class FreeSpace {
public:
    // Make it under the directory lock. It stays safe to use afterwards, while others write too.
    FreeSpace(Relation index, const Directory& directory);

    // The lowest free page that can be had, or else a new one.
    BlockNumber place(const PageIdentity& identity, std::string_view payload);

    size_t count_below(BlockNumber limit) const;
    void ignore_below(BlockNumber limit);
    BlockNumber end_of_used_pages() const { return end_of_used_; }

private:
    Relation index_;
    std::vector<BlockNumber> free_;  // descending
    BlockNumber end_of_used_ = 1;
    // Streams that could gain pages after the directory was read.
    uint64_t first_growing_;
    std::vector<uint64_t> also_growing_;
};

}  // namespace gm::pg
