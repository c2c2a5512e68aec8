// What a search has learnt of where a loose part of the query can start, if it has the target to itself.
#pragma once

#include <array>

#include "base/hash.hpp"
#include "sigma/node_set.hpp"
#include "sigma/small_plan.hpp"

namespace gm::sigma {

// It has a fixed size, and forgets one piece to make room for another.
template <size_t Words>
class PieceMemo {
public:
    struct Piece {
        StepSet steps = 0;
        StepSet overtaken = 0;
        int32_t slack = 0;

        bool operator==(const Piece&) const = default;
    };
    struct Starts {
        NodeSet<Words> good;
        NodeSet<Words> bad;
    };

    void forget_all() { ++era_; }

    // Valid until the next call.
    Starts& operator[](const Piece& piece) {
        Entry& entry = entries_[mix(piece.steps + mix(piece.overtaken + piece.slack)) % entries_.size()];
        if (entry.era != era_ || entry.piece != piece) entry = {era_, piece, {}};
        return entry.starts;
    }

private:
    struct Entry {
        uint64_t era = 0;
        Piece piece;
        Starts starts;
    };

    uint64_t era_ = 0;
    std::array<Entry, 256> entries_;
};

}  // namespace gm::sigma
