// ChemAxon's extended SMILES: a SMILES, a space, and features between bars, as in "CC[O] |^1:2|".
#pragma once

#include "formats/molecules/molecule.hpp"

namespace gm::formats {

// The length of the extension at the start of `text`, with both bars. 0 if there is none, or it never ends.
size_t extension_length(std::string_view text);

// The extension may be empty. Unless `strict`, a fault in it is an omission and no error.
Molecule parse_cxsmiles(std::string_view smiles, std::string_view extension, size_t line, bool strict);

}  // namespace gm::formats
