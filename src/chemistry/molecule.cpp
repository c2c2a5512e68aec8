#include "chemistry/molecule.hpp"

#include <numeric>

namespace gm::chemistry {

InvalidMolecule::InvalidMolecule(const Molecule& molecule, uint32_t atom, const std::string& fault,
                                 std::string hint)
    : Error(sqlstate::kBadText,
            "atom " + std::to_string(atom + 1) + " (" +
                in_quotes(molecule.atoms[atom].element.value_or("*")) + ") " + fault,
            std::move(hint)) {}

void Molecule::omit(const OmissionKind& kind, size_t at_line, std::string example) {
    if (std::ranges::find(omissions, &kind, &Omission::kind) == omissions.end())
        omissions.push_back({&kind, at_line, std::move(example)});
}

Adjacency::Adjacency(const Molecule& molecule)
    : starts_(molecule.atoms.size() + 2), links_(molecule.bonds.size() * 2) {
    for (const Bond& bond : molecule.bonds) {
        ++starts_[bond.from + 2];
        ++starts_[bond.to + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (uint32_t number = 0; number < molecule.bonds.size(); ++number) {
        const Bond& bond = molecule.bonds[number];
        links_[starts_[bond.from + 1]++] = {bond.to, number};
        links_[starts_[bond.to + 1]++] = {bond.from, number};
    }
}

bool is_ordinary_hydrogen(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom) {
    const Atom& hydrogen = molecule.atoms[atom];
    return hydrogen.element == "H" && hydrogen.charge == 0 && !hydrogen.isotope &&
           adjacency[atom].size() == 1 &&
           molecule.atoms[adjacency[atom][0].atom].element.value_or("H") != "H";
}

}  // namespace gm::chemistry
