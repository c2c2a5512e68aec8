// Boost's VF2, as a matcher that shares no code with ours. It knows node labels alone, and no direction.
#pragma once

#include <cstdint>
#include <memory>

#include "graph/graph.hpp"

namespace gm::test {

class Vf2Graph {
public:
    explicit Vf2Graph(const Graph& graph);
    Vf2Graph(Vf2Graph&&) noexcept;
    ~Vf2Graph();

    // The mappings of this graph into the target, up to `limit`.
    uint64_t count_in(const Vf2Graph& target, uint64_t limit, bool induced = false) const;

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

}  // namespace gm::test
