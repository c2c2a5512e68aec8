#include "exact/conditions/joint_tests.hpp"

namespace gm::exact {

JointTests::JointTests(const pattern::Conditions& conditions, EdgeFit& edges, uint64_t step_budget)
    : step_budget_(step_budget),
      condition_count_(conditions.mentions.size()),
      choice_(conditions, edges, step_budget, steps_) {
    for (const pattern::Conditions::Mentions& mentions : conditions.mentions)
        tests_.push_back({mentions.nodes});
    reaches_.reserve(2 * conditions.paths.size());
    for (const auto& [number, class_number] : conditions.paths) {
        poll_cancel();
        const pattern::PatternEdge& path = conditions.pattern->edges[number];
        JointTest& test =
            tests_.emplace_back(JointTest{{conditions.involved[path.from]}, path.from != path.to});
        if (test.is_path) test.scope.push_back(conditions.involved[path.to]);
        const Direction backward = path.direction == Direction::None  ? Direction::None
                                   : path.direction == Direction::Out ? Direction::In
                                                                      : Direction::Out;
        for (const Direction direction : {path.direction, backward})
            reaches_.emplace_back(edges, class_number, direction, path.length.value(), steps_);
    }
}

void JointTests::bind(const Graph& skeleton, const Graph& target, LazyProperties& properties) {
    steps_ = StepBudget(static_cast<int64_t>(std::min<uint64_t>(step_budget_, INT64_MAX)));
    choice_.bind(skeleton, target, properties);
    for (Reach& reach : reaches_) reach.bind(target);
}

// A path is followed from the end that was assigned first, since the search tries many images for the other.
Verdict JointTests::test(uint32_t number, const Assigned& assigned) {
    if (number < condition_count_) return choice_.test(number, assigned);
    Node start = tests_[number].scope.front();
    Node end = tests_[number].scope.back();
    if (assigned.levels[end] < assigned.levels[start]) std::swap(start, end);
    return reach_from(number, start).reaches(assigned.images[start], assigned.images[end]) ? Verdict::Passes
                                                                                           : Verdict::Fails;
}

}  // namespace gm::exact
