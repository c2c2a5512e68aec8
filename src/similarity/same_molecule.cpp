// Each molecule becomes a labelled graph in which its configurations are nodes and arcs too. Two molecules
// are then the same exactly if those graphs are isomorphic, which gets meso forms and ring isomers right
// without any ranking of ligands.
//
// The four ligands of a centre can be split into two pairs in three ways: ab|cd, ac|bd and ad|bc. Each way is
// a node, and arcs join the three in a circle. A rotation of the tetrahedron keeps the circle's direction,
// and a reflection reverses it. A double bond has a node for each of its sides, joined to the ligands on that
// side.
#include "similarity/same_molecule.hpp"

#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "chemistry/stereo/atom_colours.hpp"
#include "chemistry/stored.hpp"
#include "graph/builder.hpp"
#include "similarity/isomorphism.hpp"

namespace gm::similarity {
namespace {

using chemistry::Adjacency;
using chemistry::Molecule;

// Molecules that look alike for so many bonds around each atom share a hash, and the exact test parts them.
constexpr int kHashRounds = 8;

class StereoGraph {
public:
    explicit StereoGraph(const Molecule& molecule)
        : molecule_(molecule), adjacency_(molecule), nodes_(molecule.atoms.size(), kNoNode) {}

    Graph build() {
        for (uint32_t atom = 0; atom < nodes_.size(); ++atom) {
            poll_cancel();
            if (!is_ordinary_hydrogen(molecule_, adjacency_, atom))
                nodes_[atom] = add(std::to_string(own_colour(molecule_, adjacency_, atom)));
        }
        for (const chemistry::Bond& bond : molecule_.bonds) {
            poll_cancel();
            if (nodes_[bond.from] == kNoNode || nodes_[bond.to] == kNoNode) continue;
            const std::string_view label = chemistry::kBondLabels[static_cast<size_t>(bond.kind)];
            graph_.add_edge(nodes_[bond.from], nodes_[bond.to], label);
            if (bond.kind != chemistry::BondKind::Dative)
                graph_.add_edge(nodes_[bond.to], nodes_[bond.from], label);
            if (bond.cis) add_sides(bond);
        }
        for (uint32_t atom = 0; atom < nodes_.size(); ++atom) {
            poll_cancel();
            if (molecule_.atoms[atom].clockwise) add_circle(atom);
        }
        return graph_.build(true);
    }

private:
    Node add(std::string_view label, std::initializer_list<Node> targets = {}) {
        const Node node = graph_.add_node(std::to_string(graph_.node_count()), label);
        for (const Node target : targets) graph_.add_edge(node, target);
        return node;
    }

    Node ligand_node(uint32_t ligand) {
        if (chemistry::is_atom(ligand) && nodes_[ligand] != kNoNode) return nodes_[ligand];
        return add(ligand == chemistry::kLonePair ? "lone pair" : "hydrogen");
    }

    void add_circle(uint32_t atom) {
        auto ligands = ligands_of_centre(molecule_, adjacency_, atom).value();
        for (uint32_t& ligand : ligands) ligand = ligand_node(ligand);
        if (molecule_.atoms[atom].clockwise == true) std::swap(ligands[0], ligands[1]);
        const auto split = [&](Node a, Node b, Node c, Node d) {
            return add("split", {nodes_[atom], add("pair", {a, b}), add("pair", {c, d})});
        };
        const auto [a, b, c, d] = ligands;
        const std::array splits = {split(a, b, c, d), split(a, c, b, d), split(a, d, b, c)};
        for (size_t at = 0; at < splits.size(); ++at)
            graph_.add_edge(splits[at], splits[(at + 1) % splits.size()]);
    }

    void add_sides(const chemistry::Bond& bond) {
        const auto [at_from, at_to] = ligands_of_ends(molecule_, adjacency_, bond).value();
        const Node middle = add("double bond", {nodes_[bond.from], nodes_[bond.to]});
        for (const size_t side : {0, 1})
            add("side",
                {middle, ligand_node(at_from[side]), ligand_node(at_to[bond.cis == true ? side : 1 - side])});
    }

    const Molecule& molecule_;
    const Adjacency adjacency_;
    std::vector<Node> nodes_;
    GraphBuilder graph_;
};

uint64_t hash_of(const Molecule& molecule) {
    const Adjacency adjacency(molecule);
    chemistry::AtomColours colours(molecule, adjacency);
    for (int round = 0; round < kHashRounds; ++round) colours.refine();
    uint64_t sum = 0;
    for (uint32_t atom = 0; atom < molecule.atoms.size(); ++atom)
        sum += colours.is_plain_hydrogen(atom) ? 0 : colours.of(atom);
    return hash_combine(sum, colours.open_centres().size() + colours.open_bonds().size());
}

Molecule molecule_in(const Graph& graph) {
    return chemistry::molecule_from(graph, Properties(graph));
}

}  // namespace

bool same_molecule(const Graph& a, const Graph& b) {
    const Molecule ours = molecule_in(a);
    // A self-join meets each row with itself.
    if (a == b) return true;
    const Molecule theirs = molecule_in(b);
    return hash_of(ours) == hash_of(theirs) &&
           isomorphic(StereoGraph(ours).build(), StereoGraph(theirs).build());
}

uint64_t molecule_hash(const Graph& graph) {
    return hash_of(molecule_in(graph));
}

}  // namespace gm::similarity
