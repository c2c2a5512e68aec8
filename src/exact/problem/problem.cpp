#include "exact/problem/problem.hpp"

namespace gm::exact {

Problem::Problem(std::unique_ptr<Compatibility> compatibility, const MatchParameters& parameters)
    : compatibility_(std::move(compatibility)),
      labels_(compatibility_->labels()),
      parameters_(parameters),
      query_(&labels_.query()) {
    const uint64_t nodes = query().node_count();
    keeps_apart_ = induced() && query().pair_count() < nodes * (nodes - 1) / 2;
    const std::span<const JointTest> tests = compatibility_->joint_tests();
    if (!tests.empty()) joint_tests_.resize(nodes);
    for (uint32_t test = 0; test < tests.size(); ++test) {
        for (const Node node : tests[test].scope) joint_tests_[node].push_back(test);
    }
}

void Problem::start(const Graph& target, LazyProperties* shared) {
    traits_ = compatibility_->bind(target, shared);
    query_ = &labels_.query();
    target_ = &target;
    steps_ = StepBudget(static_cast<int64_t>(std::min<uint64_t>(parameters_.step_budget, INT64_MAX)));
}

}  // namespace gm::exact
