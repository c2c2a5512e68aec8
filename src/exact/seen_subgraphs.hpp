// The sets of target nodes and edges that mappings have covered, so that unique_subgraphs lists each once.
#pragma once

#include <array>
#include <vector>

#include "base/string_table.hpp"
#include "query/pairing.hpp"

namespace gm::exact {

class SeenSubgraphs {
public:
    // Whether no earlier mapping covered the same. A query edge without a label covers the first of the
    // parallel edges that is left for it.
    bool add(const Pairing& pairing, const Mapping& mapping);

private:
    void add_edges(const Pairing& pairing, Bundle ours, Bundle theirs, Node from, Node to);

    StringTable seen_;
    std::vector<std::array<uint32_t, 3>> parts_;  // two nodes and an edge's number from 1, or 0 for a node
    std::string key_;
};

// Whether two mappings cover the same only if they differ by a symmetry of the query. A label that matches
// more than itself can spoil that.
bool subgraphs_follow_symmetry(const Query& query);

}  // namespace gm::exact
