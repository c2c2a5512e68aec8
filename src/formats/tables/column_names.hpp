// What the names in a header say of their columns, and the names and row numbers that R and pandas add.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/table.hpp"

namespace gm::formats {

std::optional<size_t> column_of(const Row& header, std::string_view plain);
// The columns of the source and the target.
std::optional<std::pair<size_t, size_t>> named_ends(const Row& row);
std::optional<size_t> node_id_column(const Row& row);

// Whether these are 0, 1, 2 and so on, or the same from 1, each after the prefix.
bool counts_up(std::span<const std::string> names, std::string_view prefix = {});
// Whether these are the names that columns get when nobody names them, such as V1 and V2.
bool is_default_header(std::span<const std::string> names);
bool all_distinct(const std::vector<const Row*>& rows, size_t column);
bool starts_with_row_numbers(const std::vector<const Row*>& rows);  // that count up

// R's write.table() puts a number before each row, and nothing above those numbers.
bool has_unnamed_row_numbers(const Row& header, const std::vector<const Row*>& below);
Row with_unnamed_first_column(Row header);
// R puts quotes around every text, so there a bare NA is a missing value.
bool is_gap_of_r(const Row& header, const Row& row, size_t column);

}  // namespace gm::formats
