#include "formats/tables/graph_fields.hpp"

#include "base/cancel.hpp"

namespace gm::formats {

GraphFields::GraphFields(const EdgeLayout& layout) : header_(*layout.header) {
    for (size_t column = 0; column < header_.cells.size(); ++column) {
        if (!layout.has_role(column) && column != layout.weight) columns_.push_back(column);
    }
}

void GraphFields::note(uint32_t graph, const Row& row) {
    if (graph >= first_rows_.size()) first_rows_.resize(graph + 1);
    std::vector<std::string>& first = first_rows_[graph];
    if (first.empty()) first = row.cells;
    std::erase_if(columns_, [&](size_t column) {
        poll_cancel();
        return row.cell(column) != (column < first.size() ? first[column] : std::string_view());
    });
}

void GraphFields::add_to(Reading& reading, uint32_t graph) const {
    if (graph >= first_rows_.size()) return;  // only the node table has it
    const std::vector<std::string>& first = first_rows_[graph];
    for (const size_t column : columns_) {
        if (column >= first.size()) break;
        reading.add_field(header_.cell(column), first[column]);
    }
}

}  // namespace gm::formats
