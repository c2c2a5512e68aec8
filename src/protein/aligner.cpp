#include "protein/aligner.hpp"

#include <algorithm>
#include <cmath>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "protein/seeds.hpp"
#include "protein/tuning.hpp"

namespace gm::protein {
namespace {

using tale::Cell;

std::vector<uint32_t> slots_in(const tale::StripedRows& layout, uint32_t columns) {
    std::vector<uint32_t> slots(columns);
    for (uint32_t column = 0; column < columns; ++column) slots[column] = layout.slot(column);
    return slots;
}

struct RowScoring {
    std::span<const float> x, y, z;
    float squared_scale, units;
};

// Plain enough for the compiler to turn into vector code, which gives the same numbers on any processor.
[[gnu::always_inline]] inline void score_row_with(const RowScoring& query, const Vec3& point,
                                                  Cell* __restrict scores) {
    const auto x = static_cast<float>(point.x), y = static_cast<float>(point.y),
               z = static_cast<float>(point.z);
    const auto [xs, ys, zs, squared_scale, units] = query;
    for (size_t slot = 0; slot < xs.size(); ++slot) {
        const float dx = xs[slot] - x, dy = ys[slot] - y, dz = zs[slot] - z;
        scores[slot] =
            static_cast<Cell>(units * squared_scale / (squared_scale + dx * dx + dy * dy + dz * dz));
    }
}

void score_row_portable(const RowScoring& query, const Vec3& point, Cell* scores) {
    score_row_with(query, point, scores);
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] void score_row_avx2(const RowScoring& query, const Vec3& point, Cell* scores) {
    score_row_with(query, point, scores);
}
#endif

auto row_scorer([[maybe_unused]] Kernel kernel) {
#if defined(__x86_64__)
    if (kernel >= Kernel::Avx2) return score_row_avx2;
#endif
    return score_row_portable;
}

}  // namespace

void require_alignable(const Graph& graph) {
    if (graph.node_count() <= tale::kMostColumns) return;
    throw Error(sqlstate::kLimitExceeded,
                "a structure of " + counted(graph.node_count(), "residue") + " is too long to align",
                "The limit is " + std::to_string(tale::kMostColumns) + ". Align its chains one at a time.");
}

Aligner::Aligner(const Structure& query)
    : query_(query),
      layout_(query.size(), best_kernel()),
      slots_(slots_in(layout_, query.size())),
      table_(layout_, slots_),
      x_(layout_.stride()),
      y_(x_),
      z_(x_) {
    for (uint32_t place = 0; place < query.size(); ++place) {
        const Vec3 point = query[place] - query[0];
        x_[slots_[place]] = static_cast<float>(point.x);
        y_[slots_[place]] = static_cast<float>(point.y);
        z_[slots_[place]] = static_cast<float>(point.z);
    }
    for (uint32_t column = query.size(); column < layout_.stride(); ++column)
        padding_.push_back(layout_.slot(column));
}

void Aligner::bind(const Structure& target) {
    target_ = &target;
    shorter_ = std::min(query_.size(), target.size());
    scale_ = tm_scale(shorter_) + kScaleSlack;
}

// The rows are the target's residues from the cut on, and go round again after its last.
Alignment Aligner::closest_pairs(const Transform& motion, uint32_t cut, uint32_t rows, double gap_cost) {
    // A perfect pair gets as many units as the table's cells have room for.
    const double units = std::clamp(tale::kMostScore / (std::min(query_.size(), rows) + 1.0), 16.0, 512.0);
    const auto score_row = row_scorer(layout_.kernel());
    table_.resize(rows);
    for (uint32_t row = 0; row < rows; ++row) {
        poll_cancel();
        const Vec3 point = motion.apply((*target_)[(cut + row) % target_->size()]) - query_[0];
        Cell* scores = table_.scores(row);
        score_row({x_, y_, z_, static_cast<float>(scale_ * scale_), static_cast<float>(units)}, point,
                  scores);
        for (const uint32_t slot : padding_) scores[slot] = -tale::kMostPairScore;
    }
    return table_.align({static_cast<Cell>(gap_cost * units), 0});
}

Aligner::Attempt Aligner::realign(const Transform& motion, uint32_t cut, double gap_cost) {
    Alignment pairs = closest_pairs(motion, cut, target_->size(), gap_cost);
    // No two residues are anywhere near each other, but any one pair can be superposed.
    if (pairs.empty()) pairs.push_back({0, 0});
    for (Places& pair : pairs) pair.theirs = (cut + pair.theirs) % target_->size();
    points_.assign(query_, *target_, pairs);
    return {std::move(pairs), points_.climb(motion, scale_, kStepsPerRound), cut};
}

Aligner::Attempt Aligner::improve(Attempt best, int rounds) {
    for (int round = 0; round < rounds; ++round) {
        Attempt next = realign(best.fit.motion, best.cut, kLateGapCost);
        const bool has_settled = next.fit.score <= best.fit.score * (1 + kLeastGain);
        if (next.fit.score > best.fit.score) best = std::move(next);
        if (has_settled) break;
    }
    return best;
}

// The worse half drops out after each round, so that most of the time goes to the best starts.
Aligner::Attempt Aligner::best_of(std::vector<Attempt> attempts) {
    for (;;) {
        std::ranges::stable_sort(attempts, std::greater<>(),
                                 [](const Attempt& each) { return each.fit.score; });
        attempts.resize((attempts.size() + 1) / 2);
        if (attempts.size() == 1) return improve(std::move(attempts[0]), kMostRounds);
        for (Attempt& attempt : attempts) attempt = improve(std::move(attempt), 1);
    }
}

// An alignment with the doubled target may use a residue twice. The cut is the start of its best stretch that
// does not, or 0 if that stretch does not cross the target's end.
uint32_t Aligner::best_cut(const Transform& motion) {
    const uint32_t size = target_->size();
    const Alignment pairs = closest_pairs(motion, 0, 2 * size, kEarlyGapCost);
    const auto score = [&](Places pair) {
        return 1 /
               (scale_ * scale_ + motion.apply((*target_)[pair.theirs % size]).dist_sq(query_[pair.ours]));
    };
    uint32_t cut = 0;
    double best = 0, sum = 0;
    for (size_t first = 0, last = 0; last < pairs.size(); ++last) {
        sum += score(pairs[last]);
        while (pairs[last].theirs - pairs[first].theirs >= size) sum -= score(pairs[first++]);
        if (sum <= best) continue;
        best = sum;
        cut = pairs[first].theirs < size && pairs[last].theirs >= size ? pairs[first].theirs : 0;
    }
    return cut;
}

// The limit is TM-align's, so that the number of pairs and their RMSD can be compared with its own.
Alignment Aligner::without_distant_pairs(Attempt attempt) const {
    const double limit = 1.5 * std::pow(shorter_, 0.3) + 3.5;
    const Places any = attempt.pairs[0];
    std::erase_if(attempt.pairs, [&](Places pair) {
        return attempt.fit.motion.apply((*target_)[pair.theirs]).dist_sq(query_[pair.ours]) > limit * limit;
    });
    if (attempt.pairs.empty()) attempt.pairs.push_back(any);
    return std::move(attempt.pairs);
}

Alignment Aligner::align(const Structure& target) {
    bind(target);
    const std::vector<Transform> seeds = Seeder(query_).seeds(target, kSeeds);
    std::vector<Attempt> attempts(seeds.size());
    std::ranges::transform(seeds, attempts.begin(),
                           [&](const Transform& seed) { return realign(seed, 0, kEarlyGapCost); });
    Attempt in_order = best_of(std::exchange(attempts, {}));

    std::vector<Transform> motions(seeds.begin(),
                                   seeds.begin() + std::min<ptrdiff_t>(kCircularSeeds, std::ssize(seeds)));
    motions.push_back(in_order.fit.motion);
    const double needed = in_order.fit.score + kLeastCircularGain * shorter_;
    for (const Transform& motion : motions) {
        const uint32_t cut = needed < shorter_ ? best_cut(motion) : 0;
        if (cut != 0) attempts.push_back(realign(motion, cut, kEarlyGapCost));
    }
    if (attempts.empty()) return without_distant_pairs(std::move(in_order));
    Attempt circular = best_of(std::move(attempts));
    // The superposition has moved since the cut was chosen.
    Attempt recut = realign(circular.fit.motion, best_cut(circular.fit.motion), kLateGapCost);
    if (recut.fit.score > circular.fit.score) circular = std::move(recut);
    return without_distant_pairs(std::move(circular.fit.score > needed ? circular : in_order));
}

Alignment Aligner::refine(const Structure& target, const Alignment& start) {
    bind(target);
    points_.assign(query_, target, start);
    const Transform motion = points_.best_fit(scale_, kQuickHalvings).motion;
    return without_distant_pairs(improve(realign(motion, 0, kEarlyGapCost), kQuickRounds));
}

}  // namespace gm::protein
