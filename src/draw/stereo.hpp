// The stereochemistry of a molecule in its picture: wedges, and double bonds that lie as they should.
#pragma once

#include <functional>
#include <span>

#include "draw/scene.hpp"
#include "graph/properties.hpp"

namespace gm::draw {

// Gives the scene of a molecule the configurations whose atoms it shows all of, and crosses the double bonds
// that could be cis or trans and are not known to be either. `site_of` gives kNoSite for a node that is left
// out.
void add_configurations(Scene& scene, const Graph& graph, const Properties& properties,
                        const std::function<Site(Node)>& site_of);

// Once the atoms have places, turns a bond of each centre into a wedge. A double bond that the layout could
// not give its shape, as in a cage or beside its isomer, gets a label that says so.
void show_configurations(Scene& scene, std::span<const Point> places);

}  // namespace gm::draw
