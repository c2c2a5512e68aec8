#include "alignment/near/stars.hpp"

#include <algorithm>

namespace gm::alignment {
namespace {

// Calls visit(ours, theirs) for the labels with equal texts. Those of each graph are in the order of their
// texts, after no label.
template <class OurText, class TheirText, class Visit>
void for_each_equal_label(Label our_count, OurText our_text, Label their_count, TheirText their_text,
                          Visit visit) {
    visit(kNoLabel, kNoLabel);
    for (Label ours = 1, theirs = 1; ours < our_count && theirs < their_count;) {
        const int order = our_text(ours).compare(their_text(theirs));
        if (order == 0) visit(ours, theirs);
        ours += order <= 0 ? 1 : 0;
        theirs += order >= 0 ? 1 : 0;
    }
}

}  // namespace

void Stars::read(const Graph& a, const Graph& b) {
    graphs_ = {&a, &b};
    their_labels_.assign(a.label_count(), kNotShared);
    for_each_equal_label(
        a.label_count(), [&](Label label) { return a.label_text(label); }, b.label_count(),
        [&](Label label) { return b.label_text(label); },
        [&](Label ours, Label theirs) { their_labels_[ours] = theirs; });

    edge_labels_[0].assign(a.edge_label_count(), 0);
    edge_labels_[1].assign(b.edge_label_count(), 0);
    Label shared = 0;
    for_each_equal_label(
        a.edge_label_count(), [&](Label label) { return a.edge_label_text(label); }, b.edge_label_count(),
        [&](Label label) { return b.edge_label_text(label); },
        [&](Label ours, Label theirs) { edge_labels_[0][ours] = edge_labels_[1][theirs] = ++shared; });

    directions_ = a.directed() || b.directed() ? 2 : 1;
    trait_count_ = size_t{shared + 1} * directions_;
    list_traits(0);
    list_traits(1);
}

void Stars::list_traits(unsigned side) {
    const Graph& own = graph(side);
    std::vector<Trait>& traits = traits_[side];
    traits.clear();
    starts_[side].assign(1, 0);
    for (Bundle bundle = 0; bundle < own.bundle_count(); ++bundle) {
        for (const Strand strand : own.strands(bundle)) {
            // A loop has no direction, and is only ever compared with loops.
            const unsigned direction = strand.direction() == Direction::In ? 1 : 0;
            traits.push_back(direction);
            if (const Label label = edge_labels_[side][strand.label()])
                traits.push_back(label * directions_ + direction);
        }
        if (own.strands(bundle).size() > 1) std::sort(traits.begin() + starts_[side].back(), traits.end());
        starts_[side].push_back(traits.size());
    }
}

int Stars::gain(Bundle ours, Bundle theirs) const {
    const std::span<const Trait> first = traits(0, ours), second = traits(1, theirs);
    int common = 0;
    for (size_t i = 0, j = 0; i < first.size() && j < second.size();) {
        const Trait x = first[i], y = second[j];
        common += x == y ? 1 : 0;
        i += x <= y ? 1 : 0;
        j += y <= x ? 1 : 0;
    }
    return common;
}

}  // namespace gm::alignment
