#include "exact/deep/deep_search.hpp"

#include <limits>
#include <numeric>

#include "exact/tuning.hpp"

namespace gm::exact {

DeepSearch::DeepSearch(Problem& problem, const QueryShape& shape, const Schedule& schedule)
    : problem_(problem),
      shape_(shape),
      schedule_(schedule),
      relations_(problem),
      space_(problem, shape),
      partial_(problem, shape, space_, relations_),
      leaves_(problem, shape, partial_),
      stars_(problem, shape, space_, partial_),
      orbits_(problem, shape),
      nodes_(shape.graph().node_count()) {}

bool DeepSearch::prepare() {
    const uint64_t steps_before = problem_.steps();
    relations_.clear();
    if (!space_.build()) return false;
    partial_.load();
    partial_.forget_failures();
    leaves_.load();
    std::iota(nodes_.begin(), nodes_.end(), 0);
    random_ = Random(0);
    levels_.clear();
    options_.clear();
    symmetric_.clear();
    refuted_.clear();
    long_count_ = nullptr;
    components_checked_ = false;
    last_filter_step_ = steps_before;
    steps_to_prepare_ = problem_.steps() - steps_before;
    step_for_rows_ = saturating_add(problem_.steps(), relations_.adjacency_cost());
    return true;
}

uint64_t DeepSearch::count(uint64_t limit) {
    if (limit == 1 || shape_.connected() || problem_.keeps_apart() || problem_.has_joint_tests())
        return run(nodes_, Goal::Count, limit);
    return run(nodes_, Goal::Count, 1) == 0 ? 0 : count_apart(limit);
}

uint64_t DeepSearch::for_each(uint64_t limit, bool up_to_symmetry, const Visitor& visit) {
    visit_ = &visit;
    return run(nodes_, up_to_symmetry ? Goal::UpToSymmetry : Goal::All, limit);
}

// For counts of disconnected queries. Components that share no candidate are independent, so each set of them
// is counted alone and the counts are multiplied. The caller has seen that none is 0.
uint64_t DeepSearch::count_apart(uint64_t limit) {
    dependent_.reset(nodes_.size());
    for (const Node node : nodes_) dependent_.join(node, shape_.components().roots[node]);
    for (const Node image : space_.images()) {
        poll_cancel();
        Node first = kNoNode;
        space_.for_each_node(image, [&](Node node) { dependent_.join(node, first = std::min(first, node)); });
    }
    const auto group = [&](Node node) { return dependent_.find(node); };
    cancellable_sort(nodes_, [&](Node a, Node b) { return std::pair(group(a), a) < std::pair(group(b), b); });

    uint64_t product = 1;
    for (auto first = nodes_.begin(), last = first; first != nodes_.end() && product < limit; first = last) {
        last = std::find_if(first, nodes_.end(), [&](Node node) { return group(node) != group(*first); });
        const uint64_t factor = run({first, last}, Goal::Count, (limit - 1) / product + 1);
        product = saturating_multiply(product, std::max<uint64_t>(factor, 1));
    }
    return std::min(product, limit);
}

// Goes on from the levels that are open. It gives up after `most_failures` without a mapping, or at
// `last_step` with one, and then returns false. Either way it leaves no node assigned.
bool DeepSearch::search(uint64_t most_failures, uint64_t last_step) {
    failures_ = 0;
    const auto stopped = [&] {
        return found_ >= limit_ || problem_.out_of_steps() ||
               (long_count_ != nullptr && long_count_->enough.load(std::memory_order_relaxed));
    };
    const auto patient = [&] {
        return reached_ > 0 ? problem_.steps() <= last_step : failures_ <= most_failures;
    };
    while (!levels_.empty() && !stopped() && patient()) {
        if (problem_.steps() > step_for_rows_ && !relations_.has_adjacency()) relations_.build_adjacency();
        Level& level = levels_.back();
        if (level.image != kNoNode) {
            learn(level);
        } else if (const Node image = next_option(level); image != kNoNode) {
            try_option(level, image);
        } else {
            close_level();
        }
    }
    const bool finished = levels_.empty() || stopped();
    while (!levels_.empty()) {
        if (levels_.back().image != kNoNode) retract(levels_.back());
        levels_.back().image = kNoNode;
        close_level();
    }
    return finished;
}

// Opens the next level, unless what is left needs no search.
void DeepSearch::descend() {
    if (goal_ == Goal::Count && limit_ - found_ > 1) {
        if (const std::optional<uint64_t> ways = stars_.count()) {
            found_ = saturating_add(found_, *ways);
            ++(*ways > 0 ? reached_ : failures_);
            // A count of stars gives no conflict set when it finds none, so all levels are put into it.
            return partial_.conflicts()[partial_.depth()].add_below(partial_.depth());
        }
    }
    const Node node = choose_node();
    if (node != kNoNode) return open_level(node);

    // No two free nodes constrain each other but by needing distinct partners, which they have reserved.
    const bool one_is_enough = limit_ - found_ == 1 && (goal_ == Goal::Count || reached_ == 0);
    uint64_t ways = 1;
    if (!partial_.free_nodes().empty() && !one_is_enough) {
        if (goal_ != Goal::Count) return open_level(partial_.free_nodes().back());
        const std::optional<uint64_t> counted = leaves_.count(limit_ - found_);
        if (!counted) return open_level(leaves_.blocker());
        ways = *counted;
    }
    ++reached_;
    if (goal_ == Goal::Count || (*visit_)(partial_.mapping())) found_ = saturating_add(found_, ways);
}

// The free node with the least score, or kNoNode if no free node constrains another or awaits a joint test.
Node DeepSearch::choose_node() {
    problem_.spend(partial_.free_nodes().size() / 4 + 1);
    Node best = kNoNode;
    float best_score = std::numeric_limits<float>::infinity();
    for (const Node node : partial_.free_nodes()) {
        if (partial_.free_neighbours(node) == 0 && !problem_.keeps_apart() &&
            problem_.joint_tests_of(node).empty())
            continue;
        const float score = this->score(node);
        if (score < best_score) {
            best = node;
            best_score = score;
        }
    }
    return best;
}

inline float DeepSearch::score(Node node) const {
    const auto options = static_cast<float>(partial_.domain(node).size());
    const uint32_t degree = shape_.graph().degree(node);
    // The fraction breaks ties for the greater degree.
    if (style_ == Style::Dense) return options + 1.0F / static_cast<float>(degree + 2);

    // The score is the domain's size, divided by the node's failures and by its free neighbours (dom/wdeg).
    const uint32_t open = partial_.free_neighbours(node);
    float score = options == 1 ? 0 : options / (static_cast<float>(partial_.failures(node)) * (open + 1));
    if (open == degree) score *= kUnattachedPenalty;
    if (!shape_.in_core(node)) score *= kTreePenalty;
    if (degree <= 1) score *= kLeafPenalty;
    return score;
}

void DeepSearch::open_level(Node node) {
    const Graph& query = shape_.graph();
    const uint64_t orbit_steps = kOrbitStepsPerElement * (uint64_t{query.node_count()} + query.pair_count());
    levels_.push_back({node, options_.size(), symmetric_.size(), partial_.mark(), reached_, orbit_steps});
    partial_.conflicts()[partial_.depth()].clear();
    const Domain domain = partial_.domain(node);
    problem_.spend(domain.size() / 8 + 4);
    options_.resize(options_.size() + domain.size());
    domain.for_each([at = options_.rbegin()](Node image) mutable { *at++ = image; });
    if (restarted_) order_options(levels_.back());
    for (Node twin = shape_.next_twin(node); twin != node; twin = shape_.next_twin(twin)) {
        if (partial_.is_free(twin)) symmetric_.push_back(twin);
    }
}

void DeepSearch::close_level() {
    const Level& level = levels_.back();
    partial_.undo(level.at_entry);
    options_.resize(level.first_option);
    symmetric_.resize(level.first_symmetric);
    levels_.pop_back();
}

// When none is left, it completes the level's conflict and returns kNoNode.
Node DeepSearch::next_option(Level& level) {
    while (options_.size() > level.first_option) {
        problem_.spend(1);
        const Node image = options_.back();
        options_.pop_back();
        if (partial_.is_nogood(level.node, image)) continue;
        if (!claim(image)) {
            // Another thread counts these mappings, with their symmetric ones.
            add_orbit_nogoods(level, image);
            continue;
        }
        if (!partial_.taken(image)) return image;
        partial_.blame_taker(image);
    }
    partial_.blame_domain(level.node);
    return kNoNode;
}

void DeepSearch::try_option(Level& level, Node image) {
    level.image = image;
    level.before = partial_.mark();
    level.found_before = found_;
    level.reached_before = reached_;
    level.steps_before = problem_.steps();
    if (partial_.assign(level.node, image)) {
        descend();
    } else {
        ++failures_;
    }
}

void DeepSearch::retract(Level& level) {
    partial_.undo(level.before);
    partial_.unassign(level.node);
}

// Draws the conclusions from an option that has been searched to the end.
void DeepSearch::learn(Level& level) {
    retract(level);
    const uint32_t depth = partial_.depth();
    BitRow conflict = partial_.conflicts()[depth];
    BitRow deeper = partial_.conflicts()[depth + 1];
    const bool failed = reached_ == level.reached_before;
    if (!failed) {
        conflict.add_below(depth);
    } else if (deeper.contains(depth)) {
        deeper.remove(depth);
        conflict |= deeper;
    } else {
        // This level had no part in the failure, so its other options would fail too.
        conflict.assign(deeper);
        return close_level();
    }

    const uint64_t options_left = options_.size() - level.first_option;
    const uint64_t cost = problem_.steps() - level.steps_before;
    const uint64_t ways = found_ - level.found_before;
    if (level.reached_before == level.reached_at_entry || goal_ != Goal::Count) {
        find_orbit(level, saturating_multiply(cost, options_left));
    }
    const uint64_t symmetric = symmetric_.size() - level.first_symmetric;

    // Any other node of the orbit could have had this image instead, with the same outcome. So those mappings
    // are counted now, and a nogood keeps them from being found again.
    uint64_t copies = goal_ == Goal::Count ? symmetric : 0;
    // Whether an equivalent target node is sure to give the same result, so that it need not be visited.
    const bool repeats =
        goal_ == Goal::UpToSymmetry ? reached_ == 0 : failed || (goal_ == Goal::Count && symmetric == 0);
    // The threads of a long count must agree on the root's nogoods, which dropping would reorder.
    const bool may_drop = long_count_ == nullptr || depth > 0 || symmetric == 0;
    if (repeats && may_drop && cost > kStepsPerEquivalenceTest * options_left)
        copies += drop_equivalents(level);
    if (failed || goal_ != Goal::All) add_orbit_nogoods(level, level.image);
    found_ = saturating_add(found_, saturating_multiply(ways, copies));
    level.image = kNoNode;
}

// A level starts with its node's twins for an orbit. This finds the rest, if the level's remaining work,
// `worth` steps, would repay that.
void DeepSearch::find_orbit(Level& level, uint64_t worth) {
    if (worth < level.steps_for_orbit) return;
    const auto free = [&](Node node) { return partial_.is_free(node); };
    if (!orbits_.may_move(level.node)) {
        level.steps_for_orbit = kUnlimited;
    } else if (orbits_.find(level.node, free, std::min(worth, problem_.steps_left()), orbit_)) {
        level.steps_for_orbit = kUnlimited;
        symmetric_.resize(level.first_symmetric);
        symmetric_.insert(symmetric_.end(), orbit_.begin(), orbit_.end());
    } else {
        level.steps_for_orbit = saturating_multiply(worth, kOrbitRetryFactor);
    }
}

// For dense targets, where many nodes have the same neighbours. Drops the options that would go as the last
// one did, and returns how many.
uint64_t DeepSearch::drop_equivalents(const Level& level) {
    const auto kept = std::remove_if(options_.begin() + level.first_option, options_.end(), [&](Node other) {
        problem_.spend(1);
        const bool same = !partial_.taken(other) && partial_.same_nogoods(level.image, other) &&
                          space_.equivalent(level.image, other) && claim(other);
        if (same) add_orbit_nogoods(level, other);
        return same;
    });
    const uint64_t dropped = options_.end() - kept;
    options_.erase(kept, options_.end());
    return dropped;
}

void DeepSearch::add_orbit_nogoods(const Level& level, Node image) {
    const std::span<const Node> orbit = std::span(symmetric_).subspan(level.first_symmetric);
    problem_.spend(orbit.size());
    for (const Node node : orbit) partial_.add_nogood(node, image);
    if (partial_.depth() > 0 || reached_ > 0 || long_count_ != nullptr) return;
    // A pair that is refuted at the first level stays refuted. So once all filters are in use, each such pair
    // resets the count of failures, which puts off the next restart.
    if (!relations_.all().empty()) failures_ = 0;
    refuted_.emplace_back(level.node, image);
    for (const Node node : orbit) refuted_.emplace_back(node, image);
}

}  // namespace gm::exact
