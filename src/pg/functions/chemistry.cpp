// Molecules and chemistry queries from text.
#include "formats/molecules/one_molecule.hpp"
#include "pg/bridge/call.hpp"

namespace gm::pg {

GM_FUNCTION(graph_molecule) {
    return to_datum(dumpable(formats::graph_of_molecule(std::string(text_from(PG_GETARG_DATUM(0))), notice)));
}

}  // namespace gm::pg
