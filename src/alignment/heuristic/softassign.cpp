#include "alignment/heuristic/softassign.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "alignment/tuning.hpp"
#include "base/cancel.hpp"

namespace gm::alignment {
namespace {

constexpr size_t kLanes = 16;

// Rows are padded with zeros to whole runs of kLanes, so that loops over them become vector code.
class Matrix {
public:
    Matrix(size_t rows, size_t columns)
        : rows_(rows),
          columns_(columns),
          stride_((columns + kLanes - 1) / kLanes * kLanes),
          cells_(rows * stride_) {}

    size_t stride() const { return stride_; }
    float* operator[](size_t row) { return &cells_[row * stride_]; }
    const float* operator[](size_t row) const { return &cells_[row * stride_]; }

    void clear() { std::ranges::fill(cells_, 0); }

    // Adds to each node's row those of its neighbours in `from`, each times the strength of its edge.
    void add_neighbours(const Graph& graph, std::span<const float> strengths, const Matrix& from) {
        std::vector<std::pair<const float*, float>> terms;
        for (Node node = 0; node < rows_; ++node) {
            poll_cancel();
            terms.clear();
            for (const Node& other : graph.neighbours(node)) {
                const float strength = strengths.empty() ? 1 : strengths[graph.entry(other)];
                if (strength > 0) terms.emplace_back(from[other], strength);
            }
            for (size_t first = 0; first < stride_; first += kLanes) {
                std::array<float, kLanes> sums{};
                std::copy_n((*this)[node] + first, kLanes, sums.begin());
                for (const auto& [row, strength] : terms) {
                    for (size_t lane = 0; lane < kLanes; ++lane) sums[lane] += strength * row[first + lane];
                }
                std::ranges::copy(sums, (*this)[node] + first);
            }
        }
    }

    void transpose(const Matrix& from) {
        for (size_t first = 0; first < columns_; first += kLanes) {
            poll_cancel();
            for (size_t row = 0; row < rows_; ++row) {
                for (size_t column = first; column < std::min(columns_, first + kLanes); ++column)
                    (*this)[row][column] = from[column][row];
            }
        }
    }

private:
    size_t rows_, columns_, stride_;
    std::vector<float> cells_;
};

// 2^x for x up to 0, to three digits. Below -60 it stays there, since denormal numbers are very slow.
float power_of_two(float x) {
    const float shifted = (x < -60 ? -60 : x) + 127;
    const auto whole = static_cast<int32_t>(shifted);
    const float part = shifted - static_cast<float>(whole);
    return std::bit_cast<float>(whole << 23) * (1 + part * (0.6565F + part * 0.3435F));
}

float dot_product(const float* a, const float* b, size_t size) {
    std::array<float, kLanes> sums{};
    for (size_t first = 0; first < size; first += kLanes) {
        for (size_t lane = 0; lane < kLanes; ++lane) sums[lane] += a[first + lane] * b[first + lane];
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

class Softassign {
public:
    Softassign(const Objective& objective, std::span<const EdgeLayer> layers)
        : objective_(objective),
          layers_(layers),
          rows_(objective.a().node_count()),
          columns_(objective.b().node_count()),
          own_(rows_, columns_),
          shares_(rows_, columns_),
          next_(rows_, columns_),
          turned_(columns_, rows_),
          turned_sums_(columns_, rows_),
          prices_(shares_.stride()) {
        const Mapping their_seeds = inverse(objective.seeds(), columns_);
        for (Node ours = 0; ours < rows_; ++ours) start_row(ours, their_seeds);
    }

    void run_round(float weight) {
        turned_sums_.clear();
        for (const EdgeLayer& layer : layers_) {
            next_.clear();
            next_.add_neighbours(objective_.a(), layer.ours, shares_);
            turned_.transpose(next_);
            turned_sums_.add_neighbours(objective_.b(), layer.theirs, turned_);
        }
        next_.transpose(turned_sums_);
        for (Node ours = 0; ours < rows_; ++ours) support_to_shares(ours, weight);
        balance();
    }

    // Takes the pairs in order of their shares.
    Mapping harden() const {
        constexpr float kLeastShare = 1e-3F;
        std::vector<std::tuple<float, Node, Node>> pairs;
        for (Node ours = 0; ours < rows_; ++ours) {
            poll_cancel();
            for (Node theirs = 0; theirs < columns_; ++theirs) {
                if (shares_[ours][theirs] > kLeastShare && own_[ours][theirs] != kExcluded)
                    pairs.emplace_back(-shares_[ours][theirs], ours, theirs);
            }
        }
        cancellable_sort(pairs);
        Mapping mapping(rows_, kNoNode);
        std::vector<uint8_t> used(columns_);
        for (const auto& [share, ours, theirs] : pairs) {
            if (mapping[ours] == kNoNode && std::exchange(used[theirs], 1) == 0) mapping[ours] = theirs;
        }
        return mapping;
    }

private:
    static constexpr float kExcluded = -1e6F;

    // Only the differences within a row matter, so its greatest gain becomes 0, where floats are finest.
    void start_row(Node ours, const Mapping& their_seeds) {
        poll_cancel();
        float* own = own_[ours];
        std::fill_n(own, own_.stride(), kExcluded);
        if (const Node seed = objective_.seed_of(ours); seed != kNoNode) {
            own[seed] = 0;
            shares_[ours][seed] = 1;
            return;
        }
        gains_.resize(columns_);
        for (Node theirs = 0; theirs < columns_; ++theirs)
            gains_[theirs] = their_seeds[theirs] == kNoNode ? objective_.pair_gain(ours, theirs) : kBarred;
        const Gain greatest = std::ranges::max(gains_);
        const auto unit = static_cast<float>(objective_.typical_gain());
        for (Node theirs = 0; theirs < columns_; ++theirs) {
            if (gains_[theirs] == kBarred) continue;
            own[theirs] = std::max(kExcluded / 2, static_cast<float>(gains_[theirs] - greatest) / unit);
            shares_[ours][theirs] = 1.0F / static_cast<float>(columns_);
        }
    }

    void support_to_shares(Node ours, float weight) {
        poll_cancel();
        float* row = next_[ours];
        const float* own = own_[ours];
        for (size_t theirs = 0; theirs < next_.stride(); ++theirs)
            row[theirs] = (row[theirs] + own[theirs]) * weight - prices_[theirs];
        const float greatest = *std::max_element(row, row + columns_);
        for (size_t theirs = 0; theirs < next_.stride(); ++theirs) {
            row[theirs] = power_of_two(std::min(0.0F, row[theirs] - greatest)) *
                          (own[theirs] != kExcluded ? 1.0F : 0.0F);
        }
    }

    // A column's scale is kept as its *price*, in bits, from which the next round starts. A price is never
    // below 0, so that a target node may go without a partner.
    void balance() {
        constexpr float kTiny = 1e-15F;
        constexpr float kMostBitsCheaper = 20;
        const size_t stride = next_.stride();
        std::vector<float> row_scales(rows_), column_scales(stride, 1), sums(stride), ceilings(stride);
        for (size_t theirs = 0; theirs < stride; ++theirs)
            ceilings[theirs] = std::exp2(std::min(prices_[theirs], kMostBitsCheaper));
        for (int round = 0; round < kBalancingRounds; ++round) {
            std::ranges::fill(sums, kTiny);
            for (Node ours = 0; ours < rows_; ++ours) {
                poll_cancel();
                const float* row = next_[ours];
                const float scale = row_scales[ours] =
                    1 / (dot_product(row, column_scales.data(), stride) + kTiny);
                for (size_t theirs = 0; theirs < stride; ++theirs) sums[theirs] += row[theirs] * scale;
            }
            for (size_t theirs = 0; theirs < stride; ++theirs)
                column_scales[theirs] = std::min(1 / sums[theirs], ceilings[theirs]);
        }
        // Going only halfway keeps the shares from swinging between two states.
        for (Node ours = 0; ours < rows_; ++ours) {
            poll_cancel();
            const float* row = next_[ours];
            float* shares = shares_[ours];
            for (size_t theirs = 0; theirs < stride; ++theirs)
                shares[theirs] =
                    (shares[theirs] + row[theirs] * row_scales[ours] * column_scales[theirs] + kTiny) / 2;
        }
        for (size_t theirs = 0; theirs < columns_; ++theirs)
            prices_[theirs] -= std::log2(column_scales[theirs]);
    }

    const Objective& objective_;
    const std::span<const EdgeLayer> layers_;
    const size_t rows_, columns_;
    Matrix own_;  // what each pair gains by itself, in edges, or kExcluded
    Matrix shares_, next_, turned_, turned_sums_;
    std::vector<float> prices_;
    std::vector<Gain> gains_;
};

}  // namespace

Mapping softassign(const Objective& objective, std::span<const EdgeLayer> layers) {
    const EdgeLayer plain;
    Softassign state(objective, layers.empty() ? std::span(&plain, 1) : layers);
    for (int round = 0; round < kSoftassignRounds; ++round) {
        const float progress = static_cast<float>(round) / (kSoftassignRounds - 1);
        state.run_round(kFirstEdgeWeight * std::pow(kLastEdgeWeight / kFirstEdgeWeight, progress));
    }
    return state.harden();
}

}  // namespace gm::alignment
