#include "support/exact_engines.hpp"

#include "exact/seen_subgraphs.hpp"

namespace gm::test {
namespace {

using namespace gm::exact;

constexpr Schedule kWithoutPatience{
    .failures_before_restart = 1, .steps_of_long_count = 0, .set_ups_of_long_count = 0};
constexpr uint64_t kStepsThatPayForEveryFilter = uint64_t{1} << 40U;

}  // namespace

EngineMatcher::EngineMatcher(Engine engine, const Query& query, const MatchParameters& parameters)
    : EngineMatcher(engine, compatibility_of(query, parameters), parameters) {}

EngineMatcher::EngineMatcher(Engine engine, const AnyQuery& query, const MatchParameters& parameters)
    : EngineMatcher(engine, compatibility_of(query, parameters), parameters) {}

EngineMatcher::EngineMatcher(Engine engine, std::unique_ptr<Compatibility> compatibility,
                             const MatchParameters& parameters)
    : engine_(engine),
      matcher_(compatibility->another(), parameters),
      problem_(std::move(compatibility), parameters) {}

EngineMatcher::Searches* EngineMatcher::prepare(const Graph& target) {
    problem_.start(target, nullptr);
    std::optional<Searches>& form = forms_[problem_.labels().direction_counts() ? 1 : 0];
    if (!form) form.emplace(problem_, engine_ == Engine::LateDeep ? kWithoutPatience : Schedule());
    if (!(engine_ == Engine::Quick ? form->quick.prepare() : form->deep.prepare())) return nullptr;
    if (engine_ != Engine::LateDeep) return &*form;
    problem_.spend(kStepsThatPayForEveryFilter);
    return form->deep.strengthen() ? &*form : nullptr;
}

const Mapping* EngineMatcher::first(const Graph& target) {
    if (engine_ == Engine::Matcher) return matcher_.first(target);
    Searches* searches = prepare(target);
    if (searches == nullptr) return nullptr;
    if (engine_ == Engine::Quick)
        return searches->quick.count(1, kUnlimited) == 1 ? &searches->quick.mapping() : nullptr;
    const auto keep = [&](const Mapping& mapping) {
        first_ = mapping;
        return true;
    };
    return searches->deep.for_each(1, true, keep) == 1 ? &first_ : nullptr;
}

uint64_t EngineMatcher::count(const Graph& target, uint64_t limit) {
    if (engine_ == Engine::Matcher) return matcher_.count(target, limit);
    if (problem_.parameters().unique_subgraphs) return for_each(target, limit, [](const Mapping&) {});
    Searches* searches = prepare(target);
    if (searches == nullptr) return 0;
    return engine_ == Engine::Quick ? searches->quick.count(limit, kUnlimited).value()
                                    : searches->deep.count(limit);
}

uint64_t EngineMatcher::for_each(const Graph& target, uint64_t limit, const Matcher::Visitor& visit) {
    if (engine_ == Engine::Matcher) return matcher_.for_each(target, limit, visit);
    Searches* searches = prepare(target);
    if (searches == nullptr) return 0;
    const bool unique = problem_.parameters().unique_subgraphs;
    SeenSubgraphs seen;
    const auto visit_new = [&](const Mapping& mapping) {
        if (unique && !seen.add(problem_, mapping)) return false;
        visit(mapping);
        return true;
    };
    return engine_ == Engine::Quick ? searches->quick.for_each(limit, kUnlimited, unique, visit_new).value()
                                    : searches->deep.for_each(limit, unique, visit_new);
}

}  // namespace gm::test
