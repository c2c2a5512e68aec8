#include "formats/molecules/one_molecule.hpp"

#include "chemistry/query/configurations.hpp"
#include "chemistry/query/drawn_rings.hpp"
#include "chemistry/query/substructure.hpp"
#include "formats/molecules/cxsmiles.hpp"
#include "formats/molecules/molfile.hpp"
#include "formats/molecules/smiles_syntax.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

// A lone molecule has no option to skip it, and a SMILES has no lines.
template <class Work>
auto with_own_errors(std::string_view text, Work work) {
    try {
        return work();
    } catch (const Malformed& fault) {
        const bool is_molfile = is_sdf(text);
        std::string hint(trim(std::string_view(fault.hint).substr(0, fault.hint.find(kSkipErrorsHint))));
        if (!is_molfile && hint.empty()) hint = "If it is SMARTS, use smarts_query().";
        throw Error(fault.code,
                    is_molfile ? "invalid molfile at " + fault.message
                               : "invalid SMILES" + fault.message.substr(fault.message.find(':')),
                    hint);
    }
}

Molecule only_molecule(std::string_view text) {
    if (is_sdf(text)) return only_molecule_of_sdf(text);
    // A name may follow the SMILES.
    text = trim(text);
    if (text.find('\n') != std::string_view::npos)
        throw Malformed(1, "there are several lines", "Read a list of molecules with graph_read().");
    const std::string_view smiles = take_word(text);
    text = trim(text);
    const size_t length = extension_length(text);
    return parse_cxsmiles(smiles, text.starts_with('|') && length == 0 ? text : text.substr(0, length), 1,
                          true);
}

// A drawing that stands for several structures would miss rows if it were read as one of them.
void check_omissions_of_query(Molecule& molecule, bool stereo, const Notify& notify) {
    using Bearing = chemistry::OmissionKind::Bearing;
    for (const chemistry::Omission& omission : molecule.omissions) {
        if (omission.kind->bearing != Bearing::Variation) continue;
        throw Error(
            sqlstate::kUnsupported,
            std::string(omission.kind->what) + " are not supported in a query, at " + place_of(omission),
            "Search for each structure that the drawing stands for, or write it as SMARTS.");
    }
    std::erase_if(molecule.omissions,
                  [](const auto& omission) { return omission.kind->bearing == Bearing::Label; });
    OmissionNotices notices;
    notices.count(molecule, stereo);
    notices.tell(notify);
}

// The molecule borrows from `text`, whose line ends this mends.
Molecule parse_molecule(std::string& text) {
    std::erase(text, '\r');
    return with_own_errors(text, [&] { return only_molecule(text); });
}

}  // namespace

Graph graph_of_molecule(std::string text, const Notify& notify) {
    Molecule molecule = parse_molecule(text);
    const ReadSettings settings{.options = {{"chemistry", "true"}}, .notify = notify};
    const RecordSink no_sink;
    Reading reading(text, settings, false, no_sink);
    return with_own_errors(text, [&] {
        MoleculeStyle style(reading, Hydrogens::Fold);
        Graph graph = style.graph_of(std::move(molecule)).build(false);
        style.finish();
        return graph;
    });
}

MoleculeQuery query_of_molecule(std::string text, bool stereo, const Notify& notify) {
    Molecule molecule = parse_molecule(text);
    if (molecule.atoms.empty()) throw Error(sqlstate::kInvalidParameter, "the molecule has no atoms");
    with_own_errors(text, [&] { perceive_at_line(molecule, chemistry::perceive_query); });
    check_omissions_of_query(molecule, stereo, notify);
    // Much SMARTS is valid SMILES too, and a bracket that leaves bonds open is the usual sign.
    const auto radical =
        std::ranges::find_if(molecule.atoms, [](const Atom& atom) { return atom.unpaired_electrons > 0; });
    if (radical != molecule.atoms.end() && !is_sdf(text)) {
        notify(
            "atom " + std::to_string(radical - molecule.atoms.begin() + 1) + " of " + in_quotes(text) +
                " has unpaired electrons, so it matches only atoms that have as many",
            "In SMILES, a bracket gives all of an atom's hydrogens. If this is SMARTS, use smarts_query().");
    }
    return {chemistry::substructure_pattern(molecule, stereo), chemistry::has_configurations(molecule)};
}

bool resembles_molecule(std::string_view text) {
    text = trim(text);
    return is_sdf(text) ||
           smiles_likeness(text.substr(0, text.find_first_of(" \t,;!@&"))) != SmilesLikeness::None;
}

}  // namespace gm::formats
