// Stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, 2019): each spring in turn
// moves its ends towards its length, by less in each round. The seed is fixed, so a graph has one picture.
#include "base/cancel.hpp"
#include "base/random.hpp"
#include "draw/cluster.hpp"

namespace gm::draw {
namespace {

constexpr size_t kFewestRounds = 15;
constexpr size_t kMostRounds = 200;
constexpr size_t kMostAttempts = 12;
constexpr size_t kMostLinksToUntangle = 300;

bool is_misshapen(const Cluster::Torsion& torsion, const std::vector<Point>& places) {
    const Point normal = (places[torsion.c] - places[torsion.b]).normal();
    const double sides =
        normal.dot(places[torsion.a] - places[torsion.b]) * normal.dot(places[torsion.d] - places[torsion.c]);
    return (sides > 0) != torsion.cis;
}

// Springs alone cannot take an atom to the other side of a double bond, as its angle resists on the way.
void reflect_misshapen(const std::vector<Cluster::Torsion>& torsions, std::vector<Point>& places,
                       Random& random) {
    for (const Cluster::Torsion& torsion : torsions) {
        if (!is_misshapen(torsion, places)) continue;
        const Point normal = (places[torsion.c] - places[torsion.b]).unit().normal();
        Point& place = places[random.below(2) == 0 ? torsion.a : torsion.d];
        place -= normal * (2 * normal.dot(place - places[torsion.b]));
    }
}

std::vector<Point> descend(const Cluster& cluster, std::vector<Spring>& springs, size_t rounds,
                           Random& random) {
    std::vector<Point> places(cluster.size());
    for (Point& place : places) place = {random.unit(), random.unit()};

    // The rate starts so high that even the weakest spring is set to its full length. It ends so low that
    // even the strongest moves its ends only a little.
    const auto [weakest, strongest] = std::ranges::minmax(springs, {}, &Spring::weight);
    double rate = 1 / weakest.weight;
    const double cooling = std::pow(0.2 * weakest.weight / strongest.weight, 1.0 / (rounds - 1));
    for (size_t round = 0; round < rounds; ++round, rate *= cooling) {
        if (cluster.skeletal && round < rounds * 0.9) reflect_misshapen(cluster.torsions, places, random);
        // Shuffled on the way, which a cancel can interrupt.
        for (size_t left = springs.size(); left > 0; --left) {
            poll_cancel();
            std::swap(springs[left - 1], springs[random.below(left)]);
            const Spring& spring = springs[left - 1];
            const Point apart = places[spring.a] - places[spring.b];
            const Point move =
                (apart - apart.unit() * spring.length) * (std::min(1.0, spring.weight * rate) / 2);
            places[spring.a] -= move;
            places[spring.b] += move;
        }
    }
    return places;
}

double stress(const std::vector<Spring>& springs, const std::vector<Point>& places) {
    double total = 0;
    for (const Spring& spring : springs) {
        const double strain = (places[spring.a] - places[spring.b]).length() - spring.length;
        total += spring.weight * strain * strain;
    }
    return total;
}

size_t crossings(const std::vector<Cluster::Link>& links, const std::vector<Point>& places) {
    const auto straddles = [&](const Cluster::Link& link, const Cluster::Link& line) {
        const Point normal = (places[line.b] - places[line.a]).normal();
        return normal.dot(places[link.a] - places[line.a]) * normal.dot(places[link.b] - places[line.a]) <
               -1e-9;
    };
    size_t count = 0;
    for (size_t j = 0; j < links.size(); ++j) {
        for (size_t i = 0; i < j; ++i) {
            count += (links[i].scenes & links[j].scenes) != 0 && straddles(links[i], links[j]) &&
                     straddles(links[j], links[i]);
        }
    }
    return count;
}

}  // namespace

void minimise_stress(Cluster& cluster, std::vector<Spring> springs, size_t effort) {
    cluster.places.resize(cluster.size());
    if (springs.empty()) return;
    const size_t rounds = std::clamp(effort / springs.size(), kFewestRounds, kMostRounds);
    const size_t attempts = std::clamp<size_t>(effort / springs.size() / rounds, 1, kMostAttempts);

    Random random(1);
    double best = std::numeric_limits<double>::infinity();
    for (size_t attempt = 0; attempt < attempts; ++attempt) {
        std::vector<Point> places = descend(cluster, springs, rounds, random);
        double fault = stress(springs, places);
        if (cluster.links.size() <= kMostLinksToUntangle)
            fault *= std::sqrt(2.0 + crossings(cluster.links, places));
        fault *= 1.0 + std::ranges::count_if(cluster.torsions,
                                             [&](const auto& each) { return is_misshapen(each, places); });
        if (fault < best) {
            best = fault;
            cluster.places = std::move(places);
        }
    }
}

}  // namespace gm::draw
