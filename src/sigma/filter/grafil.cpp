#include "sigma/filter/grafil.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

#include "sigma/tuning.hpp"

namespace gm::sigma {
namespace {

// An upper bound on how many occurrences of some features a number of edges can hit. That is maximum
// coverage, so branch and bound goes only so deep, which makes it exact on small queries.
class Coverage {
public:
    Coverage(const Features& features, std::span<const uint32_t> members)
        : features_(features), hits_(features.occurrence_count(), 1), gains_(features.edge_count()) {
        std::vector<bool> is_member(features.size());
        for (const uint32_t feature : members) is_member[feature] = true;
        for (uint32_t occurrence = 0; occurrence < hits_.size(); ++occurrence) {
            if (is_member[features.feature_of(occurrence)]) hit(occurrence, -1);
        }
    }

    // For 0 to `limit` edges.
    std::vector<uint32_t> table(uint32_t limit) {
        std::vector<int32_t> gains = gains_;
        cancellable_sort(gains, std::greater<>());
        gains.resize(limit);
        std::vector<uint32_t> most{0};
        for (uint32_t edges = 1; edges <= limit; ++edges) {
            best_ = most.back();
            if (edges <= kGrafilMostDeletions && gains_.size() <= kGrafilMostQueryEdges) {
                branch(edges, 0, kGrafilMostDepth);
            } else {
                best_ += gains[edges - 1];
            }
            most.push_back(best_);
        }
        return most;
    }

private:
    static constexpr int32_t kBanned = 1 << 24;  // taken off the gain of an edge that is ruled out

    void branch(uint32_t edges, uint32_t covered, uint32_t depth) {
        poll_cancel();
        std::array<int32_t, kGrafilMostDeletions> top{};
        std::partial_sort_copy(gains_.begin(), gains_.end(), top.begin(), top.begin() + edges,
                               std::greater<>());
        uint32_t bound = covered;
        for (const int32_t gain : top) bound += std::max(gain, 0);
        if (bound <= best_) return;
        if (edges == 1 || depth == 0 || top[0] <= 0) {
            best_ = bound;
            return;
        }
        const size_t edge = std::find(gains_.begin(), gains_.end(), top[0]) - gains_.begin();
        for (const uint32_t occurrence : features_.occurrences_through(edge)) hit(occurrence, 1);
        branch(edges - 1, covered + top[0], depth - 1);
        for (const uint32_t occurrence : features_.occurrences_through(edge)) hit(occurrence, -1);
        gains_[edge] -= kBanned;
        branch(edges, covered, depth - 1);
        gains_[edge] += kBanned;
    }

    // An occurrence counts towards its edges' gains while it has no hit.
    void hit(uint32_t occurrence, int change) {
        const bool was_free = hits_[occurrence] == 0;
        hits_[occurrence] += change;
        if (!was_free && hits_[occurrence] != 0) return;
        for (const uint32_t edge : features_.edges_of(occurrence)) gains_[edge] -= change;
    }

    const Features& features_;
    std::vector<int32_t> hits_;
    std::vector<int32_t> gains_;
    uint32_t best_ = 0;
};

}  // namespace

GrafilBound::GrafilBound(const Features& features, uint32_t limit, std::span<const uint64_t> selectivities)
    : groups_of_(features.size()) {
    std::vector<uint32_t> all(features.size() - features.first_edge_feature());
    std::iota(all.begin(), all.end(), features.first_edge_feature());
    add_group(features, all, limit);
    for (auto first = all.begin(); first != all.end();) {
        const auto last = std::find_if(first, all.end(), [&](uint32_t feature) {
            return features[feature].length > features[*first].length;
        });
        const std::span<uint32_t> peers(first, last);
        first = last;
        add_group(features, peers, limit);
        if (selectivities.empty()) continue;
        cancellable_sort(peers, [&](uint32_t a, uint32_t b) {
            return std::pair(selectivities[a], a) < std::pair(selectivities[b], b);
        });
        for (size_t third = 0; third < 3; ++third) {
            const size_t from = peers.size() * third / 3;
            add_group(features, peers.subspan(from, peers.size() * (third + 1) / 3 - from), limit);
        }
    }
}

void GrafilBound::add_group(const Features& features, std::span<const uint32_t> members, uint32_t limit) {
    for (const uint32_t feature : members) groups_of_[feature].push_back(most_misses_.size());
    most_misses_.push_back(Coverage(features, members).table(limit));
}

uint32_t GrafilBound::operator()(std::span<const Shortage> shortages) const {
    std::array<uint32_t, kMostGroups> misses{};
    for (const Shortage& shortage : shortages) {
        for (const uint32_t group : groups_of_[shortage.feature]) misses[group] += shortage.count;
    }
    uint32_t deletions = 0;
    for (size_t group = 0; group < most_misses_.size(); ++group) {
        const std::vector<uint32_t>& most = most_misses_[group];
        while (deletions < most.size() && most[deletions] < misses[group]) ++deletions;
    }
    return deletions;
}

}  // namespace gm::sigma
