// The best match of a query in one target by one of three measures, in order or not, and all three figures
// for it.
#pragma once

#include <cmath>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "tale/chain/chain_aligner.hpp"
#include "tale/evidence/pieces.hpp"
#include "tale/evidence/texture.hpp"
#include "tale/match/aligner.hpp"

namespace gm::tale {

enum class Measure { Evidence, Coverage, Similarity };

// Raises an error for an unknown name.
Measure measure_named(std::string_view name);

// Of a match that keeps so many nodes and edges, between graphs of these sizes.
inline double coverage_of(uint64_t matched, uint64_t query) {
    return static_cast<double>(matched) / static_cast<double>(query);
}
inline double similarity_of(uint64_t matched, uint64_t query, uint64_t target) {
    return static_cast<double>(matched) / static_cast<double>(query + target - matched);
}

// The query, prepared for ordered alignment, and the targets that it is aligned with in that way.
struct OrderedQuery {
    enum class Targets { Chains, All };

    OrderedQuery(const Query& query, Kernel kernel, Targets targets)
        : profile(query, kernel), targets(targets) {}

    // Returns whether the target is one of them, and if so leaves it in `chain`.
    bool read(const Graph& target, Chain& chain) const {
        chain.read(target, targets == Targets::Chains);
        return targets == Targets::All || chain.is_chain();
    }

    ChainProfile profile;
    Targets targets;
};

// What is asked of each pair. Immutable, so threads may share it.
struct Question {
    // With nothing for `in_order`, two chains are aligned both ways.
    Question(const Plan& plan, Measure measure, std::optional<bool> in_order, Kernel kernel = best_kernel());

    const Plan& plan;
    const Measure measure;
    // The ways of aligning, of which there is at least one.
    bool unordered = false;
    std::optional<OrderedQuery> ordered;
    bool screens = false;  // whether a sketch may decide how much work a target gets (screen.hpp)
    // A caller that ranks by another measure may turn these off to save time. Texture changes only evidence
    // below 0.
    bool weighs_evidence = true;
    bool weighs_texture = true;

    // It is made on first use, by any thread.
    const Background& background() const;

private:
    mutable std::mutex mutex_;
    mutable std::optional<Background> background_;
};

struct Figures {
    double evidence = 0;
    double coverage = 0;
    double similarity = 0;
    uint32_t nodes = 0;
    uint32_t edges = 0;

    double operator[](Measure measure) const {
        switch (measure) {
            case Measure::Coverage:
                return coverage;
            case Measure::Similarity:
                return similarity;
            case Measure::Evidence:
                break;
        }
        return evidence;
    }
};

struct Comparison {
    Figures figures;
    Mapping mapping;
};

// Each thread needs its own.
class Comparer {
public:
    explicit Comparer(const Question& question);

    // Up to the plan's per_graph matches, best first. None if no two nodes can be paired. Those whose
    // measure is below `least` may be left out, or have too low a one.
    std::vector<Comparison> compare(const Graph& target, bool may_be_exact = true, double least = -HUGE_VAL);
    bool finds_exact_copy(const Graph& target) {
        return unordered_ && unordered_->aligner.finds_exact_copy(target);
    }

private:
    struct Unordered {
        explicit Unordered(const Plan& plan) : aligner(plan) {}

        Aligner aligner;
        // Each is made on first use.
        std::optional<PieceWeigher> pieces;
        std::optional<Texture> texture;
    };
    struct Ordered {
        explicit Ordered(const ChainProfile& profile) : aligner(profile) {}

        ChainAligner aligner;
        Chain chain;
    };

    Comparison figures_of(Mapping mapping) const;
    Comparison figures_of(Mapping mapping, uint32_t kept_edges) const;
    struct Piece {
        Mapping mapping;
        double evidence;
    };
    Piece weigh(Mapping mapping, size_t most_pieces = SIZE_MAX);
    Comparison with_evidence(Comparison whole, Piece piece, double least);
    std::vector<Comparison> compare_in_any_order(bool may_be_exact, bool screens, double least);
    std::optional<Comparison> compare_in_order();

    const Question& question_;
    Pairing pairing_;
    uint64_t target_size_ = 0;
    std::optional<Unordered> unordered_;
    std::optional<Ordered> ordered_;
};

}  // namespace gm::tale
