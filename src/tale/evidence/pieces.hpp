// How much a match says for two graphs being related, in bits: unrelated graphs have one as good about once
// in 2^bits. It depends on the pair alone.
//
// A *piece* is a connected part of a match. It is weighed by building it up a pair at a time, and counting
// how many such pieces chance would give. Each pair multiplies that count by:
//
//   - the chance that the labels agree, which is the share of nodes that have the label, or more
//     beside a label that it often goes with;
//   - the ways to choose the pair: any two nodes for the first, and a free neighbour of an earlier
//     pair for the rest;
//   - the chance of each further edge that it keeps, which closes a cycle;
//   - the chance that two nodes with its label have one degree, if they have.
//
// The piece as a whole also pays for the choice of which neighbours it takes in, and where edges and degrees
// agree. Its bits are -log2 of the count. It is cut back to where they were greatest, and is dropped unless
// they are above 0.
//
// Take a triangle that two graphs of 32 nodes share, where every label is unique and every node has 3
// neighbours. The labels give 3 x 5 bits, and the closing edge about 3. The first pair costs 10 bits and the
// others under 2 each, and taking 2 of 5 neighbours costs about 5. So about 1 bit is left: it happens to
// every second pair of such graphs.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "base/hash_table.hpp"
#include "query/pairing.hpp"
#include "tale/chain/transitions.hpp"
#include "tale/match/plan.hpp"

namespace gm::tale {

// What the query says of chance. Immutable, so threads may share it.
struct Background {
    explicit Background(const Plan& plan);

    double closure;  // the chance that nodes two or three steps apart are adjacent, whichever is greater
    Transitions labels;
};

// Each thread needs its own.
class PieceWeigher {
public:
    explicit PieceWeigher(const Background& background) : background_(background) {}

    // What each piece pays for the choice of its first pair.
    static double start_bits(const Pairing& pairing) {
        return std::log2(static_cast<double>(pairing.query().node_count()) * pairing.target().node_count());
    }

    // Takes the pieces whose bits are not above 0 out of the mapping, and returns the bits of the rest. If
    // that would leave none, the best piece stays, and its bits are returned. The mapping must have a pair.
    // Pieces are grown from the densest parts of the match, up to `most_pieces` of them.
    double weigh(const Pairing& pairing, Mapping& mapping, size_t most_pieces = SIZE_MAX);

private:
    // Events that each might happen by chance.
    struct Trials {
        double bits = 0;  // -log2 of the chances of the successes
        uint32_t successes = 0;
        uint32_t failures = 0;

        double surprise() const;
    };

    // The sums over a piece.
    struct Tally {
        double bits = 0;  // of its labels, less those of choosing its pairs
        uint32_t nodes = 0;
        uint32_t passed_over = 0;  // neighbours in the query that it does not hold
        Trials cycles, degrees;

        double total() const;
    };

    // The links of a query node's partner that can stand for one of the query's bundles.
    struct FittingLinks {
        uint64_t key;  // the query node and the bundle
        std::optional<uint32_t> count = std::nullopt;
    };

    // A query node beside the piece that is growing.
    struct Neighbour {
        uint32_t kept = 0, lost = 0;   // its links to the piece
        const Node* way_in = nullptr;  // the first kept link, as its parent sees it
        Node parent = kNoNode;
        double closing_bits = 0;  // of the other kept links
        double label_bits = 0;    // given the labels at those links
    };

    enum class State : uint8_t { Free, Growing, Settled };

    void weigh_labels();
    void weigh_degrees();
    void find_kept_links();
    bool keeps(const Node& other) const { return is_kept_[pairing_->query().entry(other)] != 0; }
    std::vector<Node> roots() const;
    double closing_bits(Node a, Node b) const;
    double choice_bits(Node parent, const Node& child);
    double gain(Node ours);
    void add(Node ours, Tally& tally);
    double grow(Node root);

    const Background& background_;
    const Pairing* pairing_ = nullptr;
    const Mapping* mapping_ = nullptr;
    std::vector<double> label_bits_, degree_bits_;  // by query node
    std::vector<uint8_t> is_kept_;                  // by entry of the query's adjacency
    std::vector<Node> beside_;                      // some neighbour of each target node, and last none
    std::vector<State> states_;
    std::vector<uint8_t> tries_;  // how many pieces each node has grown into
    std::vector<Neighbour> neighbours_;
    std::vector<uint32_t> links_used_;
    HashTable<FittingLinks> fitting_links_;
    std::vector<std::pair<double, Node>> queue_;
    std::vector<Node> piece_, touched_;
};

}  // namespace gm::tale
