#include "alignment/label_objective.hpp"

#include <array>
#include <functional>
#include <tuple>

#include "base/cancel.hpp"

namespace gm::alignment {
namespace {

constexpr size_t kMostTabledBundlePairs = 4096;

// Both graphs number their labels in the order of the texts, so one walk through both finds the equal ones.
template <class TextOf>
std::vector<Label> equal_texts(const Graph& a, Label our_count, const Graph& b, Label their_count,
                               TextOf text_of) {
    std::vector<Label> equal(our_count, SharedLabels::kNotShared);
    equal[kNoLabel] = kNoLabel;
    for (Label ours = 1, theirs = 1; ours < our_count && theirs < their_count;) {
        poll_cancel();
        const int order = std::invoke(text_of, a, ours).compare(std::invoke(text_of, b, theirs));
        if (order == 0) equal[ours] = theirs;
        ours += order <= 0 ? 1 : 0;
        theirs += order >= 0 ? 1 : 0;
    }
    return equal;
}

}  // namespace

SharedLabels::SharedLabels(const Graph& a, const Graph& b)
    : of_nodes(equal_texts(a, a.label_count(), b, b.label_count(), &Graph::label_text)),
      of_edges(equal_texts(a, a.edge_label_count(), b, b.edge_label_count(), &Graph::edge_label_text)) {}

LabelObjective::LabelObjective(const Graph& a, const Graph& b, const LabelGains& gains,
                               std::vector<Exchange> exchanges)
    : Objective(a, b),
      gains_(gains),
      shared_(a, b),
      exchanges_(std::move(exchanges)),
      has_loops_(a.has_loops() && b.has_loops()) {
    cancellable_sort(exchanges_, [](const Exchange& x, const Exchange& y) {
        return std::tie(x.ours, x.theirs) < std::tie(y.ours, y.theirs);
    });
    const size_t pairs = size_t{a.bundle_count()} * b.bundle_count();
    if (pairs > kMostTabledBundlePairs) return;
    bundle_gains_.reserve(pairs);
    for (Bundle ours = 0; ours < a.bundle_count(); ++ours) {
        for (Bundle theirs = 0; theirs < b.bundle_count(); ++theirs)
            bundle_gains_.push_back(work_out(ours, theirs));
    }
}

std::span<const Exchange> LabelObjective::exchanges_of(Label ours) const {
    return {std::ranges::lower_bound(exchanges_, ours, {}, &Exchange::ours),
            std::ranges::upper_bound(exchanges_, ours, {}, &Exchange::ours)};
}

Gain LabelObjective::exchange_gain(Label ours, Label theirs) const {
    const std::span<const Exchange> listed = exchanges_of(ours);
    const auto found = std::ranges::lower_bound(listed, theirs, {}, &Exchange::theirs);
    return found != listed.end() && found->theirs == theirs ? found->gain : gains_.other_nodes;
}

void LabelObjective::possible_partners(Node ours, std::vector<NodeRange>& ranges) const {
    if (gains_.other_nodes != kBarred) return Objective::possible_partners(ours, ranges);
    ranges.clear();
    const Label equal = shared_.of_nodes[a().label(ours)];
    if (equal != SharedLabels::kNotShared) ranges.push_back(b().nodes_with(equal));
    for (const Exchange& exchange : exchanges_of(a().label(ours)))
        ranges.push_back(b().nodes_with(exchange.theirs));
    std::erase_if(ranges, [](NodeRange range) { return range.size() == 0; });
    std::ranges::sort(ranges, {}, &NodeRange::first);
}

Ceiling LabelObjective::ceiling_of(Node ours) const {
    const auto gain_of_all = [&](Bundle bundle) {
        return static_cast<Gain>(a().strands(bundle).size()) * gains_.equal_edges;
    };
    Ceiling ceiling{gains_.equal_nodes + gain_of_all(a().loops(ours))};
    for (const Node& other : a().neighbours(ours)) ceiling.edges += gain_of_all(a().link(other));
    return ceiling;
}

Node LabelObjective::likely_partner(Node ours, Random& random) const {
    Label label = shared_.of_nodes[a().label(ours)];
    if (!exchanges_.empty()) {
        const std::span<const Exchange> listed = exchanges_of(a().label(ours));
        const uint32_t choice = random.below(listed.size() + (label != SharedLabels::kNotShared ? 1 : 0));
        if (choice < listed.size()) label = listed[choice].theirs;
    }
    return random_node_with(b(), label, random);
}

// Strands are sorted by label and then direction, and the shared labels are in one order in both graphs.
Overlap LabelObjective::overlap(std::span<const Strand> ours, std::span<const Strand> theirs) const {
    std::array<uint32_t, 3> our_counts{}, their_counts{};
    for (const Strand strand : theirs) ++their_counts[static_cast<size_t>(strand.direction())];
    Overlap found;
    size_t at = 0;
    for (const Strand strand : ours) {
        poll_cancel();
        ++our_counts[static_cast<size_t>(strand.direction())];
        const Label label = shared_.of_edges[strand.label()];
        if (label == SharedLabels::kNotShared) continue;
        const uint32_t code = Strand::of(label, strand.direction()).code;
        while (at < theirs.size() && theirs[at].code < code) ++at;
        if (at == theirs.size() || theirs[at].code != code) continue;
        ++found.equal;
        ++at;
    }
    for (size_t direction = 0; direction < our_counts.size(); ++direction)
        found.other += std::min(our_counts[direction], their_counts[direction]);
    found.other -= found.equal;
    return found;
}

Gain LabelObjective::work_out(Bundle ours, Bundle theirs) const {
    return gain_of(overlap(a().strands(ours), b().strands(theirs)));
}

}  // namespace gm::alignment
