#include "tale/match/refiner.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/cancel.hpp"
#include "tale/match/second_opinion.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {

void Refiner::reset() {
    likeness_.reset();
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
            const auto shared = static_cast<float>(likeness_.overlap(ours, theirs));
            const auto either = static_cast<float>(degree + work_.pairing.target().degree(theirs)) - shared;
            // The neighbours in common, times the share of all their neighbours that those are.
            const Seed seed{
                shared * shared / (either + 1) + static_cast<float>(likeness_.radius(ours, theirs)),
                {ours, theirs}};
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

// Weighs each seed by a short growth instead. Returns the best of those.
PartialMatch Refiner::try_seeds(size_t pairs) {
    PartialMatch best;
    for (Seed& seed : seeds_) {
        // A seed that the best partial match holds would only grow into that partial match again.
        seed.weight = 0;
        if (best.holds(seed.pair)) continue;
        grower_.grow(seed.pair, pairs, scratch_);
        seed.weight = static_cast<float>(scratch_.value());
        if (scratch_.value() > best.value()) std::swap(best, scratch_);
    }
    std::ranges::stable_sort(seeds_, std::greater<>(), &Seed::weight);
    return best;
}

void Refiner::improve(PartialMatch& partial) {
    for (int round = 0; round < kMostRegrowths; ++round) {
        grower_.regrow(partial, scratch_);
        const bool gained = scratch_.value() > partial.value() + partial.value() / kNegligibleGain;
        // A regrown match of equal value is taken too, since it chooses better among equal partners.
        if (scratch_.value() >= partial.value()) std::swap(partial, scratch_);
        if (!gained) break;
    }
}

PartialMatch Refiner::match_region(const Region& region) {
    size_t edge_ends = 0;
    for (const Node ours : region) edge_ends += work_.pairing.query().degree(ours);
    find_seeds(
        region, work_.plan.important_among(region.size(), kLeastImportantNodes),
        std::min(2 * region.size(), std::clamp(edge_ends / 2 / kEdgesPerSeed, kLeastSeeds, kMostSeeds)));
    PartialMatch best = try_seeds(kTrialPairs);
    if (best.pairs.size() == kTrialPairs) {
        best = {};
        for (const Seed& seed : std::span(seeds_).first(std::min(seeds_.size(), kSeedsGrownInFull))) {
            if (best.holds(seed.pair)) continue;
            grower_.grow(seed.pair, SIZE_MAX, scratch_);
            if (scratch_.value() > best.value()) std::swap(best, scratch_);
        }
    }
    if (best.edges == 0) return {};
    improve(best);
    return best;
}

void Refiner::settle(const PartialMatch& partial, bool settled) {
    for (const auto [ours, theirs] : partial.pairs) {
        grower_.set_open(ours, !settled);
        work_.taken[theirs] = settled ? 1 : 0;
    }
}

// Growth stops where noise cuts the query apart. What is left over is matched in the same way.
void Refiner::grow_open_regions(PartialMatch& whole) {
    size_t parts = whole.pairs.empty() ? 0 : 1;
    const uint64_t before = whole.value();
    for (std::vector<Region> regions = regions_among(work_.plan.order); !regions.empty();) {
        const Region region = std::move(regions.back());
        regions.pop_back();
        if (region.size() == 1) continue;
        const PartialMatch partial = match_region(region);
        if (partial.pairs.empty()) continue;
        settle(partial, true);
        whole.pairs.insert(whole.pairs.end(), partial.pairs.begin(), partial.pairs.end());
        whole.edges += partial.edges;
        ++parts;
        for (Region& rest : regions_among(region)) regions.push_back(std::move(rest));
    }
    if (parts > 1 && whole.value() > before + before / kNegligibleGain) {
        // An early partial match may hold a node that a later one has more use for.
        settle(whole, false);
        improve(whole);
        settle(whole, true);
    }
}

// A node that keeps no edge to another still counts, and so do its loops.
void Refiner::match_lone_node(Node ours, PartialMatch& whole) {
    const Pairing& pairing = work_.pairing;
    const Bundle loops = pairing.query().loops(ours);
    std::pair<uint32_t, uint32_t> best;
    Node partner = kNoNode;
    size_t looks = 0;
    const auto satisfied = [&] {
        return looks >= kPartnersForLoneNode && best.first == pairing.query_edges(loops);
    };
    work_.for_each_range(pairing.query().label(ours), [&](NodeRange range) {
        for (Node theirs = range.first; theirs < range.last && !satisfied(); ++theirs) {
            poll_cancel();
            if (work_.taken[theirs] != 0) continue;
            ++looks;
            const std::pair merit(pairing.shared_edges(loops, pairing.target().loops(theirs)),
                                  likeness_.overlap(ours, theirs));
            if (partner != kNoNode && merit <= best) continue;
            best = merit;
            partner = theirs;
        }
    });
    if (partner == kNoNode) return;
    work_.taken[partner] = 1;
    whole.pairs.push_back({ours, partner});
    whole.edges += best.first;
}

// Nodes without a label can take any partner, so they choose last.
void Refiner::match_lone_nodes(PartialMatch& whole) {
    for (const bool labelled : {true, false}) {
        for (const Node ours : work_.plan.order) {
            if (grower_.is_open(ours) && (work_.pairing.query().label(ours) != kNoLabel) == labelled)
                match_lone_node(ours, whole);
        }
    }
}

PartialMatch Refiner::complete(PartialMatch start) {
    if (!start.pairs.empty()) improve(start);
    settle(start, true);
    grow_open_regions(start);
    match_lone_nodes(start);
    settle(start, false);
    return start;
}

PartialMatch Refiner::pairs_of(const Mapping& mapping) const {
    PartialMatch partial{{}, work_.pairing.kept_edge_count(mapping)};
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        if (mapping[ours] != kNoNode) partial.pairs.push_back({ours, mapping[ours]});
    }
    return partial;
}

Mapping Refiner::mapping_of(const PartialMatch& partial) const {
    Mapping mapping(work_.pairing.query().node_count(), kNoNode);
    for (const auto [ours, theirs] : partial.pairs) mapping[ours] = theirs;
    return mapping;
}

Counted Refiner::sketch() {
    grower_.reset();
    const std::vector<Node>& nodes = work_.plan.order;
    find_seeds(nodes, work_.plan.important_among(nodes.size(), kLeastSketchNodes), kSketchSeeds);
    sketch_ = try_seeds(kSketchTrialPairs);
    if (sketch_.pairs.size() == kSketchTrialPairs) grower_.grow(seeds_.front().pair, SIZE_MAX, sketch_);
    return {mapping_of(sketch_), static_cast<uint32_t>(sketch_.edges)};
}

Counted Refiner::fill_in_sketch() {
    settle(sketch_, true);
    for (const Node ours : work_.plan.order) {
        const auto is_open = [&](Node node) { return grower_.is_open(node); };
        if (!is_open(ours) || std::ranges::none_of(work_.pairing.query().neighbours(ours), is_open)) continue;
        find_seeds({&ours, 1}, 1, 1);
        if (seeds_.empty()) continue;
        grower_.grow(seeds_.front().pair, SIZE_MAX, scratch_);
        if (scratch_.edges == 0) continue;
        settle(scratch_, true);
        sketch_.pairs.insert(sketch_.pairs.end(), scratch_.pairs.begin(), scratch_.pairs.end());
    }
    match_lone_nodes(sketch_);
    settle(sketch_, false);
    grower_.recount_edges(sketch_);
    return {mapping_of(sketch_), static_cast<uint32_t>(sketch_.edges)};
}

Mapping Refiner::match_from(PartialMatch start) {
    if (start.pairs.empty()) grower_.reset();
    PartialMatch best = complete(std::move(start));
    if (softassign_may_pay(work_, best.pairs.size(), best.edges)) {
        PartialMatch other = complete(pairs_of(softassign(work_)));
        if (other.value() > best.value()) best = std::move(other);
    }
    Mapping mapping = mapping_of(best);
    improve_if_small(work_, mapping);
    work_.take(mapping);
    return mapping;
}

}  // namespace gm::tale
