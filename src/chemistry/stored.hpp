// The molecule in a graph that was read with chemistry.
#pragma once

#include "chemistry/molecule.hpp"
#include "graph/properties.hpp"

namespace gm::chemistry {

// The graph is no molecule. The message names what stands in the way, as "arrows or loops".
class NoMolecule : public Error {
public:
    explicit NoMolecule(std::string obstacle) : Error(sqlstate::kInvalidParameter, std::move(obstacle)) {}
};

// The atoms are the nodes in this order, or without one in the order of their numbers. Rings and valences are
// left out. So is a configuration that has lost a ligand, as at the edge of a graph_subgraph(). Throws
// NoMolecule.
Molecule molecule_from(const Graph& graph, const Properties& properties, std::span<const Node> order = {});

// These two restate a stored configuration by any of the neighbours, as a pattern needs. They give a word of
// kChiralityWords or kStereoWords, or a missing value if there is no configuration or the nodes are not so
// joined.

// Of the centre nodes[0]: seen from nodes[1], the turn from nodes[2] over nodes[3] to the ligand that is
// left.
PropertyValue chirality_of(const Graph& graph, const Properties& properties,
                           const std::array<Node, 4>& nodes);
// Of the path nodes[0]-nodes[1]=nodes[2]-nodes[3]: whether its ends lie on one side.
PropertyValue stereo_of(const Graph& graph, const Properties& properties, const std::array<Node, 4>& nodes);

}  // namespace gm::chemistry
