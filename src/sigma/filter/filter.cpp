#include "sigma/filter/filter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "paths/path_index.hpp"
#include "sigma/filter/deletion_sets.hpp"
#include "sigma/filter/grafil.hpp"
#include "sigma/filter/multicover.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {
namespace {

using paths::PathCount;

unsigned length_needed(const FilterParameters& parameters) {
    return parameters.method == Method::Edge ? std::min(parameters.path_length, 1U) : parameters.path_length;
}

// One thread's means to bound one graph after another.
class GraphBound {
public:
    GraphBound(const Features& features, const FilterParameters& parameters,
               const std::optional<GrafilBound>& grafil)
        : features_(features),
          limit_(parameters.max_deletions),
          first_edge_(features.first_edge_feature()),
          first_long_(features.first_long_feature()),
          grafil_(grafil),
          shortages_(features.size()) {
        if (parameters.method == Method::Multiset || parameters.method == Method::Mom)
            cover_.emplace(features, parameters.method == Method::Mom);
    }

    // count_of(feature) is what the graph has. A result above max_deletions rules the graph out.
    template <class CountOf>
    uint32_t bound(CountOf count_of) {
        size_t size = 0;
        uint32_t missing_edges = 0;
        for (uint32_t feature = 0; feature < features_.size(); ++feature) {
            const uint32_t count = features_.shortage(feature, count_of(feature));
            if (feature < first_edge_ && count > 0) return limit_ + 1;
            if (feature < first_long_) missing_edges += count;
            shortages_[size] = {feature, count};
            size += count > 0 ? 1 : 0;
        }
        if (missing_edges > limit_ || size == 0) return missing_edges;
        const std::span<const Shortage> shortages(shortages_.data(), size);
        if (cover_) return std::max(missing_edges, (*cover_)(shortages, limit_));
        return grafil_ ? std::max(missing_edges, (*grafil_)(shortages)) : missing_edges;
    }

private:
    const Features& features_;
    const uint32_t limit_;
    const uint32_t first_edge_;
    const uint32_t first_long_;
    const std::optional<GrafilBound>& grafil_;
    std::optional<MulticoverBound> cover_;
    std::vector<Shortage> shortages_;
};

// Bounds the rows of one segment.
class SegmentBounds {
public:
    SegmentBounds(const Query& query, const FilterParameters& parameters, const Segment& segment)
        : parameters_(parameters), features_(query, length_needed(parameters)), index_(segment) {}

    std::vector<Candidate> run() {
        std::vector<Candidate> candidates = edge_test();
        if (features_.first_long_feature() == features_.size()) return candidates;
        if (parameters_.adaptive) {
            if (DeletionSets::are_worthwhile(features_, parameters_.max_deletions, candidates.size())) {
                sets_.emplace(features_, parameters_.max_deletions);
            } else if (are_small(candidates)) {
                return candidates;
            }
        }
        const size_t most_bytes = std::min<size_t>(memory_limit() / kTableMemoryParts, kMostTableBytes);
        const size_t most_rows = std::max<size_t>(1, most_bytes / features_.size());
        for (size_t first = 0; first < candidates.size(); first += most_rows)
            tighten(std::span(candidates).subspan(first, std::min(most_rows, candidates.size() - first)));
        std::erase_if(candidates,
                      [&](Candidate each) { return each.min_deletions > parameters_.max_deletions; });
        return candidates;
    }

private:
    std::vector<Candidate> edge_test() {
        std::vector<uint32_t> missing(index_.row_count());
        sizes_.assign(index_.row_count(), 0);
        for (uint32_t feature = 0; feature < features_.first_long_feature(); ++feature) {
            index_.count(features_[feature], counts_);
            const bool fatal = feature < features_.first_edge_feature();
            for (size_t row = 0; row < missing.size(); ++row) {
                const uint32_t shortage = features_.shortage(feature, counts_[row]);
                missing[row] =
                    fatal && shortage > 0 ? parameters_.max_deletions + 1 : missing[row] + shortage;
                sizes_[row] += counts_[row];
            }
        }
        std::vector<Candidate> candidates;
        for (uint32_t row = 0; row < missing.size(); ++row) {
            if (missing[row] <= parameters_.max_deletions) candidates.push_back({row, missing[row]});
        }
        return candidates;
    }

    bool are_small(std::span<const Candidate> candidates) const {
        uint64_t total = 0;
        for (const Candidate& each : candidates) total += sizes_[each.row];
        return total < kEdgesWorthMulticover * candidates.size();
    }

    // Only this thread may read the index, so it first copies out a column of counts for each feature.
    void tighten(std::span<Candidate> candidates) {
        const size_t rows = candidates.size();
        std::vector<PathCount> table(features_.size() * rows);
        for (uint32_t feature = 0; feature < features_.size(); ++feature) {
            index_.count(features_[feature], counts_);
            std::transform(candidates.begin(), candidates.end(), &table[feature * rows],
                           [counts = counts_.data()](Candidate each) { return counts[each.row]; });
        }
        std::optional<GrafilBound> grafil;
        if (parameters_.method == Method::Grafil)
            grafil.emplace(features_, parameters_.max_deletions, selectivities(table, rows));

        PerThread<GraphBound> graph_bounds;
        parallel_for((rows + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task, unsigned thread) {
            const size_t first = task * kRowsPerTask;
            const size_t last = std::min(rows, first + kRowsPerTask);
            if (sets_) {
                const std::vector<uint32_t> sizes = sets_->smallest(&table[first], rows, last - first);
                for (size_t i = first; i < last; ++i) candidates[i].min_deletions = sizes[i - first];
                return;
            }
            GraphBound& graph_bound = graph_bounds.get(thread, features_, parameters_, grafil);
            for (size_t i = first; i < last; ++i) {
                poll_cancel();
                candidates[i].min_deletions =
                    graph_bound.bound([&](uint32_t feature) { return table[feature * rows + i]; });
            }
        });
    }

    std::vector<uint64_t> selectivities(std::span<const PathCount> table, size_t rows) const {
        std::vector<uint64_t> totals(features_.size());
        for (uint32_t feature = 0; feature < features_.size(); ++feature) {
            poll_cancel();
            for (const PathCount count : table.subspan(feature * rows, rows))
                totals[feature] += features_.shortage(feature, count);
        }
        return totals;
    }

    const FilterParameters& parameters_;
    const Features features_;
    const paths::PathIndex index_;
    std::optional<DeletionSets> sets_;
    std::vector<PathCount> counts_;
    std::vector<uint32_t> sizes_;  // by row: its edges of the kinds that the query has
};

}  // namespace

Method method_named(std::string_view name) {
    if (name == "multiset") return Method::Multiset;
    if (name == "mom") return Method::Mom;
    if (name == "grafil") return Method::Grafil;
    if (name == "edge") return Method::Edge;
    throw Error(sqlstate::kInvalidParameter, "unknown method " + in_quotes(name),
                "Use multiset, mom, grafil or edge.");
}

std::vector<Candidate> filter_segment(const Query& query, const FilterParameters& parameters,
                                      const Segment& segment) {
    return SegmentBounds(query, parameters, segment).run();
}

struct GraphFilter::State {
    State(const Query& query, const FilterParameters& given)
        : parameters(given),
          features(query, length_needed(given)),
          graph_bound(features, parameters, grafil) {
        if (parameters.method == Method::Grafil) grafil.emplace(features, parameters.max_deletions);
    }

    const FilterParameters parameters;
    const Features features;
    std::optional<GrafilBound> grafil;
    GraphBound graph_bound;
    paths::PathProfile profile;
};

GraphFilter::GraphFilter(const Query& query, const FilterParameters& parameters)
    : state_(std::make_unique<State>(query, parameters)) {}

GraphFilter::~GraphFilter() = default;

std::optional<uint32_t> GraphFilter::min_deletions(const Graph& graph) {
    State& state = *state_;
    const auto bound_up_to = [&](unsigned length) {
        state.profile.compute(graph, length);
        return state.graph_bound.bound(
            [&](uint32_t feature) { return state.features[feature].count_in(state.profile); });
    };
    // Edges are far cheaper to count than long paths.
    const unsigned length = length_needed(state.parameters);
    uint32_t bound = bound_up_to(std::min(length, 1U));
    if (length > 1 && bound <= state.parameters.max_deletions) bound = std::max(bound, bound_up_to(length));
    if (bound > state.parameters.max_deletions) return std::nullopt;
    return bound;
}

}  // namespace gm::sigma
