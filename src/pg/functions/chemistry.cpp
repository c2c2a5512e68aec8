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

// For a call that does not say whether stereochemistry counts.
void tell_of_ignored_stereo(const std::string& call) {
    static OncePerStatement once;
    if (!once.spend()) return;
    notice("the query's stereochemistry is ignored, so it finds all stereoisomers",
           "To match it, call " + call + ". With stereo => false there is no such notice.");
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
    const std::optional<bool> stereo = PG_NARGS() > 1 ? std::optional(PG_GETARG_BOOL(1)) : std::nullopt;
    const formats::MoleculeQuery query =
        formats::query_of_molecule(std::string(text_from(PG_GETARG_DATUM(0))), stereo == true, notice);
    if (!stereo && query.has_stereo_marks) tell_of_ignored_stereo("molecule_query(text, stereo => true)");
    return graphquery_datum(query.pattern);
}

GM_FUNCTION(smarts_query) {
    // A name may follow it.
    std::string_view text = text_from(PG_GETARG_DATUM(0));
    const std::string_view smarts = formats::take_word(text);
    const std::optional<bool> stereo = PG_NARGS() > 2 ? std::optional(PG_GETARG_BOOL(2)) : std::nullopt;
    const chemistry::SmartsPattern parsed =
        chemistry::parse_smarts(smarts, PG_GETARG_BOOL(1), stereo == true);
    if (!stereo && parsed.has_stereo_marks)
        tell_of_ignored_stereo("smarts_query(text, merge_hydrogens => false, stereo => true)");
    if (stereo == true && parsed.has_other_shapes) {
        notice(
            "SMARTS " + in_quotes(smarts) + " has an axial, planar or higher centre, whose mark is ignored",
            chemistry::omission::kOtherShapes.effect);
    }
    if (parsed.has_hydrogen_atoms) {
        notice("SMARTS " + in_quotes(smarts) +
                   " has a hydrogen atom, which matches only hydrogens that are nodes",
               "Pass merge_hydrogens => true to match implicit ones too.");
    }
    return graphquery_datum(parsed.pattern);
}

}  // namespace gm::pg
