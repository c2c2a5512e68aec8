#include "tale/match/softassign.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "base/cancel.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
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

    // Each node's row becomes the sum of its neighbours' rows in `from`.
    void sum_neighbours(const Graph& graph, const Matrix& from) {
        for (Node node = 0; node < rows_; ++node) {
            poll_cancel();
            for (size_t first = 0; first < stride_; first += kLanes) {
                std::array<float, kLanes> sums{};
                for (const Node other : graph.neighbours(node)) {
                    for (size_t lane = 0; lane < kLanes; ++lane) sums[lane] += from[other][first + lane];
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
    explicit Softassign(const Workspace& work)
        : query_(work.pairing.query()),
          target_(work.pairing.target()),
          rows_(query_.node_count()),
          columns_(target_.node_count()),
          allowed_(query_.label_count(), columns_),
          shares_(rows_, columns_),
          next_(rows_, columns_),
          turned_(columns_, rows_),
          turned_sums_(columns_, rows_),
          prices_(shares_.stride()) {
        for (Node ours = 0; ours < rows_; ++ours) {
            poll_cancel();
            work.for_each_free_partner(ours, [&](Node theirs) {
                allowed_[query_.label(ours)][theirs] = 1;
                shares_[ours][theirs] = 1.0F / static_cast<float>(columns_);
            });
        }
    }

    void run_round(float weight) {
        next_.sum_neighbours(query_, shares_);
        turned_.transpose(next_);
        turned_sums_.sum_neighbours(target_, turned_);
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
                if (shares_[ours][theirs] > kLeastShare && allowed_[query_.label(ours)][theirs] > 0)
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
    void support_to_shares(Node ours, float weight) {
        poll_cancel();
        constexpr float kBarred = 1e6F;
        float* row = next_[ours];
        const float* allowed = allowed_[query_.label(ours)];
        for (size_t theirs = 0; theirs < next_.stride(); ++theirs)
            row[theirs] = row[theirs] * weight - prices_[theirs] - (1 - allowed[theirs]) * kBarred;
        const float greatest = *std::max_element(row, row + columns_);
        for (size_t theirs = 0; theirs < next_.stride(); ++theirs)
            row[theirs] = power_of_two(std::min(0.0F, row[theirs] - greatest)) * allowed[theirs];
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

    const Graph& query_;
    const Graph& target_;
    const size_t rows_, columns_;
    Matrix allowed_;  // by query label: 1 for the target nodes that it may take
    Matrix shares_, next_, turned_, turned_sums_;
    std::vector<float> prices_;
};

}  // namespace

bool softassign_may_pay(const Workspace& work, uint32_t nodes, uint32_t edges) {
    const Graph& query = work.pairing.query();
    const Graph& target = work.pairing.target();
    const double fewer = std::min(query.node_count(), target.node_count());
    const double more = std::max(query.node_count(), target.node_count());
    const double most_edges = std::min(query.edge_count(), target.edge_count());
    if (fewer < kLeastNodesForSoftassign || more > fewer * kMostSizeRatioForSoftassign ||
        fewer * more > kMostPairsForSoftassign ||
        query.pair_count() < fewer * kLeastEdgesPerNodeForSoftassign || edges == most_edges ||
        static_cast<double>(edges) - nodes < (most_edges - nodes) * kLeastCyclesKeptForSoftassign) {
        return false;
    }
    double pairs = 0;
    for (Label label = 0; label < query.label_count(); ++label)
        pairs += static_cast<double>(query.nodes_with(label).size()) * work.partner_count(label);
    return pairs >= fewer * more * kLeastShareOfPairsForSoftassign;
}

Mapping softassign(const Workspace& work) {
    Softassign state(work);
    for (int round = 0; round < kSoftassignRounds; ++round) {
        const float progress = static_cast<float>(round) / (kSoftassignRounds - 1);
        state.run_round(kFirstEdgeWeight * std::pow(kLastEdgeWeight / kFirstEdgeWeight, progress));
    }
    return state.harden();
}

}  // namespace gm::tale
