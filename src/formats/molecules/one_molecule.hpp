// One SMILES or molfile, as the argument of a function.
#pragma once

#include <string_view>

#include "formats/molecules/molecule.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::formats {

// Read with chemistry.
Graph graph_of_molecule(std::string text, const Notify& notify);

struct MoleculeQuery {
    pattern::Pattern pattern;
    bool has_stereo_marks;
};

// As a substructure query. Without `stereo`, the configurations of centres and double bonds are ignored.
MoleculeQuery query_of_molecule(std::string text, bool stereo, const Notify& notify);

// Whether a user who gave this where a graph or a pattern belongs may have meant SMILES or SMARTS.
bool resembles_molecule(std::string_view text);

// Returns parse(text). If that fails on what resembles a molecule, the hint says what takes one.
template <class Parse>
auto hinting_at_chemistry(std::string_view text, Parse parse) {
    try {
        return parse(text);
    } catch (Error& error) {
        if (std::string_view(error.code) == sqlstate::kBadText && resembles_molecule(text)) {
            error.hint =
                "To search molecules, write graph @@ molecule_query('...') or graph @@ smarts_query('...'). "
                "graph_molecule('...') makes a graph of a SMILES or a molfile.";
        }
        throw;
    }
}

}  // namespace gm::formats
