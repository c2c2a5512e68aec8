// The random graphs of the paper's section 2.5.
#pragma once

#include <span>
#include <vector>

#include "base/bit_set.hpp"
#include "base/hash_table.hpp"
#include "base/random.hpp"
#include "saga/model/topology.hpp"

namespace gm::saga {

// One object serves many graphs in turn. Each thread needs its own.
class Shuffler {
public:
    // Swaps the ends of random arcs, never making a loop or a repeat. Every node keeps its degree, and with
    // direction both its degrees.
    void rewire(uint32_t nodes, std::span<Arc> arcs, bool directed, Random& random);

    // Renumbers the nodes at random. Labels stay with the numbers, so this is what shuffles the labels.
    void renumber(uint32_t nodes, std::span<Arc> arcs, Random& random);

private:
    // The set of arcs: a bit for every two nodes if they are few, and otherwise a hash table.
    void fill(uint32_t nodes, std::span<Arc> arcs, bool directed);
    uint64_t key(Arc arc) const;
    auto key_by_number() const {
        return [this](uint32_t number) { return key(arcs_[number]); };
    }
    bool contains(Arc arc) const;
    void replace(Arc& arc, Arc with);

    uint64_t nodes_ = 0;
    std::span<Arc> arcs_;
    bool directed_ = false;
    bool hashed_ = false;
    DynamicBitSet bits_;
    HashIndex index_;
    std::vector<Node> numbers_;
};

}  // namespace gm::saga
