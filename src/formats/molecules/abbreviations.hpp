// The groups that chemists write as text on one atom, such as OMe and Boc.
#pragma once

#include <string_view>

#include "chemistry/molecule.hpp"

namespace gm::formats {

// The atom becomes the first of the group, whose other atoms follow the molecule's last. Returns false, and
// changes nothing, if the text is no abbreviation with one common meaning.
bool expand_abbreviation(chemistry::Molecule& molecule, uint32_t atom, std::string_view text);

}  // namespace gm::formats
