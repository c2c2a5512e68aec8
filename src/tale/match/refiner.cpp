#include "tale/match/refiner.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/cancel.hpp"
#include "tale/index/neighbourhood.hpp"

namespace gm::tale {
namespace {

// A true seed shows within a few dozen pairs, because its growth closes cycles and a false one's does not.
constexpr size_t kTrialPairs = 24;
constexpr size_t kPreviewPairs = 12;
constexpr size_t kSeeds = 32;
constexpr size_t kPreviewSeeds = 3;
constexpr size_t kPreviewNodes = 16;
constexpr size_t kSeedsGrownInFull = 3;
constexpr int kMostRegrowths = 12;
constexpr uint64_t kNegligible = 2000;  // a gain of one part in this many
// In a huge target, the less important nodes are not tried as seeds.
constexpr size_t kMostSeedPairs = size_t{1} << 22U;

}  // namespace

void Refiner::reset() {
    overlap_.reset();
}

bool Refiner::has_anchor() {
    const double rho = work_.plan.parameters.rho;
    bool found = false;
    for (const Node ours : work_.plan.important()) {
        const uint32_t sides = work_.pairing.direction_counts() ? 2 : 1;
        const uint32_t allowed = sides * Allowance(rho, work_.pairing.query().degree(ours)).neighbours;
        work_.for_each_free_partner(ours, [&](Node theirs) {
            poll_cancel();
            found = found || (overlap_.sure_misses(ours, theirs) <= allowed &&
                              work_.conditions.quality(ours, theirs, rho));
        });
        if (found) break;
    }
    return found;
}

// The components that the open ones of these nodes form, smallest first.
std::vector<Refiner::Region> Refiner::regions_among(std::span<const Node> nodes) {
    const Graph& query = work_.pairing.query();
    visited_.resize(query.node_count());
    std::vector<Region> regions;
    for (const Node start : nodes) {
        if (!grower_.is_open(start) || visited_[start] != 0) continue;
        Region& region = regions.emplace_back(1, start);
        visited_[start] = 1;
        for (size_t next = 0; next < region.size(); ++next) {
            poll_cancel();
            for (const Node other : query.neighbours(region[next])) {
                if (grower_.is_open(other) && std::exchange(visited_[other], 1) == 0) region.push_back(other);
            }
        }
        cancellable_sort(region, [&](Node a, Node b) { return work_.plan.place[a] < work_.plan.place[b]; });
    }
    for (const Node node : nodes) visited_[node] = 0;
    cancellable_sort(regions, [](const Region& a, const Region& b) {
        return std::pair(a.size(), a[0]) < std::pair(b.size(), b[0]);
    });
    return regions;
}

// The pairs of the region's important nodes whose neighbourhoods are most alike, best first.
void Refiner::find_seeds(std::span<const Node> region, size_t important, size_t count) {
    const auto better = [](const Seed& a, const Seed& b) {
        return std::tie(b.weight, a.pair.ours, a.pair.theirs) <
               std::tie(a.weight, b.pair.ours, b.pair.theirs);
    };
    seeds_.clear();
    size_t pairs_seen = 0;
    for (size_t i = 0; i < region.size(); ++i) {
        if (!seeds_.empty() && (i >= important || pairs_seen > kMostSeedPairs)) break;
        const Node ours = region[i];
        const uint32_t degree = work_.pairing.query().degree(ours);
        work_.for_each_free_partner(ours, [&](Node theirs) {
            poll_cancel();
            ++pairs_seen;
            const auto shared = static_cast<float>(overlap_(ours, theirs));
            const auto either = static_cast<float>(degree + work_.pairing.target().degree(theirs)) - shared;
            const Seed seed{shared * shared / (either + 1), {ours, theirs}};
            if (shared == 0 || (seeds_.size() == count && !better(seed, seeds_.front()))) return;
            seeds_.push_back(seed);
            std::push_heap(seeds_.begin(), seeds_.end(), better);
            if (seeds_.size() <= count) return;
            std::pop_heap(seeds_.begin(), seeds_.end(), better);
            seeds_.pop_back();
        });
    }
    std::sort_heap(seeds_.begin(), seeds_.end(), better);
}

// Weighs each seed by a short growth instead.
void Refiner::try_seeds(size_t most_pairs) {
    for (Seed& seed : seeds_) {
        grower_.grow(seed.pair, most_pairs, scratch_);
        seed.weight = static_cast<float>(scratch_.value());
    }
    std::stable_sort(seeds_.begin(), seeds_.end(),
                     [](const Seed& a, const Seed& b) { return a.weight > b.weight; });
}

void Refiner::improve(Piece& piece) {
    for (int round = 0; round < kMostRegrowths; ++round) {
        grower_.regrow(piece, scratch_);
        const bool gained = scratch_.value() > piece.value() + piece.value() / kNegligible;
        // A draw is taken too, for its better choice among equal partners.
        if (scratch_.value() >= piece.value()) std::swap(piece, scratch_);
        if (!gained) break;
    }
}

Piece Refiner::match_region(const Region& region) {
    find_seeds(region, work_.plan.important_among(region.size()), std::min(kSeeds, 2 * region.size()));
    try_seeds(kTrialPairs);
    Piece best;
    size_t grown = 0;
    for (const Seed& seed : seeds_) {
        // A seed that the best piece holds would only grow into that piece again.
        const auto is_seed = [&](Pair pair) {
            return pair.ours == seed.pair.ours && pair.theirs == seed.pair.theirs;
        };
        if (std::ranges::none_of(best.pairs, is_seed)) {
            grower_.grow(seed.pair, SIZE_MAX, scratch_);
            if (scratch_.value() > best.value()) std::swap(best, scratch_);
        }
        if (++grown == kSeedsGrownInFull) break;
    }
    if (best.edges == 0) return {};
    improve(best);
    return best;
}

void Refiner::settle(const Piece& piece, bool settled) {
    for (const auto [ours, theirs] : piece.pairs) {
        grower_.set_open(ours, !settled);
        work_.taken[theirs] = settled ? 1 : 0;
    }
}

// A node that keeps no edge to another is matched only if its neighbourhood passes the paper's conditions.
void Refiner::match_alone(Node ours, Mapping& mapping) {
    const Pairing& pairing = work_.pairing;
    const Bundle loops = pairing.query().loops(ours);
    const double perfect = 2 + 3.0 * pairing.query_edges(loops);
    double best = -1;
    work_.for_each_free_partner(ours, [&](Node theirs) {
        if (best == perfect) return;
        poll_cancel();
        const uint32_t kept = pairing.shared_edges(loops, pairing.target().loops(theirs));
        const auto quality = work_.conditions.quality(ours, theirs, work_.plan.parameters.rho);
        if ((!quality && kept == 0) || quality.value_or(0) + 3.0 * kept <= best) return;
        best = quality.value_or(0) + 3.0 * kept;
        mapping[ours] = theirs;
    });
    if (mapping[ours] != kNoNode) work_.taken[mapping[ours]] = 1;
}

Mapping Refiner::match() {
    Mapping mapping(work_.pairing.query().node_count(), kNoNode);
    if (!has_anchor()) return mapping;
    grower_.reset();

    // Growth stops where noise cuts the query apart. What is left over is matched in the same way.
    Piece whole;
    size_t pieces = 0;
    for (std::vector<Region> regions = regions_among(work_.plan.order); !regions.empty();) {
        const Region region = std::move(regions.back());
        regions.pop_back();
        if (region.size() == 1) continue;
        const Piece piece = match_region(region);
        if (piece.pairs.empty()) continue;
        settle(piece, true);
        whole.pairs.insert(whole.pairs.end(), piece.pairs.begin(), piece.pairs.end());
        whole.edges += piece.edges;
        ++pieces;
        for (Region& rest : regions_among(region)) regions.push_back(std::move(rest));
    }
    if (pieces > 1) {
        // An early piece may hold a node that a later one has more use for.
        settle(whole, false);
        improve(whole);
        settle(whole, true);
    }

    for (const auto [ours, theirs] : whole.pairs) mapping[ours] = theirs;
    for (const Node ours : work_.plan.order) {
        if (mapping[ours] == kNoNode) match_alone(ours, mapping);
    }
    return mapping;
}

uint64_t Refiner::preview() {
    grower_.reset();
    find_seeds(work_.plan.order, std::min(kPreviewNodes, work_.plan.important().size()), kPreviewSeeds);
    try_seeds(kPreviewPairs);
    return seeds_.empty() ? 1 : static_cast<uint64_t>(seeds_[0].weight);
}

}  // namespace gm::tale
