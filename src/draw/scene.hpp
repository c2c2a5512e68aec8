// What one panel of a picture shows, before it has places.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "draw/geometry.hpp"

namespace gm::draw {

// A place in the layout. Partners in two scenes share one.
using Site = uint32_t;
inline constexpr Site kNoSite = UINT32_MAX;

// The last four of each are for a diff.
enum class NodeRole {
    Plain,
    Matched,
    Relabelled,
    Gap,
    FarGap,
    Context,
    Unchanged,
    Changed,
    Deleted,
    Inserted
};
// In the order of painting, so later ones lie on top.
enum class EdgeRole {
    Context,
    FarMissing,
    Extra,
    Plain,
    Kept,
    Missing,
    Unchanged,
    Changed,
    Deleted,
    Inserted
};

// Such an edge is drawn faintly and without its label.
inline bool is_background(EdgeRole role) {
    return role == EdgeRole::Context || role == EdgeRole::FarMissing;
}

// How the bond of a molecule is drawn. Any other edge is a single line. A wedge widens from the edge's
// `from`.
enum class Lines { Single, Double, Triple, Aromatic, Crossed, Wedge, Hash };

struct SceneNode {
    Site site;
    NodeRole role;
    std::string text;   // the name, the label or else the id, cut short; empty for a far gap
    std::string label;  // cut short
    bool labelled;
    std::string tooltip;  // the id and the label
    Capsule shape;
    std::string colour;
};

struct SceneEdge {
    Site from;
    Site to;
    EdgeRole role;
    std::string text;  // the label cut short; empty if none is to be written
    std::string tooltip;
    uint32_t label;
    Lines lines = Lines::Single;
    bool both_ways = false;
};

// The terms of these two are those of chemistry/stereo/ligands.hpp, with a site for each atom.
struct SceneCentre {
    Site site;
    std::array<Site, 4> ligands;
    bool clockwise;
    std::vector<Site> wedge_ends;  // the neighbours that a wedge may lead to, the best first
};

struct SceneDoubleBond {
    std::array<Site, 2> ends;
    std::array<std::array<Site, 2>, 2> ligands;
    bool cis;
};

struct Scene {
    bool directed = false;
    bool is_molecule = false;
    std::vector<SceneNode> nodes;
    std::vector<SceneEdge> edges;
    std::vector<SceneCentre> centres;
    std::vector<SceneDoubleBond> double_bonds;
};

}  // namespace gm::draw
