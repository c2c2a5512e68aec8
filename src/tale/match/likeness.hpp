// Two quick measures of how alike the surroundings of two nodes are, for ordering pairs.
//
// Their *overlap* estimates the neighbours that they have in common. Each query label has some bits of a
// signature, of which a node sets one for each such neighbour. It bears noise well, but sees only one step.
//
// Their *radius* is the number of steps for which their surroundings are just the same, by colour refinement.
// It tells apart the branches of a molecule, whose first atoms all look alike.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <vector>

#include "algorithms/colour_refinement.hpp"
#include "base/bit_set.hpp"
#include "similarity/multiset.hpp"
#include "tale/match/workspace.hpp"

namespace gm::tale {

class Likeness {
public:
    explicit Likeness(const Workspace& work);

    // Call it after each Workspace::bind().
    void reset();

    uint32_t overlap(Node ours, Node theirs) {
        const uint32_t labelled = query_[ours].count_common(target_signature(theirs));
        return std::min(labelled + unlabelled_[ours], work_.pairing.target().degree(theirs));
    }

    // A bit for each of up to 64 query nodes, which must have edges. It is 0 only if no neighbour of `theirs`
    // matches that node's label.
    uint64_t labels_around(Node theirs, std::span<const Node> ours) {
        const ConstBitRow signature = target_signature(theirs);
        uint64_t found = 0;
        for (size_t i = ours.size(); i-- > 0;) {
            const uint32_t bit = first_bits_[ours[i]];
            found = found << 1U | static_cast<uint64_t>(signature.contains(bit % kBits)) | bit / kBits;
        }
        return found;
    }

    // From 0 to 8.
    uint32_t radius(Node ours, Node theirs) const {
        return coloured_ ? std::countr_zero(query_colours_[ours] ^ target_colours_[theirs]) / 8 : 0;
    }

private:
    static constexpr uint32_t kBits = 256;
    using Signature = BitSet<words_for_bits(kBits)>;
    // Unlike a Signature, this is left unset when it is allocated.
    using SignatureWords = std::array<uint64_t, words_for_bits(kBits)>;

    struct Field {
        uint32_t first;
        uint32_t width;
    };

    ConstBitRow target_signature(Node theirs) {
        if (known_[theirs] == 0) sign_target_node(theirs);
        return ConstBitRow(target_[theirs]);
    }

    static void add_neighbour(Signature& signature, Field field, uint32_t earlier_ones);
    void sign_target_node(Node node);
    template <class GoesOn>
    void colour(const Graph& graph, View view, std::vector<uint64_t>& colours, GoesOn goes_on);
    void colour_pair();

    const Workspace& work_;
    std::vector<Field> fields_;         // for each query label
    std::vector<Field> target_fields_;  // the same for each target label, where there are no groups
    std::vector<uint16_t> first_bits_;  // of each query node's field, or kBits if it has no label
    std::vector<Signature> query_;
    std::unique_ptr<SignatureWords[]> target_;  // set where known_; the rest of a huge one is never touched
    size_t target_room_ = 0;
    std::vector<uint32_t> unlabelled_;  // neighbours of each query node
    std::vector<uint8_t> known_;
    std::vector<uint32_t> seen_;                          // neighbours so far, for each query label
    std::vector<std::span<const LabelMatch>> accepting_;  // for each target label

    ColourRefinement refinement_;
    bool coloured_ = false;
    const Graph* coloured_form_ = nullptr;
    View coloured_view_ = View::Plain;
    std::vector<uint64_t> query_colours_, target_colours_;  // a byte of each round's colour, the first lowest
    similarity::Multiset all_query_colours_;                // in full, and of all rounds
};

}  // namespace gm::tale
