// The edges of two graphs, in a form in which what two nodes or two bundles can gain is a count.
//
// With unit costs, pairing two edges that point the same way saves one edit, and another if their labels are
// equal. So each edge is given two *traits*: its direction, and its direction with its label. Two lists of
// edges then gain as much as they have traits in common. A label that only one graph has needs no trait.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm::alignment {

class Stars {
public:
    using Trait = uint16_t;
    static constexpr Label kNotShared = UINT32_MAX;

    // Refilling one object allocates nothing. Either both graphs are directed, or one has no edges, or
    // neither is directed.
    void read(const Graph& a, const Graph& b);

    // Side 0 is `a`.
    const Graph& graph(unsigned side) const { return *graphs_[side]; }
    size_t trait_count() const { return trait_count_; }
    // Sorted, with repeats.
    std::span<const Trait> traits(unsigned side, Bundle bundle) const {
        return {traits_[side].data() + starts_[side][bundle],
                traits_[side].data() + starts_[side][bundle + 1]};
    }
    // The trait as the other end of the edge sees it.
    size_t reversed(Trait trait) const { return trait ^ (directions_ - 1); }
    // What a bundle of `a` and one of `b` gain as partners.
    int gain(Bundle ours, Bundle theirs) const;
    // The label of `b` with the same text, or kNotShared.
    Label their_label(Label ours) const { return their_labels_[ours]; }

private:
    void list_traits(unsigned side);

    std::array<const Graph*, 2> graphs_{};
    std::vector<Label> their_labels_;
    std::array<std::vector<Label>, 2> edge_labels_;  // as numbers from 1 among those that both have, or 0
    unsigned directions_ = 1;
    size_t trait_count_ = 0;
    std::array<std::vector<Trait>, 2> traits_;
    std::array<std::vector<uint32_t>, 2> starts_;
};

}  // namespace gm::alignment
