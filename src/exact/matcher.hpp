// Exact subgraph matching of one query against many targets.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "query/query.hpp"

namespace gm::exact {

inline constexpr uint64_t kUnlimited = UINT64_MAX;

struct MatchParameters {
    // The target may have no further edge or loop among the mapped nodes.
    bool induced = false;
    // Mappings that cover the same nodes and edges count once.
    bool unique_subgraphs = false;
    // The most steps for one call. A step is about one look at a target node, some nanoseconds.
    uint64_t step_budget = kUnlimited;
    // Whether to try plain backtracking first. Turning it off lets tests reach the deep search on small
    // graphs.
    bool quick_start = true;
};

// Each thread needs its own. Its buffers grow to suit the largest target, and are then reused.
// What a call gives depends on the query, the parameters and that target alone.
class Matcher {
public:
    using Visitor = std::function<void(const Mapping&)>;

    // The query must outlive the matcher.
    explicit Matcher(const Query& query, const MatchParameters& parameters = {});
    Matcher(Matcher&&) noexcept;
    ~Matcher();

    // A mapping of every query node, which lasts until the next call, or null if none was found.
    const Mapping* first(const Graph& target);

    // The number of mappings, or `limit` if that is less.
    uint64_t count(const Graph& target, uint64_t limit = kUnlimited);

    // Visits up to `limit` mappings, and returns how many.
    uint64_t for_each(const Graph& target, uint64_t limit, const Visitor& visit);

    // Whether the step budget ended the last call early, so that there may be more than it found.
    bool out_of_steps() const;
    // The steps that the last call took.
    uint64_t steps() const;

private:
    struct Engine;
    std::unique_ptr<Engine> engine_;
};

}  // namespace gm::exact
