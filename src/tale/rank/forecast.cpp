#include "tale/rank/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "similarity/feature_index.hpp"
#include "tale/chain/tuning.hpp"
#include "tale/filter/tuning.hpp"
#include "tale/index/chain_column.hpp"
#include "tale/rank/tuning.hpp"

namespace gm::tale {

// Ordered and unordered alignment each add their own sources of forecasts, and their own turns in filling the
// shortlist.
Forecaster::Forecaster(const Question& question, bool shortlisting) : question_(question) {
    // Among chains, the criteria of ordered alignment find far more relatives than the others, so they get
    // half the turns.
    if (question.ordered && shortlisting) turns_ = {kFirstPassInOrder, kFirstPassPerNode};
    if (!question.unordered) return;
    if (question.plan.parameters.method == Method::Published) anchors_.emplace(question.plan);
    if (shortlisting) add_unordered_turns();
    // Where labels are many, nearly every colour is a look-up of its own, and says less than the arrays do.
    features_.emplace(question.plan.query, shortlisting && !odds_);
}

void Forecaster::add_unordered_turns() {
    turns_.push_back(question_.measure == Measure::Coverage ? kFeaturesOfQuery : kFeaturesOfBoth);
    if (odds_.emplace(question_.plan).tells_much()) return turns_.push_back(kNeighbourArrays);
    odds_.reset();
    // Evidence may come from a part of a much larger graph.
    if (question_.measure == Measure::Evidence) turns_.push_back(kFeaturesOfQuery);
}

Forecaster::RowForecast Forecaster::from_features(const Shared& shared, similarity::RowFacts target) const {
    const Query& query = question_.plan.query;
    const bool direction_counts = query.directed() && target.directed != 0;
    const Graph& form = direction_counts ? query.graph() : query.undirected();
    const uint64_t most = uint64_t{shared.most_nodes} + shared.most_edges;
    // Where direction does not count, all of a target's arcs may turn out to be pairs.
    const uint32_t least_edges = target.directed != 0 && !direction_counts ? target.edges / 2 : target.edges;

    Forecast forecast;
    forecast.may_be_exact = most == size_of(form);
    if (question_.measure == Measure::Coverage) forecast.bound = coverage_of(most, size_of(form));
    if (question_.measure == Measure::Similarity)
        forecast.bound = similarity_of(most, size_of(form),
                                       uint64_t{target.nodes} + std::max(least_edges, shared.most_edges));

    const double both = static_cast<double>(most) + shared.colours;
    const auto sum = static_cast<double>(similarity::feature_count(form.node_count(), form.edge_count()) +
                                         similarity::feature_count(target.nodes, target.edges));
    forecast.priorities[kFeaturesOfQuery] = static_cast<float>(
        (static_cast<double>(most) + kColourWeight * shared.colours) / static_cast<double>(size_of(form)));
    forecast.priorities[kFeaturesOfBoth] = static_cast<float>(both / (sum - both));
    return {.state = shared.most_nodes == 0 ? State::NoMatch : State::Known, .forecast = forecast};
}

void Forecaster::add_neighbourhoods(const Segment& segment, uint32_t s_bit,
                                    std::span<RowForecast> rows) const {
    if (anchors_) {
        const std::vector<uint8_t> anchored = anchors_->rows_with_anchors(segment, s_bit);
        for (size_t row = 0; row < rows.size(); ++row) {
            if (anchored[row] == 0) rows[row].state = State::NoMatch;
            rows[row].forecast.may_be_exact = false;  // the paper's method does not look for exact copies
        }
    }
    if (odds_) {
        const std::vector<uint32_t> odds = odds_->log_odds(segment, s_bit);
        for (size_t row = 0; row < rows.size(); ++row)
            rows[row].forecast.priorities[kNeighbourArrays] = static_cast<float>(odds[row]);
    }
}

// A match in order may pair different labels, so the bound that labels give does not hold for it.
void Forecaster::add_first_pass(std::span<const Letter> letters, RowForecast& row) const {
    row.state = State::Known;
    if (question_.measure != Measure::Evidence) row.forecast.bound = 1;
    if (turns_.empty()) return;
    const double bits = question_.ordered->profile.first_pass(letters) / kCellsPerBit;
    row.forecast.priorities[kFirstPassInOrder] =
        static_cast<float>(bits - kFirstPassLengthWeight * std::log2(letters.size()));
    row.forecast.priorities[kFirstPassPerNode] = static_cast<float>(bits / std::sqrt(letters.size()));
}

SegmentFilter<Forecast> Forecaster::filter() const {
    return [this](const Segment& segment, int s_bit) { return forecast(segment, s_bit); };
}

FilteredRows<Forecast> Forecaster::forecast(const Segment& segment, uint32_t s_bit) const {
    similarity::IndexedFeatures index(segment);
    std::vector<RowForecast> rows(segment.row_count());
    const std::vector<Shared> shared = features_ ? features_->with(index) : std::vector<Shared>();
    parallel_for((rows.size() + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task, unsigned) {
        for (size_t row = task * kRowsPerTask; row < std::min(rows.size(), (task + 1) * kRowsPerTask);
             ++row) {
            const similarity::RowFacts facts = index.rows()[index.place_of(row)];
            if (features_) rows[row] = from_features(shared[index.place_of(row)], facts);
            rows[row].is_outdated = facts.is_outdated();
            rows[row].has_features = facts.has_features != 0;
        }
    });
    add_neighbourhoods(segment, s_bit, rows);
    if (question_.ordered) {
        const ChainColumn chains(segment);
        parallel_for(rows.size(), [&](size_t row, unsigned) {
            if (!chains.letters(row).empty()) add_first_pass(chains.letters(row), rows[row]);
        });
    }
    FilteredRows<Forecast> filtered;
    filtered.passed.reserve(rows.size());
    for (uint32_t row = 0; row < rows.size(); ++row) {
        if (rows[row].is_outdated) {
            filtered.outdated.push_back(row);
        } else if (!rows[row].has_features || rows[row].state == State::NeedsGraph) {
            filtered.unjudged.push_back(row);
        } else if (rows[row].state == State::Known) {
            filtered.passed.push_back({row, rows[row].forecast});
        }
    }
    return filtered;
}

std::optional<Forecast> Forecaster::forecast(const Graph& graph, Scratch& scratch) const {
    if (graph.node_count() == 0) return std::nullopt;
    RowForecast row;
    if (features_) {
        scratch.features.read(graph);
        row = from_features(features_->with(scratch.features)[0], scratch.features.rows()[0]);
    }
    if (anchors_ || odds_) add_neighbourhoods(Segment(segment_of(graph)), kScanArrayBits, {&row, 1});
    if (question_.ordered && question_.ordered->read(graph, scratch.chain))
        add_first_pass(scratch.chain.letters(), row);
    return row.state == State::Known ? std::optional(row.forecast) : std::nullopt;
}

}  // namespace gm::tale
