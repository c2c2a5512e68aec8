// Disjoint sets of the numbers below a size.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace gm::saga {

class Partition {
public:
    void reset(size_t size) {
        parents_.resize(size);
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    // The least member of the item's set.
    uint32_t find(uint32_t item) {
        while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
        return item;
    }

    void unite(uint32_t a, uint32_t b) {
        a = find(a);
        b = find(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<uint32_t> parents_;
};

}  // namespace gm::saga
