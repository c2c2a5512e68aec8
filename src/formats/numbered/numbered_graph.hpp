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
std::string_view take_number(const Lines& lines, std::string_view& rest, std::string_view what);

// Moves to the first line that starts with a digit, past comments and a short title, of which the user is
// told.
void skip_to_counts(Lines& lines, const Reading* reading);

// A number in less room than a PropertyValue takes. That of a text is its place in WeightedEdges.
struct Weight {
    Weight() = default;
    explicit Weight(int64_t number) : word(number) {}

    PropertyValue::Kind kind = PropertyValue::Kind::Integer;
    int64_t word = 1;

    // NOLINTNEXTLINE(modernize-use-nullptr): the check misreads the comparisons that this generates
    auto operator<=>(const Weight&) const = default;
};

struct Arc {
    Node source, target;
    Weight weight{};

    bool operator==(const Arc&) const = default;
};

// Whether each arc has one of the same weight that runs the other way.
bool is_symmetric(const std::vector<Arc>& arcs);

// Heeds the option "min_weight", and offers the weight as a property.
class WeightedEdges {
public:
    explicit WeightedEdges(Reading& reading)
        : reading_(reading), least_(reading.options.exact_number("min_weight")) {}

    Weight weight_of(std::string_view number);  // which must be one
    void add(GraphBuilder& graph, const Arc& arc, bool two_way = false) const;

private:
    Reading& reading_;
    std::optional<PropertyValue> least_;
    StringTable long_numbers_;
};

// The whole lines among the first bytes of a file, from which a format without a mark is told.
std::string_view lines_to_guess_from(std::string_view text);

}  // namespace gm::formats
