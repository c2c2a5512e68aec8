// Runs one engine of the exact matcher alone. The matcher itself settles nearly every graph that is small
// enough for brute force with the quick search, so tests through it would seldom reach the rest.
#pragma once

#include <array>
#include <optional>

#include "exact/deep/deep_search.hpp"
#include "exact/quick/quick_search.hpp"

namespace gm::test {

enum class Engine {
    Matcher,  // all of them, as in production
    Quick,    // with no limit on its steps
    Deep,
    // The deep search as it is late in a long search: with all its filters, restarting at every failure, and
    // counting on all threads.
    LateDeep
};
inline constexpr std::array kEngines = {Engine::Matcher, Engine::Quick, Engine::Deep, Engine::LateDeep};

// It answers as exact::Matcher does.
class EngineMatcher {
public:
    EngineMatcher(Engine engine, const Query& query, const exact::MatchParameters& parameters = {});
    EngineMatcher(Engine engine, const AnyQuery& query, const exact::MatchParameters& parameters = {});
    EngineMatcher(Engine engine, std::unique_ptr<exact::Compatibility> compatibility,
                  const exact::MatchParameters& parameters);

    const Mapping* first(const Graph& target);
    uint64_t count(const Graph& target, uint64_t limit = exact::kUnlimited);
    uint64_t for_each(const Graph& target, uint64_t limit, const exact::Matcher::Visitor& visit);

private:
    struct Searches {
        Searches(exact::Problem& problem, const exact::Schedule& schedule)
            : shape(problem.query()), quick(problem, shape), deep(problem, shape, schedule) {}

        exact::QueryShape shape;
        exact::QuickSearch quick;
        exact::DeepSearch deep;
    };

    // Null if preparing shows that there is no mapping.
    Searches* prepare(const Graph& target);

    Engine engine_;
    exact::Matcher matcher_;
    exact::Problem problem_;
    std::array<std::optional<Searches>, 2> forms_;  // without direction, and with
    Mapping first_;
};

}  // namespace gm::test
