// In an edge list of many graphs, a column such as "class" has one value for each graph. It is a field of
// theirs.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "formats/guess/edge_layout.hpp"

namespace gm::formats {

class GraphFields {
public:
    // The layout must have a header.
    explicit GraphFields(const EdgeLayout& layout);

    void note(uint32_t graph, const Row& row);
    // Call it once all the rows are noted.
    void add_to(Reading& reading, uint32_t graph) const;

private:
    const Row& header_;
    std::vector<size_t> columns_;                      // that have not varied within any graph so far
    std::deque<std::vector<std::string>> first_rows_;  // of each graph
};

}  // namespace gm::formats
