// A count that has turned out long starts again, with hubs first and on all threads.
//
// The first level's node is the *root*. Once it has tried an image, no node of its orbit may take that image.
// So if hubs come first, each triangle or square is counted from its greatest hub, and the many other nodes
// never walk a hub's long list of neighbours.
//
// Every thread goes through the root's options in the same order, and searches those that it is the first to
// *claim*. For the others it adds only the nogoods. So an option's count is the same whoever takes it.
#include <numeric>

#include "base/parallel.hpp"
#include "exact/deep/deep_search.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

// The steps after which a search becomes a long count. One with a budget could not afford to start again.
uint64_t DeepSearch::steps_of_long_count() const {
    if (goal_ != Goal::Count || limit_ < kLargeLimit || problem_.has_budget()) return kUnlimited;
    return std::max(schedule_.steps_of_long_count, schedule_.set_ups_of_long_count * steps_to_prepare_);
}

uint64_t DeepSearch::count_long(std::span<const Node> nodes) {
    const Graph& target = problem_.target();
    restarted_ = false;
    style_ = Style::Sparse;
    partial_.forget_failures();
    partial_.start(nodes, false);
    const Node chosen = choose_node();
    open_level(chosen != kNoNode ? chosen : nodes.front());
    find_orbit(levels_.back(), std::max(problem_.steps(), levels_.back().steps_for_orbit));
    LongCount count{nodes, levels_.back().node, symmetric_, options_,
                    std::vector<std::atomic<bool>>(target.node_count())};
    close_level();
    cancellable_sort(count.options, [&](Node a, Node b) {
        return std::pair(target.degree(a), b) < std::pair(target.degree(b), a);
    });

    const uint64_t limit = limit_;
    std::vector<uint64_t> parts(max_threads());
    parallel_for(parts.size(), [&](size_t part, unsigned thread) {
        if (count.done) return;
        if (thread == 0) {
            parts[part] = take_part(count, limit);
        } else {
            Problem problem(problem_.compatibility().another(), problem_.parameters());
            problem.start(target, nullptr);
            DeepSearch search(problem, shape_);
            if (search.prepare()) parts[part] = search.take_part(count, limit);
        }
        count.done = true;
    });
    return std::min(std::accumulate(parts.begin(), parts.end(), uint64_t{0}, saturating_add), limit);
}

uint64_t DeepSearch::take_part(LongCount& count, uint64_t limit) {
    goal_ = Goal::Count;
    limit_ = limit;
    found_ = reached_ = 0;
    partial_.start(count.nodes, false);
    open_level(count.root);
    levels_.back().steps_for_orbit = kUnlimited;
    options_ = count.options;
    symmetric_ = count.orbit;
    long_count_ = &count;
    search(kUnlimited, kUnlimited);
    long_count_ = nullptr;
    if (found_ >= limit) count.enough = true;
    return found_;
}

// Whether this thread is to search an option of the present level.
bool DeepSearch::claim(Node image) {
    return long_count_ == nullptr || partial_.depth() > 0 ||
           !long_count_->claimed[image].exchange(true, std::memory_order_relaxed);
}

}  // namespace gm::exact
