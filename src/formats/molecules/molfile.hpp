// The atoms and bonds of a molfile, in its V2000 or V3000 form.
#pragma once

#include "formats/molecules/molecule_builder.hpp"

namespace gm::formats {

inline bool ends_record(const Lines& lines) {
    return lines.text().starts_with("$$$$");
}
bool has_counts(std::string_view line);
bool is_atom_line(std::string_view line);

// Reads from the counts line to "M  END". Unless `strict`, a fault in an isotope or a query feature is passed
// over, as the graph will not have them.
Molecule read_molfile(Lines& lines, bool strict);

// The same for a text that must be one molfile or one record of SDF, header and all.
Molecule only_molecule_of_sdf(std::string_view text);

void read_v3000(Lines& lines, MoleculeBuilder& builder);

}  // namespace gm::formats
