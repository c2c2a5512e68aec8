#include "sing/matcher.hpp"

#include <array>

#include "sing/quick_search.hpp"

namespace gm::sing {

class Matcher::Engine {
public:
    Engine(const Query& query, const MatchParameters& parameters) : problem(query, parameters) {}

    QuickSearch& start(const Graph& target) {
        problem.start(target);
        std::unique_ptr<Searches>& searches = searches_[problem.direction_counts() ? 1 : 0];
        if (searches == nullptr) searches = std::make_unique<Searches>(problem);
        return searches->quick;
    }

    Problem problem;

private:
    struct Searches {
        explicit Searches(Problem& problem) : pattern(problem.query()), quick(problem, pattern) {}

        Pattern pattern;
        QuickSearch quick;
    };

    std::array<std::unique_ptr<Searches>, 2> searches_;
};

Matcher::Matcher(const Query& query, const MatchParameters& parameters)
    : engine_(std::make_unique<Engine>(query, parameters)) {}
Matcher::Matcher(Matcher&&) noexcept = default;
Matcher::~Matcher() = default;

const Mapping* Matcher::first(const Graph& target) {
    QuickSearch& search = engine_->start(target);
    return search.count(1, engine_->problem.steps_left()) == 1 ? &search.mapping() : nullptr;
}

uint64_t Matcher::count(const Graph& target, uint64_t limit) {
    QuickSearch& search = engine_->start(target);
    return search.count(limit, engine_->problem.steps_left()).value_or(0);
}

bool Matcher::out_of_steps() const {
    return engine_->problem.out_of_steps();
}

uint64_t Matcher::steps() const {
    return engine_->problem.steps();
}

}  // namespace gm::sing
