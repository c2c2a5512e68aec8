#include "protein/seeds.hpp"

#include <algorithm>
#include <cmath>

#include "base/cancel.hpp"
#include "protein/tuning.hpp"

namespace gm::protein {
namespace {

constexpr double kCubeWidth = 2;  // angstroms
constexpr uint64_t kCubesPerSide = 64;
constexpr int kCubesInReach = 2;

size_t cube_of(const Vec3& point) {
    // The offset makes every coordinate positive, so that the conversion rounds down.
    const auto along = [](double at) {
        return static_cast<uint64_t>(static_cast<int64_t>(at / kCubeWidth + 0x1p32)) % kCubesPerSide;
    };
    return (along(point.x) * kCubesPerSide + along(point.y)) * kCubesPerSide + along(point.z);
}

// From the centre of a cube to those of the cubes in a ball around it.
std::vector<Vec3> offsets_in_reach() {
    std::vector<Vec3> offsets;
    for (int x = -kCubesInReach; x <= kCubesInReach; ++x) {
        for (int y = -kCubesInReach; y <= kCubesInReach; ++y) {
            for (int z = -kCubesInReach; z <= kCubesInReach; ++z) {
                if (x * x + y * y + z * z <= kCubesInReach * (kCubesInReach + 1))
                    offsets.push_back(Vec3(x, y, z) * kCubeWidth);
            }
        }
    }
    return offsets;
}

// The way that the chain runs, over enough residues to even out a helix's turn.
Vec3 direction_at(const Structure& chain, uint32_t place) {
    const Vec3 step = chain[std::min(place + 2, chain.size() - 1)] - chain[std::max(place, 2U) - 2];
    return step / std::max(step.length(), 1.0);
}

// Up to `count` of the numbers below `end`, evenly spread.
std::vector<uint32_t> spread(uint32_t end, uint32_t count) {
    std::vector<uint32_t> numbers(std::min(end, count));
    for (uint64_t i = 0; i < numbers.size(); ++i) numbers[i] = (2 * i + 1) * end / (2 * numbers.size());
    return numbers;
}

// Three distances within a fragment, which tell most unlike ones apart before they are superposed.
Vec3 outline(const Structure& chain, uint32_t first, uint32_t length) {
    const Vec3 &start = chain[first], &middle = chain[first + length / 2], &end = chain[first + length - 1];
    return {start.dist(middle), middle.dist(end), start.dist(end)};
}

// The pairs of fragments whose outlines are most alike, by their first places.
Alignment like_fragments(const Structure& query, const Structure& target, uint32_t length) {
    const std::vector<uint32_t> their_starts = spread(target.size() - length + 1, kTargetFragments);
    std::vector<Vec3> outlines(their_starts.size());
    std::ranges::transform(their_starts, outlines.begin(),
                           [&](uint32_t first) { return outline(target, first, length); });
    Alignment starts;
    std::vector<std::pair<double, uint32_t>> unlikeness(their_starts.size());
    const size_t kept = std::min<size_t>(kPartnersOfFragment, their_starts.size());
    for (const uint32_t ours : spread(query.size() - length + 1, kQueryFragments)) {
        poll_cancel();
        const Vec3 our_outline = outline(query, ours, length);
        for (size_t i = 0; i < their_starts.size(); ++i)
            unlikeness[i] = {our_outline.dist_sq(outlines[i]), their_starts[i]};
        std::ranges::partial_sort(unlikeness, unlikeness.begin() + static_cast<ptrdiff_t>(kept));
        for (size_t i = 0; i < kept; ++i) starts.push_back({ours, unlikeness[i].second});
    }
    return starts;
}

}  // namespace

// A cube that no residue reaches names the first, which is then too far away to count.
Seeder::Seeder(const Structure& query)
    : query_(query), nearest_(kCubesPerSide * kCubesPerSide * kCubesPerSide) {
    static_assert(tale::kMostColumns <= UINT16_MAX);
    const std::vector<Vec3> offsets = offsets_in_reach();
    for (uint32_t place = 0; place < query.size(); ++place) {
        poll_cancel();
        directions_.push_back(direction_at(query, place));
        Vec3 home;
        for (int axis = 0; axis < 3; ++axis)
            home.at(axis) = (std::floor(query[place].at(axis) / kCubeWidth) + 0.5) * kCubeWidth;
        for (const Vec3& offset : offsets) {
            const Vec3 centre = home + offset;
            uint16_t& nearest = nearest_[cube_of(centre)];
            if (centre.dist_sq(query[place]) < centre.dist_sq(query[nearest])) nearest = place;
        }
    }
}

double Seeder::rate(const Transform& motion, std::span<const Sample> samples) const {
    double sum = 0;
    for (const Sample& sample : samples) {
        const Vec3 point = motion.apply(sample.point);
        const uint32_t place = nearest_[cube_of(point)];
        const double agreement = directions_[place].dot(motion.mat.multiply(sample.direction));
        sum += agreement * std::abs(agreement) / (kSeedScale * kSeedScale + point.dist_sq(query_[place]));
    }
    return sum;
}

std::vector<Transform> Seeder::seeds(const Structure& target, size_t count) const {
    const uint32_t shorter = std::min(query_.size(), target.size());
    const uint32_t length = std::min(shorter, std::clamp<uint32_t>(shorter / 4, 5, kFragmentLength));
    // A short query covers only a part of a long target, which must still have its share of samples.
    std::vector<Sample> samples;
    for (const uint32_t place : spread(target.size(), kSeedSamples * target.size() / shorter))
        samples.push_back({target[place], direction_at(target, place)});

    std::vector<Fit> rated;
    Alignment fragment(length);
    PairedPoints points;
    for (const Places start : like_fragments(query_, target, length)) {
        for (uint32_t i = 0; i < length; ++i) fragment[i] = {start.ours + i, start.theirs + i};
        points.assign(query_, target, fragment);
        const Transform motion = points.least_squares();
        rated.push_back({motion, rate(motion, samples)});
    }
    std::ranges::stable_sort(rated, std::greater<>(), &Fit::score);

    std::vector<Transform> chosen;
    for (size_t i = 0; i < rated.size() && chosen.size() < count; ++i) {
        poll_cancel();
        const auto is_alike = [&](const Transform& other) {
            double squares = 0;
            for (const Sample& sample : samples)
                squares += other.apply(sample.point).dist_sq(rated[i].motion.apply(sample.point));
            return squares < kSeedsApart * kSeedsApart * static_cast<double>(samples.size());
        };
        if (std::ranges::none_of(chosen, is_alike)) chosen.push_back(rated[i].motion);
    }
    return chosen;
}

}  // namespace gm::protein
