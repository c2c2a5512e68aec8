// A graph's properties, opened on first use. Opening checks them, which a search that reads none should not
// cost.
#pragma once

#include "graph/properties.hpp"

namespace gm {

class LazyProperties {
public:
    void reset(const Graph& graph) {
        graph_ = &graph;
        is_open_ = false;
    }
    const Properties& get() {
        if (!is_open_) properties_.open(*graph_);
        is_open_ = true;
        return properties_;
    }

private:
    const Graph* graph_ = nullptr;
    bool is_open_ = false;
    Properties properties_;
};

}  // namespace gm
