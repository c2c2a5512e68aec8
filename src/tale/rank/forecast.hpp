// What can be said of a graph's match before it is aligned: a bound on its measure, and its priority in each
// of a few shortlists. An index gives the same forecast as the graph itself.
#pragma once

#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "search/segment_filter.hpp"
#include "tale/evidence/comparer.hpp"
#include "tale/filter/anchor_filter.hpp"
#include "tale/filter/neighbour_odds.hpp"
#include "tale/filter/shared_features.hpp"

namespace gm::tale {

// No one ranking of graphs suits all data, so these criteria take turns to fill the shortlist.
enum Criterion : uint8_t {
    kFeaturesOfQuery,   // the share of the query's features that the graph has
    kFeaturesOfBoth,    // the features that both have, over those that either has
    kNeighbourArrays,   // NeighbourOdds, which bears the most noise but needs many labels
    kFirstPassInOrder,  // ChainProfile::first_pass()
    kFirstPassPerNode,  // the same against the graph's length, which gives a short one its turn
    kCriteria
};

struct Forecast {
    static constexpr float kUnlisted = -std::numeric_limits<float>::infinity();

    double bound = std::numeric_limits<double>::infinity();
    std::array<float, kCriteria> priorities = {kUnlisted, kUnlisted, kUnlisted, kUnlisted, kUnlisted};
    bool may_be_exact = false;  // whether the aligner may find an exact copy of the query
};

// Immutable, so threads may share it.
class Forecaster {
public:
    // What a thread needs for forecasts from graphs.
    struct Scratch {
        similarity::GraphFeatures features;
        Chain chain;
    };

    // Without `shortlisting`, only the bounds are worked out.
    Forecaster(const Question& question, bool shortlisting);

    const Question& question() const { return question_; }
    // The criteria in the order of their turns. One may have several.
    const std::vector<Criterion>& turns() const { return turns_; }

    // For an NH-Index. It must not outlive the forecaster.
    SegmentFilter<Forecast> filter() const;
    // Nothing if there can be no match.
    std::optional<Forecast> forecast(const Graph& graph, Scratch& scratch) const;

private:
    struct RowForecast {
        enum class State : uint8_t { Known, NoMatch, NeedsGraph };

        State state = State::NeedsGraph;
        bool is_outdated = false, has_features = true;  // of a row of an index
        Forecast forecast;
    };
    using State = RowForecast::State;

    FilteredRows<Forecast> forecast(const Segment& segment, uint32_t s_bit) const;
    void add_unordered_turns();
    RowForecast from_features(const Shared& shared, similarity::RowFacts target) const;
    void add_neighbourhoods(const Segment& segment, uint32_t s_bit, std::span<RowForecast> rows) const;
    void add_first_pass(std::span<const Letter> letters, RowForecast& row) const;

    const Question& question_;
    std::optional<SharedFeatures> features_;
    std::optional<AnchorFilter> anchors_;
    std::optional<NeighbourOdds> odds_;
    std::vector<Criterion> turns_;
};

}  // namespace gm::tale
