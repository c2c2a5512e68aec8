// Matches one query against one target after another.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "tale/match/refiner.hpp"

namespace gm::tale {

struct Match {
    double score;  // the share of the query's nodes and edges that it keeps
    uint32_t nodes;
    uint32_t edges;
    Mapping mapping;
};

// What differs between the methods.
class Strategy {
public:
    virtual ~Strategy() = default;

    // Call it after each Workspace::bind().
    virtual void reset() = 0;
    // Null if it finds none, or does not look for one. The target need not be bound.
    virtual const Mapping* exact_copy(const Graph& target) = 0;
    // The next match among the target nodes that are not taken. Those that it uses become taken.
    virtual Mapping match() = 0;
    // See Refiner. Only a method that screens has them.
    virtual Counted sketch() { return {}; }
    virtual Counted fill_in_sketch() { return {}; }
    virtual Mapping refine_sketch() { return {}; }
    // Whether a match deserves a row though the target has a better one.
    virtual bool is_further_occurrence(const Match& match) const = 0;
};

// Each thread needs its own.
class Aligner {
public:
    // Is shown a sketch (refiner.hpp) of the best match, and says how much more work the target deserves.
    enum class Effort { None, FillIn, Refine, StartAfresh };
    using Screen = std::function<Effort(const Match& sketch)>;

    explicit Aligner(const Plan& plan);

    // Up to per_graph matches, no two on the same target node, best first. A caller that knows
    // finds_exact_copy() to be false can save asking again.
    std::vector<Match> align(const Graph& target, bool may_be_exact = true, const Screen& screen = {});

    // Whether align() will find the whole query through the exact matcher.
    bool finds_exact_copy(const Graph& target) { return strategy_->exact_copy(target) != nullptr; }

private:
    Match measure(Mapping mapping) const;
    Match measure(Counted counted) const;

    Workspace work_;
    std::unique_ptr<Strategy> strategy_;
};

}  // namespace gm::tale
