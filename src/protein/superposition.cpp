#include "protein/superposition.hpp"

#include <algorithm>
#include <cmath>
#include <gemmi/qcp.hpp>

#include "algorithms/top_k.hpp"
#include "base/cancel.hpp"
#include "protein/tuning.hpp"

namespace gm::protein {
namespace {

using gemmi::Mat33;

double norm_of(const Mat33& matrix) {
    double squares = 0;
    for (int row = 0; row < 3; ++row) squares += matrix.row_copy(row).length_sq();
    return std::sqrt(squares);
}

// gemmi's quaternion method needs a single best rotation. Points on a line have many, so the covariance is
// then nudged until one of them wins.
Mat33 best_rotation(Mat33 covariance) {
    constexpr double kNorm = 1000;  // gemmi's tolerances are absolute, and suit about this size
    constexpr double kNudge = 1e-5 * kNorm;
    const double norm = norm_of(covariance);
    Mat33 rotation;
    if (norm < 1e-12) return rotation;
    for (int cell = 0; cell < 9; ++cell) covariance[cell / 3][cell % 3] *= kNorm / norm;
    const auto solve = [&] {
        double unused = 0;
        // The search for the largest eigenvalue may start from any bound on it.
        return gemmi::fast_calc_rmsd_and_rotation(&rotation, covariance, &unused, 1.74 * kNorm, 1, -1) != 0;
    };
    double flatness = 0;
    for (int row = 0; row < 3; ++row)
        flatness += covariance.row_copy(row).cross(covariance.row_copy((row + 1) % 3)).length_sq();
    if (std::sqrt(flatness) > kNudge * kNorm && solve()) return rotation;
    for (int axis = 0; axis < 3; ++axis) covariance[axis][axis] += kNudge * (2 + axis * axis);
    return solve() && std::isfinite(norm_of(rotation)) ? rotation : Mat33();
}

// The weighted sums that least squares needs. They are taken about a pair of points nearby, since the squares
// of coordinates far from the origin would lose their last digits.
class Moments {
public:
    Moments(const Vec3& our_origin, const Vec3& their_origin)
        : our_origin_(our_origin), their_origin_(their_origin) {}

    void add(const Vec3& our_point, const Vec3& their_point, double weight) {
        const Vec3 ours = (our_point - our_origin_) * weight, theirs = their_point - their_origin_;
        weight_ += weight;
        ours_ += ours;
        theirs_ += theirs * weight;
        products_[0] += theirs * ours.x;
        products_[1] += theirs * ours.y;
        products_[2] += theirs * ours.z;
    }

    Transform motion() const {
        const Vec3 our_mean = ours_ / weight_, their_mean = theirs_ / weight_;
        Mat33 covariance;
        for (int row = 0; row < 3; ++row) {
            const Vec3 centred = products_[row] / weight_ - their_mean * our_mean.at(row);
            for (int column = 0; column < 3; ++column) covariance[row][column] = centred.at(column);
        }
        const Mat33 rotation = best_rotation(covariance);
        return {rotation, our_origin_ + our_mean - rotation.multiply(their_origin_ + their_mean)};
    }

private:
    const Vec3 our_origin_, their_origin_;
    double weight_ = 0;
    Vec3 ours_, theirs_;
    std::array<Vec3, 3> products_;
};

}  // namespace

double tm_scale(uint32_t length) {
    return length > 21 ? 1.24 * std::cbrt(length - 15) - 1.8 : 0.5;
}

void PairedPoints::assign(const Structure& query, const Structure& target, std::span<const Places> pairs) {
    pairs_.clear();
    for (const auto [ours, theirs] : pairs) pairs_.push_back({query[ours], target[theirs]});
}

Transform PairedPoints::least_squares(size_t first, size_t count) const {
    poll_cancel();
    Moments moments(pairs_[first].ours, pairs_[first].theirs);
    for (const Pair& pair : std::span(pairs_).subspan(first, count)) moments.add(pair.ours, pair.theirs, 1);
    return moments.motion();
}

double PairedPoints::rmsd() const {
    const Transform motion = least_squares();
    double squares = 0;
    for (const Pair& pair : pairs_) squares += motion.apply(pair.theirs).dist_sq(pair.ours);
    return std::sqrt(squares / static_cast<double>(pairs_.size()));
}

// Each step is least squares, with each pair weighted by the square of its last score. That is the slope of
// the score against the squared distance, so no step lowers the sum.
Fit PairedPoints::climb(const Transform& start, double scale, int steps) const {
    const double squared_scale = scale * scale;
    Fit best{start, 0};
    Transform motion = start;
    for (int step = 0;; ++step) {
        poll_cancel();
        Moments moments(pairs_[0].ours, pairs_[0].theirs);
        double sum = 0;
        for (const Pair& pair : pairs_) {
            const double score =
                squared_scale / (squared_scale + motion.apply(pair.theirs).dist_sq(pair.ours));
            sum += score;
            moments.add(pair.ours, pair.theirs, score * score);
        }
        const bool has_settled = sum <= best.score * (1 + kLeastClimb);
        if (sum > best.score) best = {motion, sum};
        if (has_settled || step == steps) return best;
        motion = moments.motion();
    }
}

Fit PairedPoints::best_fit(double scale, int halvings) const {
    constexpr size_t kShortestStretch = 3;
    const auto is_better = [](const Fit& a, const Fit& b) { return a.score > b.score; };
    TopK<Fit, decltype(is_better)> promising(std::max(1, halvings - 1), is_better);
    for (size_t length = pairs_.size(); halvings >= 0; --halvings) {
        for (size_t first = 0; first + length <= pairs_.size(); first += (length + 1) / 2)
            promising.add(climb(least_squares(first, length), scale, kTrialSteps));
        if (length <= kShortestStretch) break;
        length = std::max(length / 2, kShortestStretch);
    }
    Fit best;
    for (const Fit& start : promising.take())
        best = std::min(best, climb(start.motion, scale, kMostSteps), is_better);
    return best;
}

}  // namespace gm::protein
