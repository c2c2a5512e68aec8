#include "tale/chain/profile.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/bit_set.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "tale/chain/transitions.hpp"
#include "tale/chain/tuning.hpp"

namespace gm::tale {
namespace {

constexpr size_t kBytes = 256;

// The chance that a node of one shape has a descendant of another.
class ShapeChanges {
public:
    ShapeChanges() {
        for (int flips = 0; flips <= 4; ++flips)
            near_[flips] = std::pow(kNearEdgeChanges, flips) * std::pow(1 - kNearEdgeChanges, 4 - flips);
        for (int from = 0; from < 4; ++from) {
            for (int to = 0; to < 4; ++to) far_[from][to] = std::pow(kFarCountStep, std::abs(from - to));
            const double all = std::accumulate(far_[from].begin(), far_[from].end(), 0.0);
            for (double& chance : far_[from]) chance /= all;
        }
    }

    double operator()(uint8_t from, uint8_t to) const {
        const auto a = std::bit_cast<Shape>(from);
        const auto b = std::bit_cast<Shape>(to);
        return near_[count_bits(a.near ^ b.near)] * far_[a.far_before][b.far_before] *
               far_[a.far_after][b.far_after];
    }

private:
    std::array<double, 5> near_{};
    std::array<std::array<double, 4>, 4> far_{};
};

}  // namespace

Cell to_cell(double bits) {
    return static_cast<Cell>(std::lround(bits * kCellsPerBit));
}

GapCosts gap_costs() {
    static_assert(kGapExtendBits * kCellsPerBit <= kMostGapExtension);
    return {to_cell(kGapOpenBits), to_cell(kGapExtendBits)};
}

ChainProfile::ChainProfile(const Query& query, Kernel kernel)
    : query_(query), by_shape_(query.graph().node_count(), kernel), by_label_(by_shape_) {
    if (query.graph().node_count() > kMostColumns) {
        throw Error(
            sqlstate::kLimitExceeded,
            "a query of " + counted(query.graph().node_count(), "node") + " is too long to align in order",
            "The limit is " + std::to_string(kMostColumns) + ". Pass ordered => false, or a part of it.");
    }
    chain_.read(query.graph());
    for (uint32_t place = 0; place < chain_.size(); ++place) slots_.push_back(by_shape_.slot(place));
    foresee_labels();
    score_shapes();
    score_label_bytes();
}

void ChainProfile::foresee_labels() {
    const auto label_at = [&](uint32_t place) { return query_.graph().label(chain_.node(place)); };
    std::vector<Transitions::Step> steps;
    for (uint32_t place = 1; place < chain_.size(); ++place)
        steps.push_back({place > 1 ? label_at(place - 2) : Transitions::kPathStart, label_at(place - 1),
                         label_at(place)});
    const Transitions transitions(steps, query_.graph().label_count());
    foreseen_.assign(1, 0);
    for (const Transitions::Step step : steps) foreseen_.push_back(transitions.chance(step));
}

void ChainProfile::score_shapes() {
    by_shape_.make_room(kBytes);
    std::array<double, kBytes> shares{};
    for (const Letter letter : chain_.letters()) shares[letter.shape] += 1.0 / chain_.size();
    std::vector<uint8_t> present;
    for (size_t shape = 0; shape < kBytes; ++shape) {
        if (shares[shape] > 0) present.push_back(shape);
    }
    const ShapeChanges change;
    for (size_t theirs = 0; theirs < kBytes; ++theirs) {
        poll_cancel();
        double from_any = 0;
        for (const uint8_t ours : present) from_any += shares[ours] * change(ours, theirs);
        std::array<Cell, kBytes> scores{};
        for (const uint8_t ours : present)
            scores[ours] = to_cell(kShapeWeight * std::log2(change(ours, theirs) / from_any));
        Cell* row = by_shape_[theirs];
        std::fill_n(row, by_shape_.stride(), -kMostPairScore / 2);
        for (uint32_t place = 0; place < chain_.size(); ++place)
            row[slots_[place]] = scores[chain_.letters()[place].shape];
    }
}

double ChainProfile::share_of(std::span<const Label> labels) const {
    const Graph& graph = query_.graph();
    double nodes = 0;
    for (const Label label : labels) nodes += graph.nodes_with(label).size();
    return nodes / std::max(1U, graph.node_count() - graph.nodes_with(kNoLabel).size());
}

// A query node without a label matches any, and so tells nothing either way.
void ChainProfile::write_label_scores(std::span<const Label> matching, Cell* row) const {
    const Graph& graph = query_.graph();
    const auto fill = [&](Label label, double share) {
        const auto score_at = [](double chance) {
            return to_cell(std::log2(kLabelKept / chance + 1 - kLabelKept));
        };
        const Cell usual = score_at(share);
        for (Node node = graph.nodes_with(label).first; node < graph.nodes_with(label).last; ++node) {
            const uint32_t place = chain_.place(node);
            row[slots_[place]] = foreseen_[place] > share ? score_at(foreseen_[place]) : usual;
        }
    };
    std::fill_n(row, by_label_.stride(), to_cell(std::log2(1 - kLabelKept)));
    fill(kNoLabel, 1);
    const double share = share_of(matching);
    for (const Label label : matching) fill(label, share);
}

void ChainProfile::score_label_bytes() {
    std::vector<std::vector<Label>> matching(kBytes);
    for (Label label = 1; label < query_.graph().label_count(); ++label) {
        for (const std::string_view text : query_.accepted_texts(label)) {
            poll_cancel();
            std::vector<Label>& labels = matching[label_byte(text)];
            if (labels.empty() || labels.back() != label) labels.push_back(label);
        }
    }
    by_label_.make_room(kBytes);
    for (size_t byte = 0; byte < kBytes; ++byte) write_label_scores(matching[byte], by_label_[byte]);
}

Cell ChainProfile::first_pass(std::span<const Letter> target) const {
    StripedRows scratch = empty_rows();
    return best_local_score(by_shape_, by_label_, target, gap_costs(), scratch);
}

}  // namespace gm::tale
