// The formats. Each has a file with its reader and with the test by which it is recognised.
#pragma once

#include <string_view>

#include "formats/reading.hpp"

namespace gm::formats {

// How well the start of a file fits a format that has no mark of its own.
enum class Fit {
    None,
    Possible,  // it fits, but no better than any list of edges does
    Clear,
    Named,   // a header or a comment says so
    Certain  // nothing else is written so
};

bool is_adjacency_list(std::string_view text);
void read_adjacency_list(Reading& reading);

bool is_dimacs(std::string_view text);
void read_dimacs(Reading& reading);

void read_edge_list(Reading& reading);
void read_arc_list(Reading& reading, const Guess& guess);  // the same, but directed

bool is_gexf(std::string_view text);
void read_gexf(Reading& reading);

bool is_gfu(std::string_view text);
void read_gfu(Reading& reading);
void read_gfd(Reading& reading);

bool is_gml(std::string_view text);
void read_gml(Reading& reading);

bool is_gpml(std::string_view text);
void read_gpml(Reading& reading);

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

Fit fit_of_lad(std::string_view text, const Options& options);
void read_lad(Reading& reading);

void read_matrix(Reading& reading);

bool is_matrix_market(std::string_view text);
void read_matrix_market(Reading& reading);

Fit fit_of_metis(std::string_view text, const Options& options);
void read_metis(Reading& reading);

void read_node_table(Reading& reading);

bool is_mmcif(std::string_view text);
void read_mmcif(Reading& reading);

bool is_pajek(std::string_view text);
void read_pajek(Reading& reading);

bool is_pdb(std::string_view text);
void read_pdb(Reading& reading);

bool is_sbml(std::string_view text);
void read_sbml(Reading& reading);

bool is_sdf(std::string_view text);
void read_sdf(Reading& reading);

void read_sif(Reading& reading);

Fit fit_of_smiles(std::string_view text, const Options& options);
void read_smiles(Reading& reading);

void read_tudataset(Reading& reading);

bool is_xgmml(std::string_view text);
void read_xgmml(Reading& reading);

// Raises an error if the text is in a well-known format that has no reader.
void refuse_foreign_formats(std::string_view text);
bool is_lgl(std::string_view text);  // one of those, which may start as GFU does

}  // namespace gm::formats
