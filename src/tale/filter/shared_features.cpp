#include "tale/filter/shared_features.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/cancel.hpp"
#include "tale/filter/tuning.hpp"

namespace gm::tale {

using similarity::Key;
using similarity::key_of;
using similarity::Kind;

SharedFeatures::SharedFeatures(const Query& query, bool with_colours) : query_(query) {
    add_labels();
    add_edges();
    if (with_colours) add_colours();
    cancellable_sort(needs_, [](const Need& a, const Need& b) { return a.keys[0] < b.keys[0]; });
}

void SharedFeatures::add_need(std::vector<Key> keys, uint32_t count, Sum sum) {
    cancellable_sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    needs_.push_back({std::move(keys), count, sum});
    totals_[sum] += count;
}

void SharedFeatures::add_labels() {
    const Graph& graph = query_.graph();
    for (Label label = 1; label < graph.label_count(); ++label) {
        poll_cancel();
        std::vector<Key> keys;
        for (const std::string_view text : query_.accepted_texts(label))
            keys.push_back(similarity::label_key(text));
        add_need(std::move(keys), graph.nodes_with(label).size(), kLabels);
    }
}

// Direction is left out, so that one bound holds whether or not it counts.
void SharedFeatures::add_edges() {
    const Graph& graph = query_.undirected();
    std::map<std::tuple<Label, Label, Label>, uint32_t> counts;
    for (Node node = graph.nodes_with(kNoLabel).last; node < graph.node_count(); ++node) {
        const auto count = [&](Bundle bundle, Node other) {
            poll_cancel();
            if (bundle == kNoEdges || other < node) return;
            ++counts[{graph.label(node), graph.label(other), kNoLabel}];
            for (const Strand strand : graph.strands(bundle)) {
                if (strand.label() != kNoLabel)
                    ++counts[{graph.label(node), graph.label(other), strand.label()}];
            }
        };
        count(graph.loops(node), node);
        for (const Node& other : graph.neighbours(node)) count(graph.link(other), other);
    }
    for (const auto& [labels, count] : counts)
        add_edge_need(std::get<0>(labels), std::get<1>(labels), std::get<2>(labels), count);
}

// Without an edge label, the need is for the pairs of nodes that any edge joins.
void SharedFeatures::add_edge_need(Label first, Label second, Label edge, uint32_t count) {
    poll_cancel();
    if (query_.accepted_texts(first).size() * query_.accepted_texts(second).size() > kMostKeysPerEdge) return;
    const OptionalText label = query_.undirected().optional_edge_label(edge);
    const View view = label ? View::Full : View::Plain;
    std::vector<Key> keys;
    const auto add = [&](uint64_t source, uint64_t target, Direction direction) {
        const bool is_arc = direction != Direction::None;
        keys.push_back(
            key_of(similarity::edge_feature(source, strand_colour(label, direction), target, is_arc), view));
    };
    for (const std::string_view a : query_.accepted_texts(first)) {
        for (const std::string_view b : query_.accepted_texts(second)) {
            add(label_colour(a), label_colour(b), Direction::None);
            if (!label) continue;
            add(label_colour(a), label_colour(b), Direction::Out);
            add(label_colour(b), label_colour(a), Direction::Out);
        }
    }
    add_need(std::move(keys), count, label ? kLabelledEdges : kJoinedPairs);
}

void SharedFeatures::add_colours() {
    const Graph& graph = query_.directed() ? query_.graph() : query_.undirected();
    similarity::GraphFeatures features;
    features.read(graph);
    for (const auto [key, count] : features.keys().entries()) {
        if (similarity::kind_of(key) >= Kind::FirstColour) add_need({static_cast<Key>(key)}, count, kColours);
    }
    views_ = is_plain(graph) ? 1 : 2;
}

std::vector<Shared> SharedFeatures::with(similarity::FeatureTable& table) const {
    const std::span<const similarity::RowFacts> rows = table.rows();
    std::vector<uint32_t> sums(kSums * rows.size());
    for (const Need& need : needs_) {
        poll_cancel();
        table.add_shared(need.keys, need.count, std::span(sums).subspan(need.sum * rows.size(), rows.size()));
    }
    std::vector<Shared> shared(rows.size());
    for (size_t row = 0; row < rows.size(); ++row) {
        const auto lost = [&](Sum sum) { return totals_[sum] - sums[sum * rows.size() + row]; };
        const Graph& form =
            query_.directed() && rows[row].directed != 0 ? query_.graph() : query_.undirected();
        shared[row] = {
            std::min<uint32_t>(form.node_count() - lost(kLabels), rows[row].nodes),
            std::min(form.edge_count() - std::max(lost(kJoinedPairs), lost(kLabelledEdges)), rows[row].edges),
            static_cast<float>(sums[kColours * rows.size() + row]) / views_};
    }
    return shared;
}

}  // namespace gm::tale
