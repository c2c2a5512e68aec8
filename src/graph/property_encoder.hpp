// Properties on their way into a graph. Only the builder needs this file.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "graph/graph.hpp"
#include "graph/property_value.hpp"

namespace gm {

class Columns;

// The properties of nodes or of edges, in the order that they were given.
struct GivenProperties {
    // As many as a table has columns.
    static constexpr uint32_t kMostNames = 1600;

    struct Cell {
        uint32_t element;
        uint16_t name;
        PropertyValue::Kind kind;
        int64_t word;  // of a text, its number in `texts`
    };

    bool has_room_for(std::string_view name) const {
        return names.size() < kMostNames || names.find(name) != StringTable::kAbsent;
    }
    void add(uint32_t element, std::string_view name, const PropertyValue& value);
    // Gives the element all the properties that `original` has in another graph.
    void copy(uint32_t element, const Columns& columns, uint32_t original);
    PropertyValue value(PropertyValue::Kind kind, int64_t word) const;
    // Leaves each element the first value that it got for each name. Returns whether any other differed.
    bool keep_first_values();

    StringTable names, texts;
    std::vector<Cell> cells;
};

// An edge or arc in the final numbers of its nodes and label, and the given edge that it came from.
struct PlacedEdge : Edge {
    uint32_t given;
};

// The stored form of a graph with properties. `number` takes a given node to its final number.
std::string encode_with_properties(const Graph& topology, const GivenProperties& of_nodes,
                                   std::span<const Node> number, const GivenProperties& of_edges,
                                   std::span<const PlacedEdge> edges);

}  // namespace gm
