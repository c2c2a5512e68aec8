#include "sigma/filter/multicover.hpp"

#include <algorithm>
#include <utility>

#include "sigma/tuning.hpp"

namespace gm::sigma {
namespace {

constexpr uint32_t kLanes = Incidence::kLanes;

// The price of one edge. Theorem 1 holds for any prices at all, so rounding them to integers is safe, and the
// rest of its arithmetic is exact. This number is a multiple of 1 to 12, so small shares are not rounded at
// all.
constexpr uint32_t kUnitPrice = 55440;

// The occurrences through an edge are at most the query's long paths, plus the edge itself.
static_assert(paths::kMostQueryPaths < INT16_MAX && paths::kMostQueryPaths * kUnitPrice < INT32_MAX);

int16_t clamped(uint32_t count) {
    return static_cast<int16_t>(std::min<uint32_t>(count, INT16_MAX));
}

}  // namespace

Incidence::Incidence(const Features& features) {
    std::vector<uint32_t> edges;
    for (uint32_t feature = 0, occurrence = 0; feature < features.size(); ++feature) {
        edges.clear();
        for (const uint32_t end = occurrence + features[feature].occurrence_count(); occurrence < end;
             ++occurrence) {
            const std::span<const uint32_t> path = features.edges_of(occurrence);
            edges.insert(edges.end(), path.begin(), path.end());
        }
        cancellable_sort(edges);
        for (const uint32_t edge : edges) {
            if (blocks_.size() == starts_.back() || blocks_.back().number != edge / kLanes)
                blocks_.push_back({{}, edge / kLanes});
            ++blocks_.back().counts[edge % kLanes];
        }
        starts_.push_back(blocks_.size());
    }
}

// Of the feature's block that has the edge if there is one, and else of another of its blocks.
size_t Incidence::place_of(uint32_t feature, uint32_t edge) const {
    const std::span<const Block> all = blocks(feature);
    const auto before = [&](const Block& block) { return block.number < edge / kLanes; };
    return starts_[feature] + (std::partition_point(all.begin(), all.end() - 1, before) - all.begin());
}

uint32_t Incidence::count(uint32_t feature, uint32_t edge) const {
    const Block& block = blocks_[place_of(feature, edge)];
    return block.number == edge / kLanes ? block.counts[edge % kLanes] : 0;
}

void Incidence::add(uint32_t feature, uint32_t edge, int change) {
    int16_t& count = blocks_[place_of(feature, edge)].counts[edge % kLanes];
    count = static_cast<int16_t>(count + change);
}

MulticoverBound::MulticoverBound(const Features& features, bool overlaps)
    : features_(features),
      overlaps_(overlaps),
      incidence_(features),
      gains_((features.edge_count() + kLanes - 1) / kLanes),
      scores_(gains_.size() * kLanes),
      is_used_(features.occurrence_count()) {}

uint32_t MulticoverBound::operator()(std::span<const Shortage> shortages, uint32_t limit) {
    cover_greedily(shortages);
    const uint32_t most = std::min<size_t>(chosen_.size(), limit + 1);
    uint32_t bound = edges_to_reach_price(shortages, limit);
    for (int round = 0; round < kMostRepricings && bound < most && reprice(shortages); ++round)
        bound = std::max(bound, edges_to_reach_price(shortages, limit));
    return bound;
}

// The greedy prices get poorer as the cover gets longer. So what the highest-scoring edges already cover is
// made cheaper, which calls for other edges. Returns false if they cover everything, for then no prices can
// do better.
bool MulticoverBound::reprice(std::span<const Shortage> shortages) {
    bool any_open = false;
    for (size_t i = 0; i < shortages.size(); ++i) {
        poll_cancel();
        uint32_t covered = 0;
        for (const uint32_t edge : chosen_)
            covered += std::min(shortages[i].count, incidence_.count(shortages[i].feature, edge));
        // The price falls to a half if more than the shortage is covered, and to three quarters if exactly
        // that is.
        if (covered >= shortages[i].count)
            prices_[i] = prices_[i] * (covered > shortages[i].count ? 2 : 3) / 4;
        any_open = any_open || covered < shortages[i].count;
    }
    return any_open;
}

// Figures 4 and 6. An edge's price is spread over all that it newly covers, and a feature keeps its last.
void MulticoverBound::cover_greedily(std::span<const Shortage> shortages) {
    open_.resize(shortages.size());
    for (uint32_t i = 0; i < shortages.size(); ++i) open_[i] = {shortages[i].feature, shortages[i].count, i};
    prices_.resize(shortages.size());
    chosen_.clear();
    while (!open_.empty()) {
        poll_cancel();
        const auto [edge, gain] = best_edge();
        const auto price = static_cast<uint16_t>(kUnitPrice / gain);
        size_t still_open = 0;
        for (Open each : open_) {
            each.left -= std::min(each.left, incidence_.count(each.feature, edge));
            prices_[each.place] = price;
            open_[still_open] = each;
            still_open += each.left > 0 ? 1 : 0;
        }
        open_.resize(still_open);
        chosen_.push_back(edge);
        if (overlaps_) use_up(edge);
    }
    for (const uint32_t occurrence : used_) count_occurrence(occurrence, 1);
    used_.clear();
}

// The edge that covers most of what is open, and how much. That is never 0: all edges cover all there is.
std::pair<uint32_t, uint32_t> MulticoverBound::best_edge() {
    std::fill(gains_.begin(), gains_.end(), Incidence::Lanes{});
    for (const Open& each : open_) {
        const int16_t left = clamped(each.left);
        for (const Incidence::Block& block : incidence_.blocks(each.feature)) {
            Incidence::Lanes gains = gains_[block.number];
            for (uint32_t lane = 0; lane < kLanes; ++lane)
                gains[lane] = static_cast<int16_t>(gains[lane] + std::min(block.counts[lane], left));
            gains_[block.number] = gains;
        }
    }
    for (const uint32_t edge : chosen_) gains_[edge / kLanes][edge % kLanes] = 0;
    std::pair<uint32_t, uint32_t> best{0, 0};
    for (uint32_t edge = 0; edge < features_.edge_count(); ++edge) {
        const uint32_t gain = gains_[edge / kLanes][edge % kLanes];
        if (gain > best.second) best = {edge, gain};
    }
    return best;
}

void MulticoverBound::use_up(uint32_t edge) {
    for (const uint32_t occurrence : features_.occurrences_through(edge)) {
        if (is_used_[occurrence]) continue;
        used_.push_back(occurrence);
        count_occurrence(occurrence, -1);
    }
}

void MulticoverBound::count_occurrence(uint32_t occurrence, int change) {
    is_used_[occurrence] = change < 0;
    for (const uint32_t edge : features_.edges_of(occurrence))
        incidence_.add(features_.feature_of(occurrence), edge, change);
}

// Theorem 1: the scores of any cover's edges add up to the price of all the shortages, which is the paper's
// |Gamma| + beta. So a cover has as many edges as it takes of the highest scores to reach that.
uint32_t MulticoverBound::edges_to_reach_price(std::span<const Shortage> shortages, uint32_t limit) {
    std::fill(scores_.begin(), scores_.end(), 0);
    int64_t due = 0;
    for (size_t i = 0; i < shortages.size(); ++i) {
        const uint16_t price = prices_[i];
        const int16_t count = clamped(shortages[i].count);
        due += int64_t{price} * shortages[i].count;
        for (const Incidence::Block& block : incidence_.blocks(shortages[i].feature)) {
            uint32_t* scores = &scores_[block.number * kLanes];
            const Incidence::Lanes counts = block.counts;
            for (uint32_t lane = 0; lane < kLanes; ++lane)
                scores[lane] += uint32_t{price} * static_cast<uint16_t>(std::min(counts[lane], count));
        }
    }
    for (chosen_.clear(); due > 0 && chosen_.size() <= limit;) {
        poll_cancel();
        const auto best = std::max_element(scores_.begin(), scores_.end());
        due -= std::exchange(*best, 0);
        chosen_.push_back(best - scores_.begin());
    }
    return chosen_.size();
}

}  // namespace gm::sigma
