// SMARTS, as RDKit reads it. Atom maps are accepted and ignored.
#pragma once

#include <string_view>

#include "chemistry/query/conditions.hpp"

namespace gm::chemistry {

struct SmartsPattern {
    Pattern pattern;                  // a node's name is its atom's number, from 1
    bool has_hydrogen_atoms = false;  // which were not merged, though they could have been
    bool has_stereo_marks = false;
    bool has_other_shapes = false;  // such as @SP1, which are ignored
};

// With `merge_hydrogens`, an atom [H] or [#1] asks for a hydrogen on its neighbour, and not for a node.
// Without `stereo`, the marks of centres and double bonds are ignored.
SmartsPattern parse_smarts(std::string_view smarts, bool merge_hydrogens, bool stereo);

// What may stand between the brackets of an atom, and between two atoms.
Condition parse_atom_expression(std::string_view expression);
Condition parse_bond_expression(std::string_view expression);

}  // namespace gm::chemistry
