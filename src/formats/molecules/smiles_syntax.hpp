// One SMILES string, by the OpenSMILES grammar.
#pragma once

#include <string_view>

#include "formats/molecules/molecule.hpp"

namespace gm::formats {

// `line` is for errors.
Molecule parse_smiles(std::string_view smiles, size_t line);

// By its characters alone, so that a SMILES with a mistake in it still reaches the parser.
enum class SmilesLikeness {
    None,
    Possible,  // as "C" and "FOS", which may as well name a node
    Clear,
};
SmilesLikeness smiles_likeness(std::string_view word);

}  // namespace gm::formats
