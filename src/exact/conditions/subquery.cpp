#include "exact/conditions/subquery.hpp"

#include "exact/conditions/pattern_compatibility.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

void Subquery::start() {
    if (!matcher_) {
        depends_on_one_node_ = skeleton_.conditions().anchors.size() == 1;
        for (const pattern::Condition& condition : skeleton_.conditions().pattern->joint) {
            pattern::for_each_element(condition, [&](pattern::Element element) {
                if (element.outwards > 0) depends_on_one_node_ = false;
            });
        }
        const MatchParameters parameters{.step_budget = step_budget_};
        auto pattern = std::make_unique<PatternCompatibility>(skeleton_, parameters);
        pattern_ = pattern.get();
        matcher_.emplace(std::move(pattern), parameters);
    }
    matcher_->share_properties(properties_);
    matcher_->bind(*target_);
    answers_.assign(depends_on_one_node_ ? target_->node_count() : 0, Answer::Unknown);
    const uint64_t size = uint64_t{target_->node_count()} + target_->pair_count();
    steps_to_narrow_ = target_->node_count() < kLeastNodesToList
                           ? kUnlimited
                           : kStepsBeforeNarrowing * size * skeleton_.graph().node_count();
    is_started_ = true;
}

bool Subquery::search(std::span<const Node> anchors, const Frame* outer) {
    if (matcher_->steps() > steps_to_narrow_) {
        steps_to_narrow_ = kUnlimited;
        pattern_->anchor_anywhere();
        matcher_->narrow();
    }
    pattern_->anchor_at(anchors, outer);
    return matcher_->has_mapping();
}

bool Subquery::has_mapping(std::span<const Node> anchors, const Frame* outer) {
    if (!is_started_) start();
    if (!depends_on_one_node_) return search(anchors, outer);
    Answer& answer = answers_[anchors[0]];
    if (answer == Answer::Unknown) answer = search(anchors, outer) ? Answer::Yes : Answer::No;
    return answer == Answer::Yes;
}

}  // namespace gm::exact
