// What the first rows of a table may show. The table in dialects.cpp says what follows from each.
#pragma once

#include "formats/guess/sample.hpp"

namespace gm::formats::clue {

// Of the header
bool names_the_ends(const Sample& sample);
bool has_biogrid_names(const Sample& sample);
bool has_pathway_commons_names(const Sample& sample);
bool has_neo4j_ends(const Sample& sample);
bool is_unnamed(const Sample& sample);  // the values must tell which columns are which
bool has_no_header(const Sample& sample);

// Of a table of nodes
bool has_neo4j_ids(const Sample& sample);
bool has_netzschleuder_index(const Sample& sample);
bool has_distinct_ids(const Sample& sample);
bool has_labels_beside_ids(const Sample& sample);
bool starts_with_ids_of_no_edges(const Sample& sample);

// Of the rows
bool has_konect_comment(const Sample& sample);
bool says_bipartite(const Sample& sample);
bool has_mitab_identifiers(const Sample& sample);
bool has_two_columns(const Sample& sample);
bool has_rows_of_many_lengths(const Sample& sample);
// From the first column on, not only numbers, and with none of the options that make it a table.
bool has_words_apart_by_blanks(const Sample& sample);

// Of a third column without a name
enum class Third : uint8_t { Absent, Weights, Relations, Targets, Unclear };
Third third_column(const Sample& sample);
template <Third kind>
bool third_has(const Sample& sample) {
    return sample.is_unnamed() && third_column(sample) == kind;
}

}  // namespace gm::formats::clue
