// Stress takes nodes for points. This gives them their size.
#include "base/cancel.hpp"
#include "draw/cluster.hpp"

namespace gm::draw {
namespace {

constexpr double kNodeGap = 9;
constexpr double kLinkGap = 5;
constexpr Point kGrowth{1.06, 1.06};
constexpr int kMostGrowths = 60;
constexpr int kNudgesPerGrowth = 10;
constexpr int kLinkNudges = 80;
constexpr size_t kMostNodeLinkPairs = 250000;

// Calls visit(a, b, how far a must move) for each two nodes that are too close, and counts them.
template <class Visit>
size_t for_each_clash(const Cluster& cluster, Visit visit) {
    size_t count = 0;
    for (uint32_t a = 0; a < cluster.size(); ++a) {
        poll_cancel();
        for (uint32_t b = 0; b < a; ++b) {
            const Capsule both{cluster.shapes[a].radius + cluster.shapes[b].radius + kNodeGap,
                               cluster.shapes[a].stretch + cluster.shapes[b].stretch};
            const Point offset = cluster.places[a] - cluster.places[b];
            if (std::abs(offset.y) >= both.radius || !both.contains(offset) || !cluster.seen_together(a, b))
                continue;
            const Point apart = both.from_spine(offset);
            // A little too far, so that the nudging ends.
            visit(a, b, apart.unit() * (both.radius + 1 - apart.length()));
            ++count;
        }
    }
    return count;
}

size_t count_clashes(const Cluster& cluster) {
    return for_each_clash(cluster, [](uint32_t, uint32_t, Point) {});
}

size_t nudge_nodes_apart(Cluster& cluster) {
    return for_each_clash(cluster, [&](uint32_t a, uint32_t b, Point move) {
        cluster.places[a] += move * 0.5;
        cluster.places[b] -= move * 0.5;
    });
}

// A link that passes under a node seems to end there.
void nudge_nodes_off(const Cluster::Link& link, Cluster& cluster) {
    std::vector<Point>& places = cluster.places;
    const double length = (places[link.b] - places[link.a]).length();
    const Point along = (places[link.b] - places[link.a]).unit();
    for (uint32_t member = 0; member < cluster.size(); ++member) {
        if (member == link.a || member == link.b || (cluster.scenes[member] & link.scenes) == 0) continue;
        const Point offset = places[member] - places[link.a];
        const double side = offset.dot(along.normal());
        const double lack = cluster.shapes[member].reach(along.normal()) + kLinkGap - std::abs(side);
        if (lack <= 0 || offset.dot(along) <= 0 || offset.dot(along) >= length) continue;
        const Point move = along.normal() * std::copysign(lack / 4, side);
        const double share = offset.dot(along) / length;
        places[member] += move;
        places[link.a] -= move * (1 - share);
        places[link.b] -= move * share;
    }
}

void lengthen(const Cluster::Link& link, Cluster& cluster) {
    const Point offset = cluster.places[link.b] - cluster.places[link.a];
    const Point along = offset.unit();
    const double label =
        std::min(link.least_span.x / std::abs(along.x), link.least_span.y / std::abs(along.y));
    const double lack =
        cluster.shapes[link.a].exit(along) + label + cluster.shapes[link.b].exit(along) - offset.length();
    if (lack <= 0) return;
    cluster.places[link.a] -= along * (lack / 3);
    cluster.places[link.b] += along * (lack / 3);
}

void scale(Cluster& cluster, Point factors) {
    for (Point& place : cluster.places) place = {place.x * factors.x, place.y * factors.y};
}

// The pixels for a typical link, level and upright.
Point link_size(const Cluster& cluster, double most_stretch) {
    Point size{8, 8};
    for (const auto& link : cluster.links) size += cluster.room_for(link) * (1.0 / cluster.links.size());
    if (cluster.skeletal) return {size.x, size.x};
    return {std::min(size.x, most_stretch * size.y), size.y};
}

}  // namespace

void make_room(Cluster& cluster, double most_stretch) {
    scale(cluster, link_size(cluster, most_stretch));
    for (int i = 0; i < kMostGrowths && count_clashes(cluster) > cluster.size() / 3; ++i)
        scale(cluster, kGrowth);

    // Among dense links there is no free place to move to.
    const size_t links = cluster.links.size();
    if (links <= 2.5 * cluster.size() && links * cluster.size() <= kMostNodeLinkPairs) {
        for (int i = 0; i < kLinkNudges; ++i) {
            for (const auto& link : cluster.links) {
                lengthen(link, cluster);
                nudge_nodes_off(link, cluster);
            }
            nudge_nodes_apart(cluster);
        }
    }
    for (int i = 1; i <= kMostGrowths * kNudgesPerGrowth && nudge_nodes_apart(cluster) > 0; ++i) {
        if (i % kNudgesPerGrowth == 0) scale(cluster, kGrowth);
    }
}

}  // namespace gm::draw
