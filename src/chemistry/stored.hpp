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

}  // namespace gm::chemistry
