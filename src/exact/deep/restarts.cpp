// What the deep search does while it finds nothing.
//
// An unlucky early choice can cost a search dearly, so it starts again, in rounds that each allow twice as
// many failures. What failed at the first level is in no mapping, and stays removed, so an attempt goes on
// for as long as it keeps removing such pairs. A restart also turns on the filters that cost too much for an
// easy search, once the search has run for about as long as they take.
//
// No one way to search suits all graphs, so a round tries three:
//
// - The *sparse* style takes next a node that has often failed, and jumps back far. It is for queries with
//   branches and labels, whose parts have little to do with each other.
// - The *dense* style takes next the smallest domain, and keeps the domains exact with Hall sets
//   (partial_mapping.hpp). It is for queries that fill much of the target, or are as dense as it is.
// - *Probes* are short searches in the dense style. They are for targets with many mappings, where a lucky
//   start finds one at once.
#include <cmath>
#include <utility>

#include "exact/deep/deep_search.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

uint64_t DeepSearch::run(std::span<const Node> nodes, Goal goal, uint64_t limit) {
    goal_ = goal;
    limit_ = limit;
    found_ = reached_ = 0;
    restarted_ = false;
    // The dense style may copy every free node's domain at every level, at two words a block.
    const uint64_t domain_words = saturating_multiply(uint64_t{nodes.size()} * nodes.size(),
                                                      words_for_bits(problem_.target().node_count()));
    const auto round = [&](uint64_t failures) {
        if (attempt(nodes, Style::Sparse, failures)) return true;
        if (domain_words > most_optional_words()) return false;
        if (attempt(nodes, Style::Dense, failures * kDenseShare)) return true;
        for (uint64_t probes = failures / kFailuresOfProbe; probes > 0; --probes) {
            if (attempt(nodes, Style::Dense, kFailuresOfProbe)) return true;
        }
        return false;
    };
    uint64_t failures = schedule_.failures_before_restart;
    while (!round(failures)) failures *= 2;
    return std::min(found_, limit);
}

// Returns whether that ended the search.
bool DeepSearch::attempt(std::span<const Node> nodes, Style style, uint64_t most_failures) {
    style_ = style;
    if (!partial_.start(nodes, style == Style::Dense)) return true;
    descend();
    if (search(most_failures, saturating_add(problem_.steps(), steps_of_long_count()))) return true;
    if (reached_ == 0) return !strengthen();
    found_ = count_long(nodes);
    return true;
}

bool DeepSearch::strengthen() {
    restarted_ = true;
    if (!std::exchange(components_checked_, true) && !components_fit()) return false;
    const auto earned = [&](uint64_t cost) { return cost <= problem_.steps() - last_filter_step_; };
    const bool relate = relations_.all().empty() && earned(relations_.common_neighbours_cost());
    if (!relate && (refuted_.empty() || !earned(steps_to_prepare_))) return true;
    if (relate) {
        relations_.build_common_neighbours();
        space_.narrow(relations_);
    }
    for (const auto& [node, image] : refuted_) space_.drop(node, image);
    refuted_.clear();
    if (!space_.refine_all()) return false;
    partial_.load();
    last_filter_step_ = problem_.steps();
    return true;
}

// For a query that no component of the target can hold, such as an odd ring in a grid, which backtracking
// takes exponential time to refute.
bool DeepSearch::components_fit() {
    const Graph& target = problem_.target();
    problem_.spend(uint64_t{target.node_count()} + target.pair_count());
    return shape_.components().may_fit_in(Components(target));
}

// A random order, which in the dense style favours nodes with many neighbours. Adding Gumbel noise to the
// logarithms of some weights, and sorting, is the same as drawing by those weights without putting back.
void DeepSearch::order_options(const Level& level) {
    const std::span<Node> options = std::span(options_).subspan(level.first_option);
    if (options.size() < 2) return;
    if (style_ == Style::Sparse) {
        problem_.spend(options.size() / 2);
        return random_.shuffle(options);
    }
    problem_.spend(options.size() * 2);
    ranked_.clear();
    for (const Node image : options) {
        const float noise = -std::log2(-std::log2(static_cast<float>(random_.unit())));
        ranked_.emplace_back(
            static_cast<float>(problem_.target().degree(image)) / kDegreesPerDoubling + noise, image);
    }
    cancellable_sort(ranked_, std::less<>());
    std::ranges::transform(ranked_, options.begin(), [](const auto& each) { return each.second; });
}

}  // namespace gm::exact
