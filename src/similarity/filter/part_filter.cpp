#include "similarity/filter/part_filter.hpp"

#include "graph/builder.hpp"

namespace gm::similarity {
namespace {

// A larger whole offers nearly everything, and listing that would cost more than it saves.
constexpr uint32_t kMostNodesToOfferColours = 1024;
constexpr uint32_t kMostEdgesToOffer = 65536;
constexpr size_t kMostEdgesOfNoHub = 8;

// Visits the label, and no label if that is another.
template <class Visit>
void with_and_without(OptionalText label, Visit visit) {
    visit(label);
    if (label) visit(OptionalText());
}

}  // namespace

PartFilter::PartFilter(const Graph& whole)
    : FeatureFilter(whole), whole_(Graph::copy_of(whole.topology_bytes())) {
    for (Node node = 0; node < std::min(whole_.node_count(), kMostNodesToOfferColours); ++node)
        hubs_ += is_hub(node) ? 1 : 0;
}

bool PartFilter::is_hub(Node node) const {
    size_t edges = whole_.strands(whole_.loops(node)).size();
    for (const Node& other : whole_.neighbours(node)) edges += whole_.strands(whole_.link(other)).size();
    return edges > kMostEdgesOfNoHub;
}

// In an undirected whole, a directed row's arcs may point either way.
bool PartFilter::has_colours_on_offer(const SizeClass& rows) const {
    return rows.fully_labelled != 0 && (rows.facts.directed == 0 || whole_.directed()) &&
           whole_.node_count() <= kMostNodesToOfferColours && whole_.edge_count() <= kMostEdgesToOffer;
}

unsigned PartFilter::sort_of(const SizeClass& rows) const {
    const Form form = rows.facts.plain != 0 ? kPlain : rows.facts.directed != 0 ? kDirected : kUndirected;
    return form + (has_colours_on_offer(rows) ? kForms : 0);
}

uint64_t PartFilter::need(const SizeClass& rows) const {
    const RowFacts facts = rows.facts;
    const uint64_t arcs_per_edge = facts.directed != 0 && !whole_.directed() ? 2 : 1;
    if (facts.nodes > whole_.node_count() || facts.edges > whole_.edge_count() * arcs_per_edge)
        return kOutOfReach;
    const uint64_t edges = whole_.edge_count() <= kMostEdgesToOffer ? facts.edges : 0;
    const uint32_t colours = has_colours_on_offer(rows) && facts.nodes > hubs_ ? facts.nodes - hubs_ : 0;
    return facts.nodes + edges + colours;
}

Multiset PartFilter::wanted(unsigned sort) const {
    const auto form = static_cast<Form>(sort % kForms);
    Multiset keys;
    for (Node node = 0; node < whole_.node_count(); ++node) {
        poll_cancel();
        with_and_without(whole_.optional_label(node),
                         [&](OptionalText label) { keys.add(label_key(label)); });
    }
    if (whole_.edge_count() > kMostEdgesToOffer) return keys;
    const bool drops_direction = whole_.directed() && form != kDirected;
    const Graph undirected = drops_direction ? without_direction(whole_) : Graph();
    const Graph& graph = drops_direction ? undirected : whole_;
    offer_edges(graph, form, keys);
    if (sort >= kForms) offer_colours(graph, form == kPlain ? View::Plain : View::Full, keys);
    return keys;
}

void PartFilter::offer_edges(const Graph& graph, Form form, Multiset& keys) const {
    const View view = form == kPlain ? View::Plain : View::Full;
    for (const Edge& edge : graph.edges()) {
        poll_cancel();
        const bool is_arc = form == kDirected && edge.source != edge.target;
        const auto offer = [&](OptionalText source, OptionalText label, OptionalText target) {
            const uint64_t strand = strand_colour(label, is_arc ? Direction::Out : Direction::None);
            keys.add(key_of(edge_feature(label_colour(source), strand, label_colour(target), is_arc), view));
        };
        with_and_without(
            form == kPlain ? OptionalText() : graph.optional_edge_label(edge.label), [&](auto label) {
                with_and_without(graph.optional_label(edge.source), [&](OptionalText source) {
                    with_and_without(graph.optional_label(edge.target), [&](OptionalText target) {
                        offer(source, label, target);
                        if (is_arc && !graph.directed()) offer(target, label, source);
                    });
                });
            });
    }
}

// It mirrors ColourRefinement::refine(), in which each edge adds a term to a sum.
void PartFilter::offer_colours(const Graph& graph, View view, Multiset& keys) const {
    ColourRefinement start;
    start.start(graph, view);
    std::vector<uint64_t> sums;
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        if (is_hub(node)) continue;
        sums.assign(1, 0);
        const auto add_edges = [&](Bundle bundle, Node other) {
            for (const uint64_t strand : start.strand_colours(bundle)) {
                const uint64_t term = mix(start.colours()[other] ^ strand);
                for (size_t i = 0, without = sums.size(); i < without; ++i) sums.push_back(sums[i] + term);
            }
        };
        add_edges(graph.loops(node), node);
        for (const Node& other : graph.neighbours(node)) add_edges(graph.link(other), other);
        std::ranges::sort(sums);
        sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
        for (const uint64_t sum : sums)
            keys.add(key_of(feature_of(Kind::FirstColour, hash_combine(start.colours()[node], sum)), view));
    }
}

}  // namespace gm::similarity
