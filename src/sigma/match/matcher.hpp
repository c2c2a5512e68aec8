// The fewest edges that the query must lose to fit a target, and a mapping that loses just those.
#pragma once

#include <memory>

#include "sigma/match/missing_edges.hpp"

namespace gm::sigma {

struct Parameters {
    uint32_t max_deletions = 1;
    bool keep_isolated = false;  // a node that loses all its edges still needs a partner
};

// Raises an error if that many deletions would leave none of the query's edges.
void check_deletions(const Query& query, uint32_t max_deletions);

// One object serves many targets in turn. Each thread needs its own.
class Matcher {
public:
    Matcher(const Query& query, Parameters parameters);
    ~Matcher();

    // Null if there is no match; otherwise valid until the next call. `at_least` is a known lower bound on
    // the deletions, which saves work and never changes the result.
    const Match* match(const Graph& target, uint32_t at_least = 0);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace gm::sigma
