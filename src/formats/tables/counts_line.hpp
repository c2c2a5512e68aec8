// A first line such as "4 3" may count the nodes and edges of a list, or be one of its edges. Only the whole
// file can tell, so the line is held back while the others are read.
#pragma once

#include "formats/tables/doubts.hpp"
#include "formats/tables/table.hpp"

namespace gm::formats {

class CountsLine {
public:
    // Its first and last cells must be counts.
    explicit CountsLine(const Row& line)
        : row(line), nodes(*parse_count(line.cell(0))), edges_(*parse_count(line.cells.back())) {}

    void note(const Row& edge);
    // Call it after the last edge. Raises an error if the list is too short to tell.
    bool is_borne_out(const Options& options, Doubts& doubts) const;

    const Row& row;
    const uint32_t nodes;

private:
    const size_t edges_;
    size_t rows_ = 0;
    bool ends_fit_ = true, has_zero_ = false, has_last_ = false;
};

}  // namespace gm::formats
