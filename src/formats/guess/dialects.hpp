// Tells what a file without a mark holds. A *dialect* is one way in which people or programs write a table.
// dialects.cpp lists them, each with the clues that speak for it, and the one that fits the first rows best
// wins.
#pragma once

#include <optional>
#include <string_view>

#include "formats/guess/sample.hpp"

namespace gm::formats {

// What the files of one source mean, beyond which column is which.
struct Conventions {
    bool directed = false;
    bool typed_header = false;  // "born:int"
    bool sides_apart = false;   // sources and targets are different nodes, even where they have one number
    std::string_view gap{};     // what stands for a missing value
    char first_of = 0;          // a cell is a list with this between its items, and the first counts
    char graph_list = 0;        // the same for the column of graphs, but the edge goes into each
    bool (*is_two_way)(std::string_view relation) = nullptr;
};

struct Dialect {
    using Column = std::optional<size_t>;

    std::string_view name;
    std::string_view format;
    Fit (*fit)(const Sample&);

    // Where no header says so, counted from the sources.
    struct Columns {
        size_t target = 1;
        Column edge_label{}, weight{};
    } columns{};
    Conventions conventions{};

    // Of a dialect that cannot be told from another: the error that it gets, unless options choose the
    // columns.
    struct Refusal {
        std::string_view cause{}, hint{};
    } refusal{};
};

struct Guess {
    // `format` is the one that the user named, or empty. Raises an error if two formats fit equally well.
    Guess(std::string_view text, const Options& options, std::string_view format);

    const Sample sample;
    const Dialect* dialect = nullptr;  // null if none fits
};

// Whether Pathway Commons has this relation, and whether it has it without a direction.
bool is_pathway_commons_relation(std::string_view relation);
bool is_two_way_in_pathway_commons(std::string_view relation);

}  // namespace gm::formats
