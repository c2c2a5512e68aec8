#include "formats/molecules/abbreviations.hpp"

#include "formats/molecules/smiles_syntax.hpp"

namespace gm::formats {
namespace {

struct Abbreviation {
    std::string_view spellings;  // with those for the left side of a drawing
    std::string_view smiles;     // from the atom that is attached
};

// "NC" and "CN" are left out, as a drawing may mean a nitrile or an isocyanide by either.
constexpr std::array<Abbreviation, 34> kAbbreviations = {{
    {"Me CH3 H3C", "C"},
    {"Et C2H5", "CC"},
    {"nPr n-Pr", "CCC"},
    {"iPr i-Pr", "C(C)C"},
    {"Bu nBu n-Bu", "CCCC"},
    {"iBu i-Bu", "CC(C)C"},
    {"tBu t-Bu", "C(C)(C)C"},
    {"Ph C6H5", "c1ccccc1"},
    {"Bn", "Cc1ccccc1"},
    {"OH HO", "O"},
    {"OMe MeO OCH3 H3CO CH3O", "OC"},
    {"OEt EtO", "OCC"},
    {"OPh PhO", "Oc1ccccc1"},
    {"OBn BnO", "OCc1ccccc1"},
    {"OAc AcO", "OC(C)=O"},
    {"OCF3 F3CO", "OC(F)(F)F"},
    {"SMe MeS", "SC"},
    {"NH2 H2N", "N"},
    {"NMe2 Me2N", "N(C)C"},
    {"NHAc AcHN", "NC(C)=O"},
    {"NHBoc BocHN", "NC(=O)OC(C)(C)C"},
    {"NO2 O2N", "[N+](=O)[O-]"},
    {"CF3 F3C", "C(F)(F)F"},
    {"CCl3 Cl3C", "C(Cl)(Cl)Cl"},
    {"CHO OHC", "C=O"},
    {"Ac", "C(C)=O"},
    {"CO2H COOH HO2C HOOC", "C(=O)O"},
    {"CO2Me COOMe MeO2C MeOOC", "C(=O)OC"},
    {"CO2Et COOEt EtO2C EtOOC", "C(=O)OCC"},
    {"Boc", "C(=O)OC(C)(C)C"},
    {"Cbz", "C(=O)OCc1ccccc1"},
    {"SO3H HO3S", "S(=O)(=O)O"},
    {"Ts", "S(=O)(=O)c1ccc(C)cc1"},
    {"TMS SiMe3 Me3Si", "[Si](C)(C)C"},
}};

OptionalText smiles_of_abbreviation(std::string_view text) {
    for (auto [spellings, smiles] : kAbbreviations) {
        while (!spellings.empty()) {
            if (take_word(spellings) == text) return smiles;
        }
    }
    return std::nullopt;
}

}  // namespace

bool expand_abbreviation(Molecule& molecule, uint32_t atom, std::string_view text) {
    const OptionalText smiles = smiles_of_abbreviation(text);
    if (!smiles) return false;
    const Molecule group = parse_smiles(*smiles, molecule.line);
    const uint32_t offset = molecule.atoms.size() - 1;
    molecule.atoms[atom] = group.atoms[0];
    molecule.atoms.insert(molecule.atoms.end(), group.atoms.begin() + 1, group.atoms.end());
    for (Bond bond : group.bonds) {
        for (uint32_t* end : {&bond.from, &bond.to}) *end = *end == 0 ? atom : *end + offset;
        molecule.bonds.push_back(bond);
    }
    if (!molecule.positions.empty())
        molecule.positions.resize(molecule.atoms.size(), chemistry::Position(molecule.positions[atom]));
    return true;
}

}  // namespace gm::formats
