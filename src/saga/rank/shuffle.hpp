// The random graphs of the paper's section 2.5.
#pragma once

#include <span>
#include <vector>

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
    void fill(uint32_t nodes, std::span<const Arc> arcs, bool directed);
    uint64_t key(Arc arc) const;
    size_t slot_of(uint64_t key) const;
    bool contains(Arc arc) const;
    void toggle(Arc arc);
    void toggle_hashed(uint64_t key);

    uint64_t nodes_ = 0;
    bool directed_ = false;
    bool hashed_ = false;
    std::vector<uint64_t> set_;
    std::vector<Node> numbers_;
};

}  // namespace gm::saga
