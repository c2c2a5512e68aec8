// Molecules and chemistry queries from text, and whether two molecules are the same.
#include "chemistry/query/smarts.hpp"
#include "chemistry/stored.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "similarity/same_molecule.hpp"

namespace gm::pg {
namespace {

template <class Work>
auto on_molecules(Work work) {
    try {
        return work();
    } catch (const chemistry::NoMolecule& obstacle) {
        throw Error(sqlstate::kInvalidParameter, "@= compares molecules, and cannot take " + obstacle.message,
                    R"(Read molecules with --chemistry, {"chemistry": true} or graph_molecule(). )"
                    "Compare other graphs with graph_isomorphic().");
    }
}

}  // namespace

GM_FUNCTION(molecule_same) {
    const Graph a = graph_from(PG_GETARG_DATUM(0));
    const Graph b = graph_from(PG_GETARG_DATUM(1));
    PG_RETURN_BOOL(on_molecules([&] { return similarity::same_molecule(a, b); }));
}

GM_FUNCTION(molecule_hash) {
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    PG_RETURN_UINT32(static_cast<uint32_t>(on_molecules([&] { return similarity::molecule_hash(graph); })));
}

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
