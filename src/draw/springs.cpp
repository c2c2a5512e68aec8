// The distances that a layout aims for.
#include <map>
#include <queue>

#include "base/cancel.hpp"
#include "draw/cluster.hpp"

namespace gm::draw {
namespace {

constexpr size_t kLargestRing = 8;
constexpr float kRigid = 20;  // the weight of a bond or a ring's chord, against 1 for a loose link

struct Step {
    uint32_t to;
    float length;
};
using Steps = std::vector<std::vector<Step>>;

// A link is long if its ends are large, or have many neighbours that they do not share. That pulls tight
// groups apart, and gives a hub's leaves room.
std::vector<float> lengths_by_neighbourhood(const Cluster& cluster) {
    std::vector<std::vector<bool>> adjacent(cluster.size(), std::vector<bool>(cluster.size()));
    std::vector<std::vector<uint32_t>> neighbours(cluster.size());
    for (const auto& link : cluster.links) {
        adjacent[link.a][link.b] = adjacent[link.b][link.a] = true;
        neighbours[link.a].push_back(link.b);
        neighbours[link.b].push_back(link.a);
    }
    std::vector<float> lengths;
    double total = 0;
    for (const auto& link : cluster.links) {
        poll_cancel();
        const size_t shared = std::ranges::count_if(neighbours[link.a],
                                                    [&](uint32_t other) { return adjacent[link.b][other]; });
        lengths.push_back(cluster.room_for(link).length() *
                          std::sqrt(neighbours[link.a].size() + neighbours[link.b].size() - 2 * shared));
        total += lengths.back();
    }
    for (float& length : lengths) length *= lengths.size() / total;
    return lengths;
}

Steps steps_of(const Cluster& cluster) {
    const std::vector<float> lengths =
        cluster.skeletal ? std::vector<float>(cluster.links.size(), 1) : lengths_by_neighbourhood(cluster);
    Steps steps(cluster.size());
    for (size_t i = 0; i < lengths.size(); ++i) {
        steps[cluster.links[i].a].push_back({cluster.links[i].b, lengths[i]});
        steps[cluster.links[i].b].push_back({cluster.links[i].a, lengths[i]});
    }
    return steps;
}

std::vector<float> distances_from(const Steps& steps, uint32_t source) {
    using Entry = std::pair<float, uint32_t>;
    std::vector<float> distances(steps.size(), std::numeric_limits<float>::infinity());
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    queue.emplace(distances[source] = 0, source);
    while (!queue.empty()) {
        const auto [distance, member] = queue.top();
        queue.pop();
        if (distance > distances[member]) continue;
        for (const Step& step : steps[member]) {
            if (distance + step.length < distances[step.to])
                queue.emplace(distances[step.to] = distance + step.length, step.to);
        }
    }
    return distances;
}

// The members of a smallest ring through the link, in order. Empty if there is no small one.
std::vector<uint32_t> ring_through(const Steps& steps, const Cluster::Link& link) {
    struct Visit {
        uint32_t member;
        size_t previous;
        size_t size;
    };
    std::vector<Visit> visits = {{link.a, 0, 1}};
    std::vector<bool> seen(steps.size());
    seen[link.a] = true;
    for (size_t at = 0; at < visits.size(); ++at) {
        const Visit visit = visits[at];
        if (visit.member == link.b) {
            std::vector<uint32_t> ring;
            for (size_t back = at; ring.size() < visit.size; back = visits[back].previous)
                ring.push_back(visits[back].member);
            return ring;
        }
        if (visit.size == kLargestRing) continue;
        for (const Step& step : steps[visit.member]) {
            if (seen[step.to] || (at == 0 && step.to == link.b)) continue;
            seen[step.to] = true;
            visits.push_back({step.to, at, visit.size + 1});
        }
    }
    return {};
}

using Chords = std::map<std::pair<uint32_t, uint32_t>, float>;

// The distances within each small ring, were it a regular polygon.
Chords ring_chords(const Cluster& cluster, const Steps& steps) {
    Chords chords;
    for (const auto& link : cluster.links) {
        poll_cancel();
        const std::vector<uint32_t> ring = ring_through(steps, link);
        for (size_t j = 1; j < ring.size(); ++j) {
            const double half_angle = kFullTurn / 2 / ring.size();
            for (size_t i = 0; i < j; ++i) {
                const float chord = std::sin(half_angle * (j - i)) / std::sin(half_angle);
                float& known = chords.try_emplace(std::minmax(ring[i], ring[j]), chord).first->second;
                known = std::min(known, chord);
            }
        }
    }
    return chords;
}

// With angles of 120 degrees, the atoms on either end of a double bond are 2 apart if cis, and 2.65 if trans.
// These are springs of their own, and stiff enough to bend a chain or a large ring.
void add_torsion_springs(const Cluster& cluster, std::vector<Spring>& springs) {
    for (const Cluster::Torsion& torsion : cluster.torsions) {
        springs.push_back({static_cast<uint16_t>(torsion.a), static_cast<uint16_t>(torsion.d),
                           torsion.cis ? 2 : std::sqrt(7.0F), kRigid});
    }
}

Spring skeletal_spring(uint16_t a, uint16_t b, float bonds, const Chords& chords) {
    if (bonds == 1) return {a, b, 1, kRigid};
    if (bonds <= kLargestRing / 2.0) {
        const auto chord = chords.find({a, b});
        if (chord != chords.end()) return {a, b, chord->second, kRigid / chord->second};
    }
    // The ends of a zigzag with angles of 120 degrees.
    const float length = std::sqrt(0.75F * bonds * bonds + (std::lround(bonds) % 2 == 1 ? 0.25F : 0));
    return {a, b, length, (bonds == 2 ? kRigid / 2 : 1) / (length * length * length)};
}

}  // namespace

std::vector<Spring> springs_of(const Cluster& cluster) {
    const Steps steps = steps_of(cluster);
    const Chords chords = cluster.skeletal ? ring_chords(cluster, steps) : Chords();
    std::vector<Spring> springs;
    springs.reserve(size_t{cluster.size()} * (cluster.size() - 1) / 2);
    for (uint16_t a = 0; a < static_cast<uint16_t>(cluster.size()); ++a) {
        poll_cancel();
        const std::vector<float> distances = distances_from(steps, a);
        for (uint16_t b = a + 1; b < static_cast<uint16_t>(cluster.size()); ++b) {
            if (!cluster.seen_together(a, b)) continue;
            const float distance = distances[b];
            springs.push_back(cluster.skeletal ? skeletal_spring(a, b, distance, chords)
                                               : Spring{a, b, distance, 1 / (distance * distance)});
        }
    }
    if (cluster.skeletal) add_torsion_springs(cluster, springs);
    return springs;
}

}  // namespace gm::draw
