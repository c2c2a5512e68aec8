#include "chemistry/stereo/ligands.hpp"

#include <algorithm>

namespace gm::chemistry {
namespace {

// Without the neighbour `except`. A lone pair fills the last place at most.
template <class Ligands>
std::optional<Ligands> ligands_around(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom,
                                      std::optional<uint32_t> except) {
    Ligands ligands{};
    const size_t neighbours = adjacency[atom].size() - (except ? 1 : 0);
    const size_t hydrogens = molecule.atoms[atom].hydrogens.value_or(0);
    if (hydrogens > 1 || neighbours + hydrogens > ligands.size() ||
        neighbours + hydrogens + 1 < ligands.size())
        return std::nullopt;
    ligands.fill(kLonePair);
    size_t count = 0;
    for (const Adjacency::Link link : adjacency[atom]) {
        if (link.atom != except) ligands[count++] = link.atom;
    }
    if (hydrogens > 0) ligands[count] = kImplicitHydrogen;
    std::ranges::sort(ligands);
    return ligands;
}

}  // namespace

std::optional<CentreLigands> ligands_of_centre(const Molecule& molecule, const Adjacency& adjacency,
                                               uint32_t atom) {
    return ligands_around<CentreLigands>(molecule, adjacency, atom, {});
}

std::optional<std::array<EndLigands, 2>> ligands_of_ends(const Molecule& molecule, const Adjacency& adjacency,
                                                         const Bond& bond) {
    const auto at_from = ligands_around<EndLigands>(molecule, adjacency, bond.from, bond.to);
    const auto at_to = ligands_around<EndLigands>(molecule, adjacency, bond.to, bond.from);
    if (!at_from || !at_to || !is_atom((*at_from)[0]) || !is_atom((*at_to)[0])) return std::nullopt;
    return std::array{*at_from, *at_to};
}

bool defines_configuration(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom) {
    if (adjacency[atom].size() != 1) return false;
    const uint32_t end = adjacency[atom][0].atom;
    return adjacency[end].size() == 2 && std::ranges::any_of(adjacency[end], [&](Adjacency::Link link) {
               return molecule.bonds[link.bond].cis.has_value();
           });
}

}  // namespace gm::chemistry
