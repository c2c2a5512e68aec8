// A node a row, below a header: its id, perhaps its label and its graph, and any properties.
#pragma once

#include <deque>
#include <string_view>

#include "formats/tables/doubts.hpp"
#include "formats/tables/table.hpp"

namespace gm::formats {

// The graphs that the rows of a table belong to. Without a column of graphs there is one, whose name is
// empty.
class NamedBuilders {
public:
    // Adds the graph unless it is known.
    uint32_t number_of(std::string_view name) {
        const uint32_t number = names_.intern(name);
        if (number == graphs_.size()) graphs_.emplace_back();
        return number;
    }
    GraphBuilder& operator[](uint32_t number) { return graphs_[number]; }
    std::string_view name(uint32_t number) const { return names_[number]; }
    size_t size() const { return graphs_.size(); }
    bool empty() const { return graphs_.empty(); }

private:
    StringTable names_;
    std::deque<GraphBuilder> graphs_;
};

// The row that would be the header if the table were one of nodes. Null if it has no rows.
const Row* node_header(const Table& table);

void add_node_table(Reading& reading, const Guess& guess, NamedBuilders& graphs, Doubts& doubts);

}  // namespace gm::formats
