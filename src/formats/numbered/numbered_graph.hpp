// For the files that state how many nodes they have and refer to them by position. A position is no name, so
// such nodes get no labels.
#pragma once

#include <string_view>
#include <vector>

#include "formats/reading.hpp"

namespace gm::formats {

struct Numbering {
    uint32_t count = 0;
    uint32_t first = 0;

    // Raises an error if the rest of the file is far too short for the count.
    void check_count(const Lines& lines) const;
    // Their ids are the prefix and their numbers.
    void add_nodes(GraphBuilder& graph, const Lines& lines, std::string_view prefix = {}) const;
    // Removes a node's number from `rest`, and gives its position from 0.
    Node take_node(const Lines& lines, std::string_view& rest) const;
};

// Removes a word that must be a number. The error calls it `what`.
double take_number(const Lines& lines, std::string_view& rest, std::string_view what);

// Moves to the first line that starts with a digit, past comments and a short title, of which the user is
// told.
void skip_to_counts(Lines& lines, const Reading* reading);

struct Arc {
    Node source, target;
    double value = 1;

    bool operator==(const Arc&) const = default;
};

// Whether each arc has one of the same value that runs the other way.
bool is_symmetric(const std::vector<Arc>& arcs);

// Heeds the option "min_weight", and offers the weight as a property.
class WeightedEdges {
public:
    explicit WeightedEdges(Reading& reading)
        : reading_(reading), least_(reading.options.number("min_weight")) {}

    void add(GraphBuilder& graph, const Arc& arc) const;

private:
    Reading& reading_;
    std::optional<double> least_;
};

}  // namespace gm::formats
