// SIGMA's search: the fewest edges that the query must lose to fit a target, and a mapping that loses just
// those.
//
// The paper runs an exact search for each set of deleted edges. Here one backtracking search covers all the
// sets. It has a *budget* of deletions, which starts at a lower bound and rises by one until a mapping is
// found. Budget 0 is the exact matcher's.
//
// 1. Plan (plan/plan.hpp). Leaves are set aside. The other query nodes, the *steps*, are put in order. A
//    step's *demands* are the neighbours that it needs, by kind: say two carbons and an oxygen.
// 2. Bound (general/tree_bound.hpp). A step's *deficit* at a target node is how many of its demands for
//    leaves and later steps cannot be met there. A step's child, a later step whose first neighbour it is,
//    counts as met only by a node where its own deficit is least. Each step must cost at least its least
//    deficit, so the sum of those is a lower bound, which rules out most graphs with no search. The budget
//    less the bound is the *slack*.
// 3. Branch (general/backjump_search.hpp). A placed neighbour of a step is an *anchor*. The step either goes
//    next to its anchor's partner, or that edge is *cut*, which is a deletion. A step without anchors waits
//    for one. When all are waiting, the first starts a new component anywhere in the target, or is *dropped*
//    with all its edges. A deletion that the bound has already counted takes no slack. Any other takes 1, and
//    a branch ends when the slack is negative.
// 4. Place the leaves (plan/leaf_assignment.hpp), by a matching and with no branching.
//
// An example, with the steps a, b and c and the leaf d:
//
//     query   d:O - a:C - b:C        target   w:O - x:C - y:C - z:N
//                     \   /
//                      c:N
//
// c demands nothing, as it is last. b demands an N, which it has at y, so its least deficit is 0. a demands a
// C, an N and an O. At x it lacks only the N. At y it lacks the O, and the C too, as x would not serve b. So
// its least deficit is 1. The bound is 1, and the search starts with a budget of 1 and no slack. It puts a at
// x, and notes that one missing N is counted. b goes next to x, at y. c's first anchor is a, but there is no
// N next to x, so a-c is cut. That is the deletion that was counted, and the slack stays 0. c's other anchor
// is b, so it goes to z. The leaf d takes w, and the match has one deletion.
//
// Now a triangle of carbons a, b, c against the one edge x:C - y:C. a demands two and finds one, so the bound
// is 1. With no slack, a goes to x and b to y, a-c is cut as counted, and cutting b-c too makes the slack
// negative. The search goes back, and fails likewise with a at y. With a budget of 2 the slack pays for b-c.
// Then c waits with no anchor, finds no free node to start from, and is dropped.
//
// general/ does stages 2 and 3 for any query and target. small/ does the same in bit sets, several times
// faster, where both are as small as molecules. relaxed_queries.hpp takes over for very symmetric queries.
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
