#include "tale/match/likeness.hpp"

#include <algorithm>
#include <numeric>

#include "base/cancel.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
namespace {

// Visits each neighbour's label, with the number of earlier neighbours that have it too.
template <class Visit>
void for_each_neighbour_label(const Graph& graph, Node node, Visit visit) {
    poll_cancel();
    Label last = kNoNode;
    uint32_t earlier = 0;
    for (const Node other : graph.neighbours(node)) {
        const Label label = graph.label(other);
        earlier = (earlier + 1) * static_cast<uint32_t>(label == last);
        last = label;
        visit(label, earlier);
    }
}

}  // namespace

Likeness::Likeness(const Workspace& work) : work_(work) {
    const Graph& graph = work.plan.query.graph();
    std::vector<uint32_t> most(graph.label_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        for_each_neighbour_label(graph, node, [&](Label label, uint32_t earlier) {
            if (label != kNoLabel) most[label] = std::max(most[label], earlier + 1);
        });
    }
    // With many labels the fields shrink to one bit, and then wrap around and share bits.
    const uint64_t wanted = std::max<uint64_t>(kBits, std::accumulate(most.begin(), most.end(), uint64_t{0}));
    uint32_t next = 0;
    for (const uint32_t count : most) {
        const auto width = static_cast<uint32_t>((uint64_t{count} * kBits + wanted - 1) / wanted);
        fields_.push_back({next, width});
        next += width;
    }

    seen_.resize(graph.label_count());
    query_.resize(graph.node_count());
    unlabelled_.resize(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        first_bits_.push_back(graph.label(node) != kNoLabel ? fields_[graph.label(node)].first % kBits
                                                            : kBits);
        for_each_neighbour_label(graph, node, [&](Label label, uint32_t earlier) {
            add_neighbour(query_[node], fields_[label], earlier);
            unlabelled_[node] += label == kNoLabel ? 1 : 0;
        });
    }
}

void Likeness::add_neighbour(Signature& signature, Field field, uint32_t earlier_ones) {
    signature.add((field.first + earlier_ones) % kBits, earlier_ones < field.width);
}

// After each round, goes_on(colours) says whether there is to be another.
template <class GoesOn>
void Likeness::colour(const Graph& graph, View view, std::vector<uint64_t>& colours, GoesOn goes_on) {
    colours.assign(graph.node_count(), 0);
    refinement_.start(graph, view);
    for (unsigned shift = 0; shift < 64; shift += 8) {
        refinement_.refine();
        for (Node node = 0; node < graph.node_count(); ++node)
            colours[node] |= (refinement_.colours()[node] & 0xFFU) << shift;
        if (!goes_on(refinement_.colours())) break;
    }
}

void Likeness::colour_pair() {
    const Pairing& pairing = work_.pairing;
    const Graph& query = pairing.query();
    const Graph& target = pairing.target();
    coloured_ = size_of(target) <= size_of(query) * kMostTargetToQueryForColours;
    if (!coloured_) return;
    // The full view is of use only if equal edges look the same on both sides.
    const bool comparable = query.directed() == target.directed() &&
                            (query.edge_label_count() > 1) == (target.edge_label_count() > 1);
    const View view = comparable ? View::Full : View::Plain;
    if (coloured_form_ != &query || coloured_view_ != view) {
        all_query_colours_.clear();
        colour(query, view, query_colours_, [&](std::span<const uint64_t> colours) {
            for (const uint64_t each : colours) all_query_colours_.add(each);
            return true;
        });
    }
    coloured_form_ = &query;
    coloured_view_ = view;
    // Colours that differ in one round differ in all later ones.
    colour(target, view, target_colours_, [&](std::span<const uint64_t> colours) {
        return std::ranges::any_of(colours,
                                   [&](uint64_t each) { return all_query_colours_.count(each) > 0; });
    });
}

void Likeness::reset() {
    colour_pair();
    const Graph& target = work_.pairing.target();
    known_.assign(target.node_count(), 0);
    if (target_room_ < target.node_count()) {
        target_room_ = target.node_count();
        target_ = std::make_unique_for_overwrite<SignatureWords[]>(target_room_);
    }
    accepting_.assign(target.label_count(), {});
    target_fields_.assign(work_.plan.query.labels_are_literal() ? target.label_count() : 0, {});
    for (Label label = 1; label < target.label_count(); ++label) {
        poll_cancel();
        accepting_[label] = work_.plan.query.labels_accepting(target.label_text(label));
        if (!target_fields_.empty() && !accepting_[label].empty())
            target_fields_[label] = fields_[accepting_[label][0].label];
    }
}

void Likeness::sign_target_node(Node node) {
    poll_cancel();
    const Graph& target = work_.pairing.target();
    const auto for_each_match = [&](auto visit) {
        for (const Node other : target.neighbours(node)) {
            for (const LabelMatch& match : accepting_[target.label(other)]) visit(match.label);
        }
    };
    Signature signature;
    if (target_fields_.empty()) {
        for_each_match([&](Label label) { add_neighbour(signature, fields_[label], seen_[label]++); });
        for_each_match([&](Label label) { seen_[label] = 0; });
    } else {
        for_each_neighbour_label(target, node, [&](Label label, uint32_t earlier) {
            add_neighbour(signature, target_fields_[label], earlier);
        });
    }
    BitRow(target_[node]).assign(signature);
    known_[node] = 1;
}

}  // namespace gm::tale
