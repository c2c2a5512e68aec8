#include "tale/match/conditions.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "tale/index/neighbourhood.hpp"

namespace gm::tale {
namespace {

constexpr uint32_t kUnknown = UINT32_MAX;

double fraction(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
}

}  // namespace

void Conditions::Connections::reset(const Graph& graph) {
    graph_ = &graph;
    for (std::vector<uint32_t>& counts : connections_) counts.clear();
}

uint32_t Conditions::Connections::count(Node node, Direction side) {
    std::vector<uint32_t>& counts = connections_[static_cast<size_t>(side)];
    if (counts.empty()) {
        counts.assign(graph_->node_count(), kUnknown);
        marked_.assign(graph_->node_count(), false);
    }
    if (counts[node] != kUnknown) return counts[node];

    const std::span<const Node> around = graph_->neighbours(node);
    for (const Node& other : around) marked_[other] = on_side(*graph_, other, side);
    uint64_t ends = 0;
    for (const Node other : around) {
        poll_cancel();
        if (!marked_[other]) continue;
        constexpr size_t kStepsPerSearch = 16;
        if (graph_->degree(other) > around.size() * kStepsPerSearch) {
            for (const Node third : around) ends += marked_[third] && graph_->adjacent(other, third) ? 1 : 0;
        } else {
            for (const Node third : graph_->neighbours(other)) ends += marked_[third] ? 1 : 0;
        }
    }
    for (const Node other : around) marked_[other] = false;
    return counts[node] = ends / 2;
}

void Conditions::reset() {
    target_.reset(pairing_.target());
    if (query_form_ != &pairing_.query()) query_.reset(pairing_.query());
    query_form_ = &pairing_.query();

    // Whether each query label has at most one partner, and the partners ascend as the labels do.
    labels_are_exclusive_ = true;
    Label last = kNoLabel;
    for (Label label = 1; label < query_form_->label_count(); ++label) {
        for (const Label partner : pairing_.target_labels(label)) {
            if (partner <= last || pairing_.target_labels(label).size() > 1) labels_are_exclusive_ = false;
            last = partner;
        }
    }
}

std::optional<double> Conditions::quality(Node ours, Node theirs, double rho) {
    static constexpr std::array kAllSides = {Direction::None, Direction::Out, Direction::In};
    const auto sides =
        pairing_.direction_counts() ? std::span(kAllSides).last(2) : std::span(kAllSides).first(1);
    double degree = 0, connections = 0, misses = 0, connection_misses = 0;
    for (const Direction side : sides) {
        const uint32_t wanted = degree_on_side(*query_form_, ours, side);
        const Allowance allowed(rho, wanted);
        if (degree_on_side(pairing_.target(), theirs, side) + allowed.neighbours < wanted)
            return std::nullopt;
        const uint32_t missing = wanted - shared_neighbours(ours, theirs, side);
        if (missing > allowed.neighbours) return std::nullopt;
        const uint32_t linked = query_.count(ours, side);
        const uint32_t unlinked = linked == 0 ? 0 : linked - std::min(linked, target_.count(theirs, side));
        if (unlinked > allowed.connections) return std::nullopt;
        degree += wanted;
        connections += linked;
        misses += missing;
        connection_misses += unlinked;
    }
    return 2 - fraction(misses, degree) - fraction(connection_misses, connections) / std::max(1.0, misses);
}

// Both lists are in order of label, so the multisets intersect in one merge.
uint32_t Conditions::shared_by_label(Node ours, Node theirs) const {
    const Graph& target = pairing_.target();
    const std::span<const Node> offered = target.neighbours(theirs);
    uint32_t shared = 0;
    auto next = offered.begin();
    for (const Node other : query_form_->neighbours(ours)) {
        const std::span<const Label> labels = pairing_.target_labels(query_form_->label(other));
        if (query_form_->label(other) == kNoLabel) {
            ++shared;  // takes whatever is left over
        } else if (!labels.empty()) {
            const NodeRange range = target.nodes_with(labels[0]);
            while (next != offered.end() && *next < range.first) ++next;
            if (next == offered.end() || *next >= range.last) continue;
            ++next;
            ++shared;
        }
    }
    return std::min<uint32_t>(shared, offered.size());
}

// With groups or edge labels, one neighbour can match several kinds, so it takes a maximum matching.
uint32_t Conditions::shared_neighbours(Node ours, Node theirs, Direction side) {
    if (labels_are_exclusive_ && pairing_.adjacency_suffices()) return shared_by_label(ours, theirs);
    const Graph& target = pairing_.target();
    const std::span<const Node> wanted = query_form_->neighbours(ours);
    const auto list_partners = [&](uint32_t row, auto offer) {
        poll_cancel();
        const Node& seeker = wanted[row];
        const auto offer_in = [&](NodeRange range) {
            return std::ranges::any_of(target.neighbours_in(theirs, range), [&](const Node& other) {
                return edges_match(query_form_->link(seeker), target.link(other), side) &&
                       offer(&other - target.neighbours(theirs).data());
            });
        };
        if (query_form_->label(seeker) == kNoLabel) {
            offer_in({0, target.node_count()});
            return;
        }
        for (const Label label : pairing_.target_labels(query_form_->label(seeker))) {
            if (offer_in(target.nodes_with(label))) return;
        }
    };
    neighbours_.reset(wanted.size(), target.degree(theirs));
    uint32_t shared = 0;
    for (uint32_t row = 0; row < wanted.size(); ++row)
        shared += on_side(*query_form_, wanted[row], side) && neighbours_.augment(row, list_partners) ? 1 : 0;
    return shared;
}

bool Conditions::edges_match(Bundle ours, Bundle theirs, Direction side) const {
    if (side == Direction::None) return pairing_.shared_edges(ours, theirs) > 0;
    const Graph& target = pairing_.target();
    for (const Strand wanted : query_form_->strands(ours)) {
        for (const Strand offered : target.strands(theirs)) {
            if (wanted.direction() != side || offered.direction() != side) continue;
            const OptionalText label = query_form_->optional_edge_label(wanted.label());
            if (!label || label == target.optional_edge_label(offered.label())) return true;
        }
    }
    return false;
}

}  // namespace gm::tale
