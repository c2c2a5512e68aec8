// An EXISTS, which is asked again and again of one target, with other partners for its anchors.
//
// Two things keep that from being quadratic. Where the answer depends on one node alone, it is kept for that
// node. And once the searches have cost as much as several passes over the target, the candidates of the
// inner nodes are refined once for all anchors, so that no later search walks the useless neighbours of a
// hub.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/matcher.hpp"

namespace gm::exact {

class PatternCompatibility;
struct Frame;

class Subquery {
public:
    // The skeleton must outlive this. It has `step_budget` for each target.
    Subquery(const pattern::Skeleton& skeleton, uint64_t step_budget)
        : skeleton_(skeleton), step_budget_(step_budget) {}

    // It does no work yet, since most targets never come to ask.
    void bind(const Graph& target, LazyProperties& properties) {
        target_ = &target;
        properties_ = &properties;
        is_started_ = false;
    }

    // `outer` is null in an own condition.
    bool has_mapping(std::span<const Node> anchors, const Frame* outer);

private:
    enum class Answer : uint8_t { Unknown, No, Yes };

    void start();
    bool search(std::span<const Node> anchors, const Frame* outer);

    const pattern::Skeleton& skeleton_;
    uint64_t step_budget_;
    std::optional<Matcher> matcher_;
    PatternCompatibility* pattern_ = nullptr;  // the matcher owns it
    bool depends_on_one_node_ = false;

    const Graph* target_ = nullptr;
    LazyProperties* properties_ = nullptr;
    bool is_started_ = false;
    uint64_t steps_to_narrow_ = kUnlimited;
    std::vector<Answer> answers_;  // by target node
};

}  // namespace gm::exact
