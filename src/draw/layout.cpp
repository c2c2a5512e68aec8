#include "draw/layout.hpp"

#include <map>
#include <numeric>
#include <set>

#include "base/cancel.hpp"
#include "chemistry/stereo/ligands.hpp"
#include "draw/cluster.hpp"
#include "draw/style.hpp"

namespace gm::draw {
namespace {

constexpr size_t kEffort = 5000000;  // moves of a spring, for the whole picture
constexpr double kClusterGap = 22;
constexpr double kLoopRoom = 30;

// The room that an edge needs if it is level, and if it is upright.
Point least_span(const SceneEdge& edge, bool directed) {
    const double bare = directed ? 24 : 12;
    if (edge.text.empty()) return {bare, bare};
    return {bare + 6 + text_width(edge.text, kEdgeFontSize), bare + 6 + kEdgeFontSize};
}

// Where two scenes share a double bond, the first one's shape counts.
std::vector<Cluster::Torsion> torsions_of(std::span<const Scene> scenes) {
    std::vector<Cluster::Torsion> torsions;
    std::set<std::pair<Site, Site>> shaped;
    for (const Scene& scene : scenes) {
        for (const auto& [ends, ligands, cis] : scene.double_bonds) {
            if (!shaped.insert(std::minmax(ends[0], ends[1])).second) continue;
            for (const size_t near : {0, 1}) {
                for (const size_t far : {0, 1}) {
                    if (chemistry::is_atom(ligands[0][near]) && chemistry::is_atom(ligands[1][far]))
                        torsions.push_back(
                            {ligands[0][near], ends[0], ends[1], ligands[1][far], cis == (near == far)});
                }
            }
        }
    }
    return torsions;
}

// All scenes as one cluster, connected or not, whose members are the sites.
Cluster overlay(std::span<const Scene> scenes, Site site_count) {
    Cluster all;
    all.shapes.resize(site_count);
    all.scenes.resize(site_count);
    std::map<std::pair<Site, Site>, Cluster::Link> links;
    for (size_t i = 0; i < scenes.size(); ++i) {
        for (const SceneNode& node : scenes[i].nodes) {
            Capsule& shape = all.shapes[node.site];
            shape = {std::max(shape.radius, node.shape.radius), std::max(shape.stretch, node.shape.stretch)};
            all.scenes[node.site] |= 1U << i;
        }
        for (const SceneEdge& edge : scenes[i].edges) {
            poll_cancel();
            if (edge.from == edge.to) continue;
            const auto [a, b] = std::minmax(edge.from, edge.to);
            Cluster::Link& link = links.try_emplace({a, b}, Cluster::Link{a, b, 0, 0, {}}).first->second;
            link.scenes |= 1U << i;
            const Point span = least_span(edge, scenes[i].directed);
            link.least_span = {std::max(link.least_span.x, span.x), std::max(link.least_span.y, span.y)};
            if (scenes[i].directed) link.flow += edge.from == a ? 1 : -1;
        }
    }
    for (const auto& [ends, link] : links) all.links.push_back(link);
    all.torsions = torsions_of(scenes);
    return all;
}

// Whether it could be a molecule: short labels, no direction, and few nodes with more than four links. The
// labels of a known molecule may be longer, with an isotope or a charge.
bool is_skeletal(const Cluster& cluster, bool is_molecule) {
    std::vector<int> degrees(cluster.size());
    for (const auto& link : cluster.links) {
        if (link.flow != 0) return false;
        ++degrees[link.a];
        ++degrees[link.b];
    }
    return cluster.links.size() <= 1.4 * cluster.size() && std::ranges::max(degrees) <= 6 &&
           std::ranges::all_of(cluster.shapes, [&](Capsule shape) {
               return shape.stretch < shape.radius * (is_molecule ? 1.5 : 0.5);
           });
}

struct Piece {
    Cluster cluster;
    std::vector<Site> sites;  // of its members
    Box box;
};

std::vector<Piece> connected_pieces(const Cluster& all) {
    std::vector<Site> parent(all.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](Site site) {
        while (parent[site] != site) site = parent[site] = parent[parent[site]];
        return site;
    };
    for (const auto& link : all.links) parent[root(link.b)] = root(link.a);

    std::vector<Piece> pieces(all.size());
    std::vector<uint32_t> member(all.size());
    for (Site site = 0; site < all.size(); ++site) {
        Piece& piece = pieces[root(site)];
        member[site] = piece.sites.size();
        piece.sites.push_back(site);
        piece.cluster.shapes.push_back(all.shapes[site]);
        piece.cluster.scenes.push_back(all.scenes[site]);
    }
    for (const auto& link : all.links) {
        pieces[root(link.a)].cluster.links.push_back(
            {member[link.a], member[link.b], link.flow, link.scenes, link.least_span});
    }
    for (const auto& [a, b, c, d, cis] : all.torsions)
        pieces[root(a)].cluster.torsions.push_back({member[a], member[b], member[c], member[d], cis});
    std::erase_if(pieces, [](const Piece& piece) { return piece.sites.empty(); });
    return pieces;
}

void rotate(Cluster& cluster, double radians) {
    for (Point& place : cluster.places) place = place.rotated(radians);
}

// The turn that makes the points least wide.
double narrowest_turn(const std::vector<Point>& places) {
    constexpr int kTries = 60;
    double best = 0;
    double least = Box::kFar;
    for (int i = 0; i < kTries; ++i) {
        const double angle = kFullTurn / 2 * i / kTries;
        const Point across = Point::at_angle(-angle);
        const auto [left, right] =
            std::ranges::minmax(places, {}, [&](Point place) { return place.dot(across); });
        if ((right - left).dot(across) < least) {
            least = (right - left).dot(across);
            best = angle;
        }
    }
    return best;
}

// Lays the long axis level or upright, with most arrows pointing right or down along it. A molecule's
// hexagons stand on a corner.
void orient(Cluster& cluster, bool upright) {
    const auto direction = [&](const Cluster::Link& link) {
        return (cluster.places[link.b] - cluster.places[link.a]).unit();
    };
    rotate(cluster, narrowest_turn(cluster.places) + (upright ? 0 : kFullTurn / 4));
    Point flow;
    Point sixfold;
    for (const auto& link : cluster.links) {
        flow += direction(link) * link.flow;
        sixfold -= Point::at_angle(6 * direction(link).angle());
    }
    if (cluster.skeletal) rotate(cluster, -sixfold.angle() / 6);
    if ((upright ? flow.y : flow.x) < 0) rotate(cluster, kFullTurn / 2);
}

// In rows, tallest first.
std::vector<Point> pack(std::vector<Piece>& pieces, Site site_count, double aspect) {
    std::ranges::stable_sort(pieces, std::greater(), [](const Piece& piece) { return piece.box.height(); });
    double area = 0;
    double width = 0;
    for (const Piece& piece : pieces) {
        area += (piece.box.width() + kClusterGap) * (piece.box.height() + kClusterGap);
        width = std::max(width, piece.box.width());
    }
    // Small pieces go below a dominant one, not in a strip beside it.
    const double ideal = std::sqrt(area * aspect);
    if (width < 0.7 * ideal) width = ideal;

    std::vector<Point> places(site_count);
    Point corner;
    double bottom = 0;
    for (const Piece& piece : pieces) {
        if (corner.x > 0 && corner.x + piece.box.width() > width) corner = {0, bottom + kClusterGap};
        for (size_t i = 0; i < piece.sites.size(); ++i)
            places[piece.sites[i]] = piece.cluster.places[i] - piece.box.low + corner;
        corner.x += piece.box.width() + kClusterGap;
        bottom = std::max(bottom, corner.y + piece.box.height());
    }
    return places;
}

std::vector<double> room_for_loops(std::span<const Scene> scenes, Site site_count) {
    std::vector<double> room(site_count);
    for (const Scene& scene : scenes) {
        for (const SceneEdge& edge : scene.edges) {
            if (edge.from == edge.to) room[edge.from] = kLoopRoom;
        }
    }
    return room;
}

}  // namespace

std::vector<Point> lay_out(std::span<const Scene> scenes, Site site_count) {
    if (site_count == 0) return {};
    const bool upright = scenes.size() > 1;
    const std::vector<double> room = room_for_loops(scenes, site_count);
    std::vector<Piece> pieces = connected_pieces(overlay(scenes, site_count));
    for (auto& [cluster, sites, box] : pieces) {
        cluster.skeletal = is_skeletal(cluster, scenes[0].is_molecule);
        minimise_stress(cluster, springs_of(cluster), kEffort * cluster.size() / site_count);
        orient(cluster, upright);
        make_room(cluster, upright ? 1.1 : 1.7);
        for (uint32_t i = 0; i < cluster.size(); ++i) {
            box.include(Box::around(cluster.places[i],
                                    cluster.shapes[i].half() + Point{room[sites[i]], room[sites[i]]}));
        }
    }
    return pack(pieces, site_count, upright ? 0.7 : 1.6);
}

}  // namespace gm::draw
