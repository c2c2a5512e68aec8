// Exact subgraph matching of one query against many targets.
//
// A *mapping* gives each query node a target node of its own, its *image* or partner, so that labels match
// and each edge of the query lies on an edge of the target. A call goes through up to two stages:
//
// 1. quick/ is plain backtracking in a fixed order. It needs almost no set-up, and settles nearly every
//    molecule. It gives up after about as many steps as the second stage takes to set up, unless it is
//    *patient*, as it is for a small pattern with joint conditions or paths.
// 2. deep/ is a constraint solver, with domains, propagation, backjumping and restarts. It also does all
//    listing for plain graphs. deep_search.hpp tells how it works.
//
// problem/ holds what both stages know, filter/ what narrows the second, and tuning.hpp their constants.
// Both ask problem/compatibility.hpp which nodes and edges may pair, so they are the same for a pattern as
// for a plain graph. conditions/ gives a pattern's answers.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "query/any_query.hpp"

namespace gm {
class LazyProperties;
}

namespace gm::exact {

class Compatibility;

inline constexpr uint64_t kUnlimited = UINT64_MAX;

struct MatchParameters {
    // The target may have no further edge or loop among the mapped nodes.
    bool induced = false;
    // Mappings that cover the same nodes and edges count once.
    bool unique_subgraphs = false;
    // The most steps for one call. A step is about one look at a target node, some nanoseconds.
    uint64_t step_budget = kUnlimited;
};

// The query must outlive the result.
std::unique_ptr<Compatibility> compatibility_of(const Query& query, const MatchParameters& parameters);
std::unique_ptr<Compatibility> compatibility_of(const AnyQuery& query, const MatchParameters& parameters);

// Each thread needs its own. Its buffers grow to suit the largest target, and are then reused. What a call
// gives depends on the query, the parameters and that target alone.
class Matcher {
public:
    using Visitor = std::function<void(const Mapping&)>;

    // The query must outlive the matcher.
    explicit Matcher(const Query& query, const MatchParameters& parameters = {});
    explicit Matcher(const AnyQuery& query, const MatchParameters& parameters = {});
    // The compatibility must have been made for the same `induced`.
    Matcher(std::unique_ptr<Compatibility> compatibility, const MatchParameters& parameters);
    Matcher(Matcher&&) noexcept;
    ~Matcher();

    // A mapping of every query node, which lasts until the next call, or null if none was found.
    const Mapping* first(const Graph& target);

    // The number of mappings, or `limit` if that is less.
    uint64_t count(const Graph& target, uint64_t limit = kUnlimited);

    // Visits up to `limit` mappings, and returns how many.
    uint64_t for_each(const Graph& target, uint64_t limit, const Visitor& visit);

    // The properties of the targets of the next calls, if the caller may have them open. Null if it has not.
    void share_properties(LazyProperties* properties);

    // For asking about one target again and again while the compatibility's answers change, as those of an
    // EXISTS do with the node that it starts at. All the calls after one bind() share a step budget.
    void bind(const Graph& target);
    bool has_mapping();
    // Refines the candidates, for the sake of all those calls. The compatibility must now allow whatever it
    // will allow later.
    void narrow();

    // Whether the step budget ended the last call early, so that there may be more than it found.
    bool out_of_steps() const;
    // The steps that the last call took.
    uint64_t steps() const;

private:
    struct Engine;
    std::unique_ptr<Engine> engine_;
};

}  // namespace gm::exact
