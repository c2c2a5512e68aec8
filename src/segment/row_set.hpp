// A set of the rows of a segment, as a Roaring bitmap.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/memory.hpp"

namespace gm {

class RowSet {
public:
    explicit RowSet(std::span<const uint32_t> rows = {});
    // From Roaring's portable format. Raises an error if the bytes are damaged.
    explicit RowSet(std::string_view bytes);

    std::string bytes() const;
    uint64_t size() const;
    bool empty() const;
    bool contains(uint32_t row) const;
    // Ascending. The first form keeps the vector's memory.
    void copy_to(std::vector<uint32_t>& rows) const;
    std::vector<uint32_t> rows() const;

    void add(std::span<const uint32_t> rows);
    void intersect(const RowSet& other);

private:
    struct Free {
        void operator()(void* set) const;
    };

    MemoryCharge charge_;  // CRoaring allocates with malloc(), which is not counted
    // Versions of CRoaring declare its type in different namespaces.
    std::unique_ptr<void, Free> set_;
};

}  // namespace gm
