#include "tale/chain/striped.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"

namespace gm::tale {
namespace {

using Cells128 = Cell __attribute__((vector_size(16)));
using Cells256 = Cell __attribute__((vector_size(32)));
using Cells512 = Cell __attribute__((vector_size(64)));

// Vectors go by reference throughout, because the baseline has no way to pass a wide one by value.
template <class Cells>
class Sweep {
public:
    // `down` is scratch space for one row.
    [[gnu::always_inline]] Sweep(size_t stride, GapCosts gaps, Cell* down)
        : vectors_(stride / kLanes), gaps_(gaps), down_(reinterpret_cast<Cells*>(down)) {
        std::fill_n(down, stride, 0);
    }

    // Computes a row from the one above, which may be the same memory. The carry of the new row is not yet in
    // it. add_scores(k, cells) adds the pairs' scores to the k-th vector.
    template <class AddScores>
    [[gnu::always_inline]] void next_row(const Cell* above_row, Cell* new_row, AddScores add_scores) {
        poll_cancel();
        const auto* above = reinterpret_cast<const Cells*>(above_row);
        auto* row = reinterpret_cast<Cells*>(new_row);
        const Cells open = Cells{} + gaps_.open, extend = Cells{} + gaps_.extend,
                    ceiling = Cells{} + kMostScore;
        Cells carry = carry_, across{}, best = best_;
        Cells diagonal = carry - static_cast<Cell>(gaps_.extend * (vectors_ - 1));
        raise(diagonal, above[vectors_ - 1]);
        shift<1>(diagonal);
        for (size_t k = 0; k < vectors_; ++k, carry -= extend) {
            Cells up = above[k];
            raise(up, carry);
            Cells down = down_[k] - extend;
            raise(down, up - open);
            raise(down, Cells{});
            down_[k] = down;

            Cells cell = diagonal;
            diagonal = up;
            add_scores(k, cell);
            cell = cell < ceiling ? cell : ceiling;
            raise(best, cell);
            raise(cell, down);
            // A gap that opens from one that is already open is no better than going on with that.
            const Cells opened = cell - open;
            raise(cell, across);
            row[k] = cell;
            across -= extend;
            raise(across, opened);
        }
        best_ = best;
        shift<1>(across);
        spread<1>(across);
        carry_ = across;
    }

    [[gnu::always_inline]] void apply_carry(Cell* new_row) {
        auto* row = reinterpret_cast<Cells*>(new_row);
        for (size_t k = 0; k < vectors_; ++k, carry_ -= gaps_.extend) raise(row[k], carry_);
        carry_ = Cells{};
    }

    [[gnu::always_inline]] Cell best() const {
        Cell most = 0;
        for (size_t lane = 0; lane < kLanes; ++lane) most = std::max<Cell>(most, best_[lane]);
        return most;
    }

private:
    static constexpr size_t kLanes = sizeof(Cells) / sizeof(Cell);

    [[gnu::always_inline]] static void raise(Cells& cells, const Cells& floor) {
        cells = cells > floor ? cells : floor;
    }

    // Moves every cell up by some lanes, and fills in zeros.
    template <size_t kBy>
    [[gnu::always_inline]] static void shift(Cells& cells) {
        [&]<size_t... kLane>(std::index_sequence<kLane...>) __attribute__((always_inline)) {
            cells = __builtin_shufflevector(Cells{}, cells, (kLanes + kLane - kBy)...);
        }
        (std::make_index_sequence<kLanes>());
    }

    // Lets a gap run on through whole stretches: one, then two, four and so on.
    template <size_t kBy>
    [[gnu::always_inline]] void spread(Cells& carry) const {
        Cells farther = carry;
        shift<kBy>(farther);
        raise(carry,
              farther - static_cast<Cell>(std::min<size_t>(gaps_.extend * vectors_ * kBy, kMostScore)));
        if constexpr (2 * kBy < kLanes) spread<2 * kBy>(carry);
    }

    Cells carry_{}, best_{};
    const size_t vectors_;
    const GapCosts gaps_;
    Cells* const down_;  // the best score that ends in a gap down each column
};

template <class Cells>
[[gnu::always_inline]] inline Cell score_with(const StripedRows& by_shape, const StripedRows& by_label,
                                              std::span<const Letter> target, GapCosts gaps,
                                              StripedRows& scratch) {
    Sweep<Cells> sweep(scratch.stride(), gaps, scratch[1]);
    Cell* const row = scratch[0];
    std::fill_n(row, scratch.stride(), 0);
    for (const Letter letter : target) {
        const auto* shape = reinterpret_cast<const Cells*>(by_shape[letter.shape]);
        const auto* label = reinterpret_cast<const Cells*>(by_label[letter.label]);
        sweep.next_row(
            row, row, [=](size_t k, Cells & cells) __attribute__((always_inline)) {
                cells += shape[k] + label[k];
            });
    }
    return sweep.best();
}

template <class Cells>
[[gnu::always_inline]] inline BestRow fill_with(const StripedRows& scores, uint32_t rows, GapCosts gaps,
                                                StripedRows& table) {
    Sweep<Cells> sweep(table.stride(), gaps, table[rows]);
    std::fill_n(table[0], table.stride(), 0);
    BestRow best{0, 0};
    for (uint32_t row = 0; row < rows; ++row) {
        const auto* pairs = reinterpret_cast<const Cells*>(scores[row]);
        sweep.next_row(
            table[row == 0 ? 0 : row - 1],
            table[row], [=](size_t k, Cells & cells) __attribute__((always_inline)) { cells += pairs[k]; });
        sweep.apply_carry(table[row]);
        if (const Cell score = sweep.best(); score > best.score) best = {row, score};
    }
    return best;
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] Cell score_avx2(const StripedRows& by_shape, const StripedRows& by_label,
                                        std::span<const Letter> target, GapCosts gaps, StripedRows& scratch) {
    return score_with<Cells256>(by_shape, by_label, target, gaps, scratch);
}

[[gnu::target("avx2")]] BestRow fill_avx2(const StripedRows& scores, uint32_t rows, GapCosts gaps,
                                          StripedRows& table) {
    return fill_with<Cells256>(scores, rows, gaps, table);
}

[[gnu::target("avx512bw")]] Cell score_avx512(const StripedRows& by_shape, const StripedRows& by_label,
                                              std::span<const Letter> target, GapCosts gaps,
                                              StripedRows& scratch) {
    return score_with<Cells512>(by_shape, by_label, target, gaps, scratch);
}

[[gnu::target("avx512bw")]] BestRow fill_avx512(const StripedRows& scores, uint32_t rows, GapCosts gaps,
                                                StripedRows& table) {
    return fill_with<Cells512>(scores, rows, gaps, table);
}
#endif

}  // namespace

Cell best_local_score(const StripedRows& by_shape, const StripedRows& by_label,
                      std::span<const Letter> target, GapCosts gaps, StripedRows& scratch) {
    scratch.make_room(2);
#if defined(__x86_64__)
    if (scratch.kernel() == Kernel::Avx512) return score_avx512(by_shape, by_label, target, gaps, scratch);
    if (scratch.kernel() == Kernel::Avx2) return score_avx2(by_shape, by_label, target, gaps, scratch);
#endif
    return score_with<Cells128>(by_shape, by_label, target, gaps, scratch);
}

BestRow fill_table(const StripedRows& scores, uint32_t rows, GapCosts gaps, StripedRows& table) {
    table.make_room(rows + 1);
#if defined(__x86_64__)
    if (table.kernel() == Kernel::Avx512) return fill_avx512(scores, rows, gaps, table);
    if (table.kernel() == Kernel::Avx2) return fill_avx2(scores, rows, gaps, table);
#endif
    return fill_with<Cells128>(scores, rows, gaps, table);
}

}  // namespace gm::tale
