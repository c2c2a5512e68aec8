// Which column of a table of molecules holds their keys.
#pragma once

#include "formats/tables/table.hpp"

namespace gm::formats {

// Nothing if no column's name suggests it. It tells the user if it passes over the likeliest name.
std::optional<size_t> key_column(const Table& table, const Row& header, size_t smiles_column,
                                 const Reading& reading);

}  // namespace gm::formats
