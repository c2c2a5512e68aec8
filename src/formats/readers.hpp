// The formats. Each has a file with its reader and with the test by which it is recognised.
#pragma once

#include <string_view>

#include "formats/reading.hpp"

namespace gm::formats {

bool is_edge_list(std::string_view text);
void read_edge_list(Reading& reading);

bool is_gexf(std::string_view text);
void read_gexf(Reading& reading);

bool is_gfu(std::string_view text);
void read_gfu(Reading& reading);
void read_gfd(Reading& reading);

bool is_gml(std::string_view text);
void read_gml(Reading& reading);

bool is_graphml(std::string_view text);
void read_graphml(Reading& reading);

bool is_gspan(std::string_view text);
void read_gspan(Reading& reading);

bool is_json(std::string_view text);
void read_json(Reading& reading);

bool is_kgml(std::string_view text);
void read_kgml(Reading& reading);

bool is_leda(std::string_view text);
void read_leda(Reading& reading);

bool is_mmcif(std::string_view text);
void read_mmcif(Reading& reading);

bool is_pajek(std::string_view text);
void read_pajek(Reading& reading);

bool is_pdb(std::string_view text);
void read_pdb(Reading& reading);

bool is_sdf(std::string_view text);
void read_sdf(Reading& reading);

bool is_sif(std::string_view text);
void read_sif(Reading& reading);

bool is_smiles(std::string_view text);
void read_smiles(Reading& reading);

bool is_xgmml(std::string_view text);
void read_xgmml(Reading& reading);

// Raises an error if the text is in a well-known format that has no reader.
void refuse_foreign_formats(std::string_view text);

}  // namespace gm::formats
