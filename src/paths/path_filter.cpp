#include "paths/path_filter.hpp"

#include <iterator>
#include <numeric>
#include <utility>

#include "base/memory.hpp"
#include "paths/edge_contexts.hpp"
#include "paths/tuning.hpp"

namespace gm::paths {
namespace {

constexpr StartSet kAnyStart = UINT32_MAX;

// Tells whether a feature is worth reading, so that a common query is not filtered for longer than it would
// be searched. Reading spends the budget, and dropping rows adds to it. The unit is one posting.
class ReadBudget {
public:
    ReadBudget(size_t rows, bool unlimited)
        : unlimited_(unlimited), balance_(kFirstReadBudget + rows * kReadBudgetPerRow) {}

    bool afford(uint64_t cost) {
        if (cost > balance_) return unlimited_;
        balance_ -= cost;
        return true;
    }
    // The balance is capped at what dropping all remaining rows could save. Otherwise the large savings of
    // the first paths would let it go on reading useless ones.
    void reward(size_t dropped, size_t left) {
        balance_ = std::min(balance_ + dropped * kReadBudgetPerDroppedRow,
                            kFirstReadBudget + left * kReadBudgetPerDroppedRow);
    }

private:
    bool unlimited_;
    uint64_t balance_;
};

// A feature's postings in one segment.
struct Probe {
    const QueryFeature* feature;
    std::vector<std::pair<PathVariant, Postings>> lists;
    uint64_t size = 0;
};

// Calls visit(node, end) for the first and the last node of each occurrence.
template <class Visit>
void for_each_end(const QueryFeature& feature, Visit visit) {
    for (uint32_t number = 0; number < feature.occurrence_count(); ++number) {
        poll_cancel();
        visit(feature.occurrence(number).front(), 0);
        visit(feature.occurrence(number).back(), 1);
    }
}

// The rows of one segment that are still candidates.
class RowFilter {
public:
    RowFilter(const PathIndex& index, RowRange window, const std::vector<QueryFeature>& features,
              bool use_every_path)
        : index_(index), use_every_path_(use_every_path), end_(window.last), rows_(window.size()) {
        std::iota(rows_.begin(), rows_.end(), window.first);
        const bool has_contexts = index.has_edge_contexts();
        for (const QueryFeature& feature : features) {
            if (!has_contexts && feature.variants.back().key == kNoContextsKey) continue;
            Probe& probe = probes_.emplace_back(Probe{&feature, {}});
            for (const PathVariant& variant : feature.variants) {
                if (const std::optional<Postings> postings = index.find(variant.key)) {
                    probe.lists.emplace_back(variant, *postings);
                    probe.size += postings->size();
                }
            }
            if (probe.size == 0 && feature.length <= index.shortest()) {
                rows_.clear();
                return;
            }
        }
        // Rarest first, and a path that the query has many times is as good as a rarer one.
        cancellable_sort(probes_, [](const Probe& a, const Probe& b) {
            return std::pair(a.size * b.feature->occurrence_count(), b.feature) <
                   std::pair(b.size * a.feature->occurrence_count(), a.feature);
        });
    }

    void filter_by_counts() {
        ReadBudget budget(rows_.size(), use_every_path_);
        for (const Probe& probe : probes_) {
            if (rows_.empty()) return;
            if (!budget.afford(cost_of_counts(postings_to_read(probe), rows_.size(), end_))) continue;
            const PathCount needed = path_count(probe.feature->occurrence_count());
            const size_t before = rows_.size();
            if (before == index_.row_count() && probe.lists.size() == 1 &&
                probe.feature->length <= index_.shortest()) {
                // Every row is left, so the postings themselves are what the two have in common.
                probe.lists[0].second.read_rows(rows_);
                probe.lists[0].second.read_counts(counts_);
            } else {
                read_counts(probe);
            }
            keep_rows([counts = counts_.data(), needed](size_t i) { return counts[i] >= needed; });
            budget.reward(before - rows_.size(), rows_.size());
        }
    }

    void filter_by_starts(const Graph& query) {
        if (rows_.empty() ||
            rows_.size() * query.node_count() * sizeof(StartSet) > memory_limit() / kStartsMemoryParts)
            return;
        ReadBudget budget(rows_.size(), use_every_path_);
        // For each query node and each row, the nodes that could still be its partner.
        std::vector<std::vector<StartSet>> partners(query.node_count());
        std::vector<uint8_t> alive(rows_.size(), 1);
        size_t left = rows_.size();
        // What starts at a leaf tells little more than what starts at its neighbour.
        const auto matters = [&](Node node) { return use_every_path_ || query.degree(node) > 1; };
        // Stars pin a node down best.
        std::stable_partition(probes_.begin(), probes_.end(), [](const Probe& probe) {
            return probe.feature->length == 1 && probe.feature->nodes[0] == probe.feature->nodes[1];
        });
        for (const Probe& probe : probes_) {
            size_t ends = 0;
            for_each_end(*probe.feature, [&](Node node, unsigned) { ends += matters(node) ? 1 : 0; });
            if (left == 0 || ends == 0 || probe.feature->length == 0) continue;
            if (!budget.afford(cost_of_starts(postings_to_read(probe), rows_.size(), ends))) continue;
            read_starts(probe);
            for_each_end(*probe.feature, [&](Node node, unsigned end) {
                if (!matters(node)) return;
                partners[node].resize(rows_.size(), kAnyStart);
                intersect(partners[node].data(), ends_[end], alive.data());
            });
            const size_t before = std::exchange(left, std::count(alive.begin(), alive.end(), 1));
            budget.reward(before - left, left);
        }
        keep_rows([flags = alive.data()](size_t i) { return flags[i] != 0; });
    }

    std::vector<uint32_t> take_rows() { return std::move(rows_); }

private:
    uint64_t postings_to_read(const Probe& probe) const { return probe.size * end_ / index_.row_count(); }

    template <class Keep>
    void keep_rows(Keep keep) {
        const std::span<uint32_t> rows = rows_;
        size_t kept = 0;
        for (size_t i = 0; i < rows.size(); ++i) {
            const bool stays = keep(i);
            rows[kept] = rows[i];
            kept += stays ? 1 : 0;
        }
        rows_.resize(kept);
    }

    static void intersect(StartSet* __restrict partners, std::span<const StartSet> starts,
                          uint8_t* __restrict alive) {
        for (size_t i = 0; i < starts.size(); ++i) alive[i] &= (partners[i] &= starts[i]) != 0 ? 1 : 0;
    }

    // Gives each row that is left `unknown` if its paths of this length are not indexed, and else 0.
    template <class Value>
    void start_column(const Probe& probe, Value unknown, std::vector<Value>& column) const {
        column.assign(rows_.size(), 0);
        if (probe.feature->length <= index_.shortest()) return;
        for (size_t i = 0; i < rows_.size(); ++i) {
            if (index_.lengths()[rows_[i]] < probe.feature->length) column[i] = unknown;
        }
    }

    // Sets counts_ for the rows that are left. Here and below, plain pointers keep each store from making the
    // compiler read the vectors' anew.
    void read_counts(const Probe& probe) {
        start_column(probe, kManyPaths, counts_);
        for (const auto& [variant, postings] : probe.lists) {
            postings.find_rows(rows_, shared_);
            postings.read_counts(found_.counts, shared_.extent());
            PathCount* const totals = counts_.data();
            const PathCount* const more = found_.counts.data();
            for (const auto [row, posting] : shared_.places())
                totals[row] = path_count(totals[row] + more[posting]);
        }
    }

    // Sets ends_ for the rows that are left.
    void read_starts(const Probe& probe) {
        for (std::vector<StartSet>& column : ends_) start_column(probe, kAnyStart, column);
        for (const auto& [variant, postings] : probe.lists) {
            postings.find_rows(rows_, shared_);
            for (unsigned side = 0; side < 2; ++side) {
                if (((variant.sides[0] | variant.sides[1]) >> side & 1U) == 0) continue;
                postings.read_starts(side, found_.starts[side], shared_.extent());
                const StartSet* const starts = found_.starts[side].data();
                for (unsigned end = 0; end < 2; ++end) {
                    if ((variant.sides[end] >> side & 1U) == 0) continue;
                    StartSet* const column = ends_[end].data();
                    for (const auto [row, posting] : shared_.places()) column[row] |= starts[posting];
                }
            }
        }
    }

    const PathIndex& index_;
    bool use_every_path_;
    uint32_t end_;  // of the window
    std::vector<uint32_t> rows_;
    std::vector<Probe> probes_;
    std::vector<PathCount> counts_;
    std::array<std::vector<StartSet>, 2> ends_;  // where a feature's first node and its last may lie
    PostingColumns found_;
    SharedRows shared_;
};

}  // namespace

const std::vector<QueryFeature>& PathFilter::features(unsigned length) {
    if (!features_[length]) {
        std::vector<QueryFeature> all = query_features(query_, length);
        if (length > 0) std::ranges::move(query_stars_and_edges(query_), std::back_inserter(all));
        std::ranges::move(query_edge_contexts(query_, length), std::back_inserter(all));
        features_[length] = std::move(all);
    }
    return *features_[length];
}

std::vector<uint32_t> PathFilter::rows_of(const Segment& segment) {
    const PathIndex index(segment);
    unsigned length = index.longest();
    if (!parameters_.use_every_path) {
        const double most_paths = kQueryPathsPerRow * index.row_count();
        if (query_.graph.node_count() > most_paths) length = 0;
        length = walker_.affordable_length(query_.graph, length, most_paths);
    }
    RowFilter filter(index, segment.window(), features(length), parameters_.use_every_path);
    filter.filter_by_counts();
    if (parameters_.use_starts) filter.filter_by_starts(query_.graph);
    return filter.take_rows();
}

bool PathFilter::passes(const Graph& graph, unsigned path_length) {
    profile_.compute(graph, path_length);
    starts_.assign(query_.graph.node_count(), kAnyStart);
    for (const QueryFeature& feature : features(path_length)) {
        if (feature.length > profile_.length()) continue;
        if (feature.count_in(profile_) < path_count(feature.occurrence_count())) return false;
        std::array<StartSet, 2> ends{};
        for (const PathVariant& variant : feature.variants) {
            const PathTally* tally = profile_.find(variant.key);
            for (unsigned end = 0; tally != nullptr && end < 2; ++end)
                ends[end] |= variant.starts_of(end, tally->starts);
        }
        for_each_end(feature, [&](Node node, unsigned end) { starts_[node] &= ends[end]; });
    }
    return !parameters_.use_starts || std::ranges::find(starts_, 0) == starts_.end();
}

}  // namespace gm::paths
