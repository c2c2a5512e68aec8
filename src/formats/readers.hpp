// The formats. Each has a file with its reader and with the test by which it is recognised.
#pragma once

#include <string_view>

#include "formats/reading.hpp"

namespace gm::formats {

bool is_gfu(std::string_view text);
void read_gfu(Reading& reading);
void read_gfd(Reading& reading);

bool is_gspan(std::string_view text);
void read_gspan(Reading& reading);

bool is_kgml(std::string_view text);
void read_kgml(Reading& reading);

bool is_sdf(std::string_view text);
void read_sdf(Reading& reading);

bool is_smiles(std::string_view text);
void read_smiles(Reading& reading);

}  // namespace gm::formats
