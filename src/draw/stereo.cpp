#include "draw/stereo.hpp"

#include <map>

#include "base/cancel.hpp"
#include "chemistry/stereo/marks.hpp"
#include "chemistry/stereo/stereogenic.hpp"
#include "chemistry/stored.hpp"
#include "chemistry/valence.hpp"

namespace gm::draw {
namespace {

using chemistry::Adjacency;
using chemistry::BondKind;
using chemistry::Molecule;

// A picture shows a small part of a larger graph, and finding all its rings could take long.
constexpr size_t kMostAtomsForStereo = 20000;

class EdgesBySites {
public:
    explicit EdgesBySites(Scene& scene) {
        for (SceneEdge& edge : scene.edges) edges_[std::minmax(edge.from, edge.to)] = &edge;
    }

    // Null if there is none.
    SceneEdge* between(Site a, Site b) const {
        const auto found = edges_.find(std::minmax(a, b));
        return found != edges_.end() ? found->second : nullptr;
    }

private:
    std::map<std::pair<Site, Site>, SceneEdge*> edges_;
};

// A copy in which each double bond that could have a configuration has one.
Molecule with_every_double_bond_set(Molecule molecule, const Adjacency& adjacency,
                                    const std::vector<chemistry::Ring>& rings) {
    for (uint32_t atom = 0; atom < molecule.atoms.size(); ++atom) {
        molecule.atoms[atom].valence =
            chemistry::Bonding(molecule, adjacency, atom).orders + molecule.atoms[atom].hydrogens.value_or(0);
    }
    for (chemistry::Bond& bond : molecule.bonds) {
        if (bond.kind == BondKind::Double && !bond.cis) bond.cis = false;
    }
    chemistry::read_double_bonds(molecule, adjacency);
    chemistry::keep_stereogenic(molecule, adjacency, rings);
    return molecule;
}

// A wedge is easiest to read on a bond that is in no ring, and leads to an end of the molecule or at least to
// no other centre.
std::vector<uint32_t> neighbours_for_wedge(const Molecule& molecule, const Adjacency& adjacency,
                                           uint32_t atom) {
    std::vector<Adjacency::Link> links(adjacency[atom].begin(), adjacency[atom].end());
    std::erase_if(links, [&](auto link) { return molecule.bonds[link.bond].kind != BondKind::Single; });
    std::ranges::stable_sort(links, {}, [&](Adjacency::Link link) {
        return std::tuple(molecule.atoms[link.atom].clockwise.has_value(), molecule.bonds[link.bond].in_ring,
                          adjacency[link.atom].size());
    });
    std::vector<uint32_t> neighbours(links.size());
    std::ranges::transform(links, neighbours.begin(), &Adjacency::Link::atom);
    return neighbours;
}

}  // namespace

void add_configurations(Scene& scene, const Graph& graph, const Properties& properties,
                        const std::function<Site(Node)>& site_of) {
    if (graph.node_count() > kMostAtomsForStereo) return;
    Molecule molecule;
    try {
        molecule = chemistry::molecule_from(graph, properties);
    } catch (const chemistry::NoMolecule&) {
        return;
    }
    const Adjacency adjacency(molecule);
    const Molecule all_set = with_every_double_bond_set(molecule, adjacency, find_rings(molecule, adjacency));
    const auto to_sites = [&](std::span<uint32_t> ligands) {
        return std::ranges::all_of(ligands, [&](uint32_t& ligand) {
            return !chemistry::is_atom(ligand) || (ligand = site_of(ligand)) != kNoSite;
        });
    };
    for (uint32_t atom = 0; atom < molecule.atoms.size(); ++atom) {
        poll_cancel();
        const std::optional<bool> clockwise = molecule.atoms[atom].clockwise;
        if (!clockwise || site_of(atom) == kNoSite) continue;
        SceneCentre centre{site_of(atom), ligands_of_centre(molecule, adjacency, atom).value(), *clockwise,
                           neighbours_for_wedge(molecule, adjacency, atom)};
        if (to_sites(centre.ligands) && to_sites(centre.wedge_ends))
            scene.centres.push_back(std::move(centre));
    }
    const EdgesBySites edges(scene);
    for (uint32_t number = 0; number < molecule.bonds.size(); ++number) {
        poll_cancel();
        const chemistry::Bond& bond = molecule.bonds[number];
        SceneEdge* edge = edges.between(site_of(bond.from), site_of(bond.to));
        if (edge == nullptr) continue;
        if (!bond.cis) {
            if (all_set.bonds[number].cis) edge->lines = Lines::Crossed;
            continue;
        }
        SceneDoubleBond shown{{site_of(bond.from), site_of(bond.to)},
                              ligands_of_ends(molecule, adjacency, bond).value(),
                              *bond.cis};
        if (to_sites(shown.ligands[0]) && to_sites(shown.ligands[1])) scene.double_bonds.push_back(shown);
    }
}

void show_configurations(Scene& scene, std::span<const Point> places) {
    if (scene.centres.empty() && scene.double_bonds.empty()) return;
    std::vector<chemistry::Position> positions(places.size());
    std::ranges::transform(places, positions.begin(), [](Point place) {
        return chemistry::Position{place.x, -place.y, 0};
    });
    const EdgesBySites edges(scene);
    std::ranges::stable_sort(scene.centres, {},
                             [](const SceneCentre& each) { return each.wedge_ends.size(); });
    for (const SceneCentre& centre : scene.centres) {
        for (const Site end : centre.wedge_ends) {
            SceneEdge* edge = edges.between(centre.site, end);
            const auto if_raised = chemistry::clockwise_by_wedge(positions, centre.site, centre.ligands, end);
            if (edge == nullptr || edge->lines != Lines::Single || !if_raised) continue;
            edge->lines = *if_raised == centre.clockwise ? Lines::Wedge : Lines::Hash;
            edge->from = centre.site;
            edge->to = end;
            break;
        }
    }
    for (const auto& [ends, ligands, cis] : scene.double_bonds) {
        const std::optional<bool> drawn =
            chemistry::cis_by_positions(positions, {ends[0], ends[1], BondKind::Double}, ligands);
        if (drawn != cis) edges.between(ends[0], ends[1])->text = "not as drawn";
    }
}

}  // namespace gm::draw
