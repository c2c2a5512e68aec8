// The best match of a query in one target by one of three measures, in order or not, and all three figures
// for it.
#pragma once

#include <cmath>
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
    // What each way of aligning needs to know of the query. At least one of the two is there.
    std::optional<Background> unordered;
    std::optional<OrderedQuery> ordered;
    bool weighs_texture = true;  // which changes only evidence below 0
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
    // measure is below `least` may be left out.
    std::vector<Comparison> compare(const Graph& target, bool may_be_exact = true, double least = -HUGE_VAL);
    bool finds_exact_copy(const Graph& target) {
        return unordered_ && unordered_->aligner.finds_exact_copy(target);
    }

private:
    struct Unordered {
        Unordered(const Plan& plan, const Background& background)
            : aligner(plan), pieces(background), texture(plan.query.graph()) {}

        Aligner aligner;
        PieceWeigher pieces;
        Texture texture;
    };
    struct Ordered {
        explicit Ordered(const ChainProfile& profile) : aligner(profile) {}

        ChainAligner aligner;
        Chain chain;
    };

    Comparison figures_of(Mapping mapping) const;
    Comparison figures_of(Mapping mapping, uint32_t kept_edges) const;
    Comparison weigh(Comparison whole);
    std::vector<Comparison> compare_in_any_order(bool may_be_exact, double least);
    std::optional<Comparison> compare_in_order();

    const Question& question_;
    Pairing pairing_;
    uint64_t target_size_ = 0;
    std::optional<Unordered> unordered_;
    std::optional<Ordered> ordered_;
};

}  // namespace gm::tale
