// Union-find over small numbers. A set is named by its least member.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace gm {

class DisjointSets {
public:
    void reset(size_t size) {
        parents_.resize(size);
        std::iota(parents_.begin(), parents_.end(), 0);
    }
    uint32_t find(uint32_t member) {
        while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
        return member;
    }
    void join(uint32_t a, uint32_t b) {
        a = find(a);
        b = find(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }
    // Undoes joins in the time that they took. Call it for every member of a set before the next find().
    void separate(uint32_t member) { parents_[member] = member; }

private:
    std::vector<uint32_t> parents_;
};

}  // namespace gm
