#include "exact/conditions/reach.hpp"

#include <utility>

namespace gm::exact {

void Reach::bind(const Graph& target) {
    target_ = &target;
    wanted_.direction = target.directed() ? direction_ : Direction::None;
    sets_are_ready_ = false;
    start_ = kNoNode;
}

// The sets are emptied node by node, so that a start costs only its ball.
void Reach::start_at(Node start) {
    if (start == start_) return;
    if (std::exchange(sets_are_ready_, true)) {
        for (const Node node : ball_) in_ball_.remove(node);
        for (const Node node : ball_) ends_.remove(node);
        ends_.remove(start_);
        for (const PrefixNode& each : prefix_) seen_.remove(each.node);
    } else {
        for (DynamicBitSet* set : {&in_ball_, &ends_, &seen_}) set->reset(target_->node_count());
    }
    start_ = start;
    prefix_.assign(1, {start});
    seen_.add(start);
    if (length_.least == 1 && edges_.serves_one({wanted_.class_number, Direction::None}, start, nullptr))
        ends_.add(start);
    spread(start, 0);
    ball_.assign(queue_.begin() + 1, queue_.end());
    ball_is_sorted_ = false;
    for (const Node node : ball_) in_ball_.add(node);
}

// Leaves what it met in the queue, with `from` first. That ends a prefix of `length` edges.
void Reach::spread(Node from, uint32_t length) {
    queue_.assign(1, from);
    for (size_t next = 0; next < queue_.size() && length < length_.most && !steps_.exhausted();) {
        ++length;
        for (const size_t end = queue_.size(); next < end; ++next) {
            const Node node = queue_[next];
            steps_.spend(target_->degree(node) + 1);
            for (const Node& other : target_->neighbours(node)) {
                if (other == start_ && closes_cycle(node, other, length)) ends_.add(other);
                if (seen_.contains(other) || !edges_.serves_one(wanted_, node, &other)) continue;
                seen_.add(other);
                queue_.push_back(other);
                if (length >= length_.least) ends_.add(other);
            }
        }
    }
    for (const Node node : std::span(queue_).subspan(1)) seen_.remove(node);
}

// Without an arrow, going there and back takes two parallel edges.
bool Reach::closes_cycle(Node node, const Node& start, uint32_t length) {
    if (length < length_.least) return false;
    if (length > 2 || wanted_.direction != Direction::None) return edges_.serves_one(wanted_, node, &start);
    edges_.list_serving(wanted_, node, &start, parallel_);
    return parallel_.size() > 1;
}

// One step of the depth-first search.
void Reach::extend_prefix() {
    steps_.spend(1);
    PrefixNode& last = prefix_.back();
    const bool is_whole = prefix_.size() >= std::max<uint32_t>(length_.least, 2);
    if (is_whole) spread(last.node, prefix_.size() - 1);
    if (is_whole || last.next == target_->degree(last.node)) {
        seen_.remove(last.node);
        return prefix_.pop_back();
    }
    const Node& other = target_->neighbours(last.node)[last.next++];
    if (seen_.contains(other) || !edges_.serves_one(wanted_, last.node, &other)) return;
    seen_.add(other);
    prefix_.push_back({other});
}

std::span<const Node> Reach::ball(Node start) {
    start_at(start);
    if (!std::exchange(ball_is_sorted_, true)) cancellable_sort(ball_);
    return ball_;
}

bool Reach::reaches(Node start, Node end) {
    start_at(start);
    // Along arrows, the first search has found the shortest cycle too.
    const bool detour_may_help = end == start ? (length_.least > 2 || wanted_.direction == Direction::None) &&
                                                    length_.least <= ball_.size() + 1
                                              : in_ball_.contains(end) && length_.least <= ball_.size();
    while (!ends_.contains(end) && detour_may_help && !prefix_.empty() && !steps_.exhausted())
        extend_prefix();
    return ends_.contains(end);
}

}  // namespace gm::exact
