// Matches one query against one target after another.
#pragma once

#include <optional>
#include <vector>

#include "exact/matcher.hpp"
#include "tale/match/refiner.hpp"

namespace gm::tale {

struct Match {
    double score;  // the share of the query's nodes and edges that it keeps
    uint32_t nodes;
    uint32_t edges;
    Mapping mapping;
};

// Each thread needs its own.
class Aligner {
public:
    explicit Aligner(const Plan& plan);

    // Up to per_graph matches, no two on the same target node, best first. A caller that knows
    // finds_exact_copy() to be false can save asking again.
    std::vector<Match> align(const Graph& target, bool may_be_exact = true);

    // Whether align() will find the whole query through the exact matcher.
    bool finds_exact_copy(const Graph& target) { return exact_copy(target) != nullptr; }

private:
    void bind(const Graph& target);
    const Mapping* exact_copy(const Graph& target) { return exact_ ? exact_->first(target) : nullptr; }
    Match measure(Mapping mapping) const;

    Workspace work_;
    // These two are for refinement alone.
    std::optional<Refiner> refiner_;
    std::optional<exact::Matcher> exact_;
};

}  // namespace gm::tale
