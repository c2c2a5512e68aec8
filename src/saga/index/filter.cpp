#include "saga/index/filter.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "base/parallel.hpp"
#include "saga/index/near_labels.hpp"
#include "saga/tuning.hpp"

namespace gm::saga {

Filter::Filter(const Model& model)
    : model_(model),
      unlabelled_(model.query().graph().nodes_with(kNoLabel).size()),
      companions_(model.query().graph().label_count()) {
    const Query& query = model.query();
    const Graph& graph = query.graph();
    NearLabels near_labels(graph);
    for (Label label = 1; label < graph.label_count(); ++label) {
        if (const auto near = near_labels.around(label, (model.fragment_size() - 1) * model.d_max())) {
            std::vector<Label>& labels = companions_[label].emplace();
            for (const NearLabel& each : *near) labels.push_back(each.label);
            if (graph.nodes_with(label).size() > 1) labels.push_back(label);
            std::sort(labels.begin(), labels.end());
        }
        for (const std::string_view text : query.accepted_texts(label)) {
            poll_cancel();
            const std::span<const LabelMatch> labels = query.labels_accepting(text);
            if (labels.front().label != label) continue;
            uint32_t nodes = 0;
            for (const LabelMatch& match : labels) nodes += graph.nodes_with(match.label).size();
            wanted_.push_back({hash_text(text), labels, nodes});
        }
    }
    cancellable_sort(wanted_, [](const Wanted& a, const Wanted& b) { return a.hash < b.hash; });
}

std::vector<uint32_t> Filter::rows(const Segment& segment, int built_d_max) const {
    if (unlabelled_ >= std::max(model_.fewest_nodes(), model_.fragment_size())) {
        std::vector<uint32_t> passed(segment.row_count());
        std::iota(passed.begin(), passed.end(), 0);
        return passed;
    }

    std::deque<std::string> values;
    std::vector<Found> found;
    for (const Wanted& wanted : wanted_) {
        poll_cancel();
        const std::optional<Extent> extent = segment.find(wanted.hash);
        if (!extent) continue;
        LabelEntry entry;
        for (ByteReader reader(values.emplace_back(segment.read(*extent))); !reader.done();) {
            poll_cancel();
            read_next(reader, segment.row_count(), entry);
            found.push_back({entry, &wanted});
        }
    }
    cancellable_sort(found, [](const Found& a, const Found& b) {
        return std::pair(a.entry.row, a.wanted) < std::pair(b.entry.row, b.wanted);
    });

    // An unlabelled query node can connect any two labels, and an index knows nothing beyond its own d_max.
    const bool knows_distances = unlabelled_ == 0 && model_.d_max() <= built_d_max;
    return rows_that_pass(found, knows_distances);
}

std::vector<uint32_t> Filter::rows_that_pass(std::span<const Found> found, bool knows_distances) const {
    std::vector<std::span<const Found>> rows;
    for (auto first = found.begin(); first != found.end();) {
        const auto last =
            std::find_if(first, found.end(), [&](const Found& f) { return f.entry.row != first->entry.row; });
        rows.emplace_back(first, last);
        first = last;
    }
    std::vector<uint32_t> passed(rows.size(), kDroppedRow);
    parallel_for((rows.size() + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task, unsigned /*thread*/) {
        Scratch scratch;
        for (size_t i = task * kRowsPerTask; i < std::min(rows.size(), (task + 1) * kRowsPerTask); ++i) {
            if (passes(rows[i], knows_distances, scratch)) passed[i] = rows[i].front().entry.row;
        }
    });
    std::erase(passed, kDroppedRow);
    return passed;
}

bool Filter::passes(std::span<const Found> row, bool knows_distances, Scratch& scratch) const {
    auto& [sets, sizes] = scratch;
    if (knows_distances) {
        join_near_labels(row, sets);
    } else {
        sets.reset(row.size());
        for (size_t i = 1; i < row.size(); ++i) sets.join(0, i);
    }
    // A target node counts if a query node is left for it. Labels that share query nodes count them twice.
    sizes.assign(row.size(), 0);
    sizes[0] = unlabelled_;
    for (size_t i = 0; i < row.size(); ++i)
        sizes[sets.find(i)] += std::min(row[i].entry.nodes, row[i].wanted->query_nodes);
    uint64_t nodes = 0;
    for (const uint64_t size : sizes) nodes += size >= model_.fragment_size() ? size : 0;
    return nodes >= model_.fewest_nodes();
}

// The row's labels are in order of hash, and so of tag.
void Filter::join_near_labels(std::span<const Found> row, DisjointSets& sets) const {
    sets.reset(row.size());
    const auto join = [&](size_t a, size_t b) {
        if (sets.find(a) != sets.find(b) && may_share_a_fragment(*row[a].wanted, *row[b].wanted))
            sets.join(a, b);
    };
    for (size_t ours = 0; ours < row.size(); ++ours) {
        poll_cancel();
        const LabelEntry& entry = row[ours].entry;
        // A label without a list is joined only to others without one. Nearness is mutual, so any label
        // that has a list and is near this one names it there.
        for (size_t theirs = 0; entry.near_all && theirs < ours; ++theirs) {
            if (row[theirs].entry.near_all) join(ours, theirs);
        }
        for (size_t at = 0; at < entry.near.size(); at += sizeof(uint32_t)) {
            const auto word = load<uint32_t>(entry.near.data() + at);
            if (static_cast<int32_t>(word & kDistanceBits) > model_.d_max()) break;
            const uint32_t tag = word & ~kDistanceBits;
            auto theirs = std::partition_point(
                row.begin(), row.end(), [&](const Found& f) { return label_tag(f.wanted->hash) < tag; });
            for (; theirs != row.end() && label_tag(theirs->wanted->hash) == tag; ++theirs)
                join(ours, theirs - row.begin());
        }
    }
}

bool Filter::may_share_a_fragment(const Wanted& a, const Wanted& b) const {
    if (a.query_labels.size() * b.query_labels.size() > kMostLabelPairs) return true;
    for (const LabelMatch& ours : a.query_labels) {
        const std::optional<std::vector<Label>>& companions = companions_[ours.label];
        if (!companions) return true;
        for (const LabelMatch& theirs : b.query_labels) {
            if (std::binary_search(companions->begin(), companions->end(), theirs.label)) return true;
        }
    }
    return false;
}

}  // namespace gm::saga
