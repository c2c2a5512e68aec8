// Two slow and plain answers to a SAGA search, which share no code with the matcher: brute force, and the
// paper's three steps as it gives them. The tests compare results with both, and the benchmark times the
// second.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <vector>

#include "saga/model/model.hpp"
#include "support/sketch.hpp"

namespace gm::test {

// The nodes in gap_costs are numbered as in the query's sketch.
struct SagaCase {
    Sketch query;
    bool use_direction = true;
    std::vector<GroupMember> groups;
    saga::Parameters parameters;
};

struct SagaAnswer {
    double distance;
    int matched_nodes;
};

// Equation 1, or infinity.
double reference_distance(const SagaCase& search, const Sketch& target, const SketchMapping& mapping);

// The best of all allowed mappings made of pairs in hits, and whether one mapping is among those.
std::optional<SagaAnswer> brute_force(const SagaCase& search, const Sketch& target);
bool is_allowed(const SagaCase& search, const Sketch& target, const SketchMapping& mapping);

// Section 2.3, in memory. It serves one query, so it leaves out the index entries that no probe can fetch.
class ThreeSteps {
public:
    using Clock = std::chrono::steady_clock;

    // Builds the FragmentIndex and the DistanceIndex.
    ThreeSteps(const SagaCase& search, const std::vector<Sketch>& targets);
    ~ThreeSteps();

    // An answer for each target, or nothing if the deadline passes.
    std::optional<std::vector<std::optional<SagaAnswer>>> run(
        Clock::time_point deadline = Clock::time_point::max()) const;

private:
    class Indexes;
    std::unique_ptr<Indexes> indexes_;
};

}  // namespace gm::test
