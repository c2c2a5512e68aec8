// What the names in a header and the values below them say of a column, and the names and row numbers that R
// and pandas add.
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
std::optional<size_t> relation_column(const Row& row);
std::optional<size_t> node_id_column(const Row& row);
bool is_netzschleuder_header(const Row& row);  // of a table of nodes
std::optional<size_t> node_label_column(const Row& row);

// Neo4j's names may end in a role or a type, as "person:ID(People)" and "born:int" do. This is that word.
std::string_view neo4j_role(std::string_view name);
std::optional<size_t> neo4j_column(const Row& header, std::string_view role);

// A header whose names have lost their types, if they are `typed` as Neo4j's are. A column of the type IGNORE
// loses its name too.
class TypedHeader : public Row {
public:
    TypedHeader(const Row& row, bool typed, const Options& options);

    // Empty if the header gives none.
    std::string_view type(size_t column) const {
        return column < types_.size() ? types_[column] : std::string_view();
    }

private:
    std::vector<std::string> types_;
};

// Whether these are 0, 1, 2 and so on, or the same from 1, each after the prefix.
bool counts_up(std::span<const std::string> names, std::string_view prefix = {});
// Whether these are the names that columns get when nobody names them, such as V1 and V2.
bool is_default_header(std::span<const std::string> names);
bool all_distinct(const Rows& rows, size_t column);
bool all_numbers(const Rows& rows, size_t column);
bool share_a_value(const Rows& rows, size_t one, size_t other);
// Whether a blank line follows this row, and none the next.
bool is_set_apart(const Rows& rows, size_t place);
bool starts_with_row_numbers(const Rows& rows);  // that count up

// R's write.table() puts a number before each row, and nothing above those numbers.
bool has_unnamed_row_numbers(const Row& header, const Rows& below);
Row with_unnamed_first_column(Row header);
// R puts quotes around every text, so there a bare NA is a missing value.
bool is_gap_of_r(const Row& header, const Row& row, size_t column);

}  // namespace gm::formats
