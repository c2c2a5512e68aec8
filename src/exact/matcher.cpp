#include "exact/matcher.hpp"

#include <array>
#include <optional>

#include "exact/conditions/pattern_compatibility.hpp"
#include "exact/deep/deep_search.hpp"
#include "exact/induced_count.hpp"
#include "exact/problem/graph_compatibility.hpp"
#include "exact/quick/quick_search.hpp"
#include "exact/seen_subgraphs.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {
namespace {

// The searches for one form of the query: with direction, or without.
class Searches {
public:
    explicit Searches(Problem& problem)
        : problem_(problem), shape_(problem.query()), quick_(problem, shape_) {}

    void start() { may_match_.reset(); }

    const Mapping* first() {
        if (const std::optional<uint64_t> found = count_quickly(1))
            return *found == 1 ? &quick_.mapping() : nullptr;
        const auto keep = [&](const Mapping& mapping) {
            first_ = mapping;
            return true;
        };
        return prepare_deep() && deep_->for_each(1, true, keep) == 1 ? &first_ : nullptr;
    }

    uint64_t count(uint64_t limit) {
        if (const std::optional<uint64_t> found = count_quickly(limit)) return *found;
        if (limit >= kLargeLimit && problem_.target().pair_count() >= kLeastPairsToSubtract) {
            if (const std::optional<uint64_t> found = count_induced_by_subtraction(problem_, shape_))
                return std::min(*found, limit);
        }
        return prepare_deep() ? deep_->count(limit) : 0;
    }

    uint64_t for_each(uint64_t limit, bool unique, const Matcher::Visitor& visit) {
        if (problem_.traits().has_shortlists) {
            if (const std::optional<uint64_t> found = list_quickly(limit, unique, visit)) return *found;
        } else if (count_quickly(1) == 0) {
            return 0;
        }
        if (!prepare_deep()) return 0;
        SeenSubgraphs seen;
        return deep_->for_each(limit, unique, [&](const Mapping& mapping) {
            if (unique && !seen.add(problem_, mapping)) return false;
            visit(mapping);
            return true;
        });
    }

    void narrow() {
        if (!may_match()) return;
        if (!narrowed_) narrowed_.emplace(problem_, shape_);
        may_match_ = narrowed_->build();
        quick_.narrow(*narrowed_);
    }

    // The mappings of the query onto itself.
    uint64_t symmetries() {
        if (symmetries_ == 0) {
            const Query query(Graph::copy_of(shape_.graph().bytes()));
            symmetries_ = Matcher(query).count(query.graph());
        }
        return symmetries_;
    }

private:
    // False if the target has too few nodes, edges or nodes of some label.
    bool may_match() {
        if (!may_match_) {
            const Graph& query = shape_.graph();
            const Graph& target = problem_.target();
            may_match_ = query.node_count() <= target.node_count() &&
                         query.pair_count() <= target.pair_count() && quick_.prepare();
        }
        return *may_match_;
    }

    uint64_t steps_of_set_up() const {
        const Graph& query = shape_.graph();
        const Graph& target = problem_.target();
        return quick_search_steps(uint64_t{query.node_count()} + query.pair_count(), target.node_count(),
                                  target.pair_count());
    }

    uint64_t quick_steps() const {
        return std::min(problem_.steps_left(), quick_.is_patient() ? kUnlimited : steps_of_set_up());
    }

    // Whether the deep search could count some node's images without trying each.
    bool has_untested_leaf() const {
        for (Node node = 0; node < shape_.graph().node_count(); ++node) {
            if (shape_.graph().degree(node) <= 1 && problem_.joint_tests_of(node).empty()) return true;
        }
        return false;
    }

    // The count up to `limit`, or nothing if it takes the deep search to tell.
    std::optional<uint64_t> count_quickly(uint64_t limit) {
        if (!may_match()) return 0;
        const uint64_t most = quick_.is_patient() && limit > 1 && has_untested_leaf()
                                  ? std::min(limit, steps_of_set_up())
                                  : limit;
        const std::optional<uint64_t> found = quick_.count(most, quick_steps());
        return most < limit && found == most ? std::nullopt : found;
    }

    // Lists by the quick search, since the deep search starts with a pass over the whole target, which is too
    // slow for a search from a pinned node. The mappings are held back until the quick search is known to
    // have finished.
    std::optional<uint64_t> list_quickly(uint64_t limit, bool unique, const Matcher::Visitor& visit) {
        if (!may_match()) return 0;
        SeenSubgraphs seen;
        listed_.clear();
        const bool is_sure_to_end = quick_.is_patient() && !problem_.has_budget();
        const std::optional<uint64_t> found =
            quick_.for_each(limit, quick_steps(), unique, [&](const Mapping& mapping) {
                if (unique && !seen.add(problem_, mapping)) return false;
                if (is_sure_to_end) {
                    visit(mapping);
                } else {
                    listed_.insert(listed_.end(), mapping.begin(), mapping.end());
                }
                return true;
            });
        const size_t nodes = shape_.graph().node_count();
        for (size_t at = 0; found && at < listed_.size(); at += nodes) {
            poll_cancel();
            first_.assign(listed_.data() + at, listed_.data() + at + nodes);
            visit(first_);
        }
        return found;
    }

    bool prepare_deep() {
        if (!deep_) deep_.emplace(problem_, shape_);
        return deep_->prepare();
    }

    Problem& problem_;
    QueryShape shape_;
    QuickSearch quick_;
    std::optional<CandidateSpace> narrowed_;
    std::optional<bool> may_match_;  // for the present target
    std::vector<Node> listed_;
    std::optional<DeepSearch> deep_;
    Mapping first_;
    uint64_t symmetries_ = 0;
};

}  // namespace

std::unique_ptr<Compatibility> compatibility_of(const Query& query, const MatchParameters& parameters) {
    return std::make_unique<GraphCompatibility>(query, parameters.induced);
}

std::unique_ptr<Compatibility> compatibility_of(const AnyQuery& query, const MatchParameters& parameters) {
    if (const Query* graph = std::get_if<Query>(&query)) return compatibility_of(*graph, parameters);
    return std::make_unique<PatternCompatibility>(std::get<pattern::Skeleton>(query), parameters);
}

struct Matcher::Engine {
    Engine(std::unique_ptr<Compatibility> compatibility, const MatchParameters& parameters)
        : problem(std::move(compatibility), parameters),
          // Not under a step budget, since counting the query's symmetries could exceed it.
          may_divide(parameters.unique_subgraphs && !problem.has_budget() && !problem.has_joint_tests() &&
                     problem.compatibility().subgraphs_follow_symmetry()) {}

    Searches& start(const Graph& target) {
        problem.start(target, properties);
        std::optional<Searches>& form = forms[problem.labels().direction_counts() ? 1 : 0];
        if (!form) form.emplace(problem);
        form->start();
        return *(present = &*form);
    }

    // For unique_subgraphs. Each subgraph has one mapping for each symmetry of the query, so a division
    // spares listing them.
    uint64_t count_subgraphs(Searches& searches, uint64_t limit) const {
        if (may_divide) {
            if (searches.count(1) == 0) return 0;
            const uint64_t symmetries = searches.symmetries();
            const uint64_t mappings = symmetries == kUnlimited
                                          ? kUnlimited
                                          : searches.count(saturating_multiply(limit, symmetries));
            if (mappings != kUnlimited) return mappings / symmetries;
        }
        return searches.for_each(limit, true, [](const Mapping&) {});
    }

    Problem problem;
    bool may_divide;
    std::array<std::optional<Searches>, 2> forms;
    Searches* present = nullptr;
    LazyProperties* properties = nullptr;
};

Matcher::Matcher(const Query& query, const MatchParameters& parameters)
    : Matcher(compatibility_of(query, parameters), parameters) {}
Matcher::Matcher(const AnyQuery& query, const MatchParameters& parameters)
    : Matcher(compatibility_of(query, parameters), parameters) {}
Matcher::Matcher(std::unique_ptr<Compatibility> compatibility, const MatchParameters& parameters)
    : engine_(std::make_unique<Engine>(std::move(compatibility), parameters)) {}
Matcher::Matcher(Matcher&&) noexcept = default;
Matcher::~Matcher() = default;

const Mapping* Matcher::first(const Graph& target) {
    return engine_->start(target).first();
}

uint64_t Matcher::count(const Graph& target, uint64_t limit) {
    Searches& searches = engine_->start(target);
    if (limit == 0) return 0;
    if (limit > 1 && engine_->problem.parameters().unique_subgraphs)
        return engine_->count_subgraphs(searches, limit);
    return searches.count(limit);
}

uint64_t Matcher::for_each(const Graph& target, uint64_t limit, const Visitor& visit) {
    Searches& searches = engine_->start(target);
    if (limit > 1) return searches.for_each(limit, engine_->problem.parameters().unique_subgraphs, visit);
    const Mapping* mapping = limit == 1 ? searches.first() : nullptr;
    if (mapping == nullptr) return 0;
    visit(*mapping);
    return 1;
}

void Matcher::share_properties(LazyProperties* properties) {
    engine_->properties = properties;
}

void Matcher::bind(const Graph& target) {
    engine_->start(target);
}

bool Matcher::has_mapping() {
    return !out_of_steps() && engine_->present->count(1) == 1;
}

void Matcher::narrow() {
    engine_->present->narrow();
}

bool Matcher::out_of_steps() const {
    return engine_->problem.out_of_steps();
}

uint64_t Matcher::steps() const {
    return engine_->problem.steps();
}

}  // namespace gm::exact
