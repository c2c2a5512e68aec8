// Simulated annealing on a mapping.
//
// The annealer visits the nodes in turn, and lets each choose among its moves (move_chooser.hpp). While the
// *temperature* is high it often takes one that loses, which lets the mapping leave a poor arrangement. As
// the temperature falls, the mapping settles.
//
// In a large graph the nodes of a *batch* all choose before any of them moves, so threads can share that
// work. The batches and their random numbers do not depend on the threads, and so neither does the result.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "alignment/heuristic/move_chooser.hpp"
#include "base/parallel.hpp"

namespace gm::alignment {

// Temperatures are multiples of Objective::typical_gain().
struct Cooling {
    double first_temperature;
    double last_temperature;
    int64_t steps;
};

// `Gains` is the objective's own class, so that its gains are worked out inline.
template <class Gains>
class Annealer {
public:
    Annealer(const Gains& gains, const Terrain& terrain, Mapping start, uint64_t seed)
        : gains_(gains),
          state_(gains, terrain, std::move(start)),
          turns_(gains.a().node_count()),
          random_(seed) {}

    // Moves these nodes, which must have no seed. Others move only to make way. The best mapping on the way
    // is offered to `best`, and the annealer stays at the last. It stops early at the bound of `best`.
    void run(std::span<const Node> nodes, const Cooling& cooling, Solution& best) {
        constexpr int kStages = 64;
        const double decay =
            std::pow(cooling.last_temperature / cooling.first_temperature, 1.0 / (kStages - 1));
        double temperature = cooling.first_temperature * static_cast<double>(gains_.typical_gain());
        const size_t batch = std::clamp<size_t>(nodes.size() / kBatchesPerSweep, 1, kLargestBatch);
        steps_ = next_copy_ = 0;
        size_t next = 0;
        for (int stage = 1; stage <= kStages && !nodes.empty(); ++stage, temperature *= decay) {
            while (steps_ < cooling.steps / kStages * stage && gain() < best.bound) {
                poll_cancel();
                if (batch < kSmallestBatch) {
                    const Node ours = next_to_visit(nodes, next);
                    make(choosers_.get(0, state_).choose(ours, temperature, random_), best);
                    continue;
                }
                moves_.resize(batch);
                for (Move& move : moves_) move.ours = next_to_visit(nodes, next);
                visit_together(temperature, best);
            }
        }
        best.consider(mapping(), gain());
    }

    const Mapping& mapping() const { return state_.mapping(); }
    Gain gain() const { return state_.gain(); }

private:
    // A node that already gains all that it can would only move to make room for another. So most of its
    // turns are skipped.
    Node next_to_visit(std::span<const Node> nodes, size_t& next) {
        while (true) {
            const Node ours = nodes[next];
            next = next + 1 < nodes.size() ? next + 1 : 0;
            if (!state_.is_full(ours) || ++turns_[ours] % kTurnsPerVisitWhenFull == 0) return ours;
            ++steps_;
        }
    }

    void visit_together(double temperature, Solution& best) {
        const uint64_t seed = random_.next();
        parallel_for(moves_.size(), [&](size_t item, unsigned thread) {
            Random random(seed + item);
            moves_[item] = choosers_.get(thread, state_).choose(moves_[item].ours, temperature, random);
        });
        for (Move& move : moves_) {
            poll_cancel();
            // An earlier move of the batch may have spoilt this one.
            const Gain expected = std::min<Gain>(move.change, 0);
            if (move.is_change) move.is_change = state_.weigh(move.ours, move.theirs) >= expected;
            make(move, best);
        }
    }

    void make(const Move& move, Solution& best) {
        steps_ += move.steps;
        if (!move.is_change) return;
        // Copying a large mapping at every improvement would take longer than the moves.
        if (move.change < 0 && gain() > best.gain && steps_ >= next_copy_) {
            best.consider(mapping(), gain());
            next_copy_ = steps_ + static_cast<int64_t>(mapping().size());
        }
        steps_ += state_.move(move.ours, move.theirs);
    }

    const Gains& gains_;
    HeldMapping<Gains> state_;
    PerThread<MoveChooser<Gains>> choosers_;
    std::vector<Move> moves_;
    std::vector<uint32_t> turns_;  // by node
    Random random_;
    int64_t steps_ = 0, next_copy_ = 0;
};

}  // namespace gm::alignment
