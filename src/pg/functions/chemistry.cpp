// Molecules and chemistry queries from text.
#include "chemistry/query/smarts.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/pattern_datum.hpp"

namespace gm::pg {

GM_FUNCTION(graph_molecule) {
    return to_datum(dumpable(formats::graph_of_molecule(std::string(text_from(PG_GETARG_DATUM(0))), notice)));
}

GM_FUNCTION(molecule_query) {
    return graphquery_datum(formats::pattern_of_molecule(std::string(text_from(PG_GETARG_DATUM(0))), notice));
}

GM_FUNCTION(smarts_query) {
    // A name may follow it.
    std::string_view text = text_from(PG_GETARG_DATUM(0));
    const std::string_view smarts = formats::take_word(text);
    const chemistry::SmartsPattern parsed = chemistry::parse_smarts(smarts, PG_GETARG_BOOL(1));
    if (parsed.has_hydrogen_atoms) {
        notice("SMARTS " + in_quotes(smarts) +
                   " has a hydrogen atom, which matches only hydrogens that are nodes",
               "Pass merge_hydrogens => true to match implicit ones too.");
    }
    return graphquery_datum(parsed.pattern);
}

}  // namespace gm::pg
