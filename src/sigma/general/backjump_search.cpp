#include "sigma/general/backjump_search.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm::sigma {

uint32_t BackjumpSearch::prepare(const Plan& plan, const Pairing& pairing,
                                 std::span<const LabelDomain> domains, uint32_t limit) {
    plan_ = &plan;
    pairing_ = &pairing;
    domains_ = domains;
    return bound_ = tree_bound_.compute(plan, pairing, domains, limit);
}

std::optional<bool> BackjumpSearch::find(uint32_t budget, LeafAssignment& leaves, uint64_t most_tries) {
    reset();
    open(0, {int64_t{budget} - bound_, 0});
    for (tries_ = StepBudget(static_cast<int64_t>(most_tries)); tries_.left() > 0; tries_.spend(1)) {
        Frame& frame = frames_.back();
        if (frame.step == kNone) {
            if (leaves.fits(placement_, budget - frame.cost.missing)) return true;
            frame.conflicts = leaves.conflicts();
        } else if (!frame.exhausted &&
                   (frame.anchor_link != kNone ? attach(frame) : start_component(frame))) {
            frame.extended = true;
            continue;
        }
        if (!frame.extended) count_dead_end(frame);
        if (!back_up()) return false;
    }
    return std::nullopt;
}

void BackjumpSearch::reset() {
    placement_.reset(plan_->steps.size(), pairing_->target().node_count());
    progress_.clear();
    for (const Step& step : plan_->steps)
        progress_.push_back({0, 0, 0, step.leaves + step.loop_count + step.end_link - step.first_link});
    counted_.resize(plan_->demands.size());
    waiting_.resize(plan_->demands.size());
    is_cut_.assign(plan_->links.size(), 0);
    dead_ends_.assign(plan_->steps.size(), 0);
    trail_.clear();
    frames_.clear();
    // So that a frame stays put while the next is opened.
    frames_.reserve(plan_->steps.size() + plan_->links.size() / 2 + 1);
}

// Pushes the frame of the next decision. No open step before `from` has an anchor.
void BackjumpSearch::open(uint32_t from, Cost cost) {
    Frame& frame = frames_.emplace_back();
    frame.step = next_step(from);
    frame.anchor_link = kNone;
    frame.cost = cost;
    frame.most_excess = cost.slack;
    if (frame.step != kNone && progress_[frame.step].anchors > 0) {
        const Step& step = plan_->steps[frame.step];
        frame.anchor_link = step.first_link;
        while (!is_anchor(frame.anchor_link)) ++frame.anchor_link;
        const uint32_t anchor = plan_->links[frame.anchor_link].step;
        frame.near = domains_[step.label].around(pairing_->target(), placement_.images[anchor]);
        frame.conflicts.add(placement_.bit(anchor));
        withdraw_bounds_above(frame);
    }
    frame.trail_size = trail_.size();
}

// The first open step with an anchor, or else the first open one, or else kNone.
uint32_t BackjumpSearch::next_step(uint32_t from) const {
    const auto is_open = [](const Progress& each) { return each.settled == 0; };
    auto next = std::find_if(progress_.begin() + from, progress_.end(),
                             [&](const Progress& each) { return is_open(each) && each.anchors > 0; });
    if (next == progress_.end()) next = std::find_if(progress_.begin(), progress_.end(), is_open);
    return next == progress_.end() ? kNone : next - progress_.begin();
}

// The frame's step is about to go before its earlier neighbours that are open, so they are out of order.
void BackjumpSearch::withdraw_bounds_above(Frame& frame) {
    for (const Link& link : plan_->links_of(frame.step)) {
        for (uint32_t above = link.step; above < frame.step; above = plan_->steps[above].parent) {
            if (progress_[above].settled != 0 || progress_[above].out_of_order != 0) break;
            frame.cost.slack += share_of_bound(above);
            set(progress_[above].out_of_order, 1);
        }
    }
}

// This and the other moves return whether they have opened the next frame.
bool BackjumpSearch::attach(Frame& frame) {
    const LabelDomain& domain = domains_[plan_->steps[frame.step].label];
    const uint32_t* deficits = tree_bound_.deficits(frame.step);
    const int64_t most = progress_[frame.step].out_of_order != 0
                             ? INT64_MAX
                             : share_of_bound(frame.step) + frame.cost.slack +
                                   counted_[plan_->links[frame.anchor_link].far_demand];
    while (!frame.near.empty()) {
        const Node node = frame.near.front();
        frame.near = frame.near.subspan(1);
        const uint32_t rank = domain.rank(node);
        if (rank != LabelDomain::kOutside && deficits[rank] <= most && place(frame, node, rank)) return true;
    }
    frame.exhausted = frame.costly = true;
    return cut(frame);
}

bool BackjumpSearch::cut(Frame& frame) {
    const Link& link = plan_->links[frame.anchor_link];
    Progress& ours = progress_[frame.step];
    Progress& theirs = progress_[link.step];
    // A node that ends up with no edge is the same wherever it is. It is tried once, as dropped.
    if (theirs.live_edges == 1) return false;
    Cost cost = frame.cost;
    charge(cost, link.far_demand, link.edges);
    if (cost.slack < 0) return false;
    cost.missing += link.edges;
    set(is_cut_[frame.anchor_link], 1);
    set(ours.anchors, ours.anchors - 1);
    set(ours.live_edges, ours.live_edges - 1);
    set(theirs.live_edges, theirs.live_edges - 1);
    open(frame.step, cost);
    return true;
}

// Tries the places in order of their excess, so that the cheapest come first.
bool BackjumpSearch::start_component(Frame& frame) {
    const LabelDomain& domain = domains_[plan_->steps[frame.step].label];
    const uint32_t* deficits = tree_bound_.deficits(frame.step);
    const bool out_of_order = progress_[frame.step].out_of_order != 0;
    const int64_t last_level = out_of_order ? 0 : plan_->steps[frame.step].load;
    if (progress_[frame.step].live_edges > 0) {
        for (; frame.level <= std::min(frame.most_excess, last_level); ++frame.level, frame.next_rank = 0) {
            poll_cancel();
            const uint32_t deficit = share_of_bound(frame.step) + frame.level;
            while (frame.next_rank < domain.size()) {
                const uint32_t rank = frame.next_rank++;
                if ((out_of_order || deficits[rank] == deficit) && place(frame, domain.node(rank), rank))
                    return true;
            }
        }
    }
    frame.exhausted = frame.costly = true;
    return drop(frame);
}

bool BackjumpSearch::drop(Frame& frame) {
    const Step& step = plan_->steps[frame.step];
    uint32_t lost = step.loop_count;
    for (const Link& link : plan_->links_of(frame.step))
        lost += progress_[link.step].settled == 0 ? link.edges : 0;
    const int64_t excess = int64_t{lost} + step.leaves - share_of_bound(frame.step);
    if (excess > frame.most_excess) return false;
    set(progress_[frame.step].settled, 1);
    for (const Link& link : plan_->links_of(frame.step)) {
        Progress& other = progress_[link.step];
        if (other.settled == 0) set(other.live_edges, other.live_edges - 1);
    }
    open(progress_.size(), {frame.cost.slack - excess, frame.cost.missing + lost});
    return true;
}

// Whether the node is free, and no other branch tries the step there. If not, the reason joins the conflict
// set.
bool BackjumpSearch::is_choice(Frame& frame, Node node) {
    const Step& step = plan_->steps[frame.step];
    const auto blame = [&](uint32_t other) {
        frame.conflicts.add(placement_.bit(other));
        return false;
    };
    if (placement_.owners[node] != kNone) return blame(placement_.owners[node]);
    // Twins take their partners in ascending order, and the dropped ones come last.
    if (step.twin != kNone && progress_[step.twin].settled != 0 && node < placement_.images[step.twin])
        return blame(step.twin);
    // The neighbours of an earlier anchor were tried before it was cut.
    for (uint32_t number = step.first_link; number < step.end_link; ++number) {
        const uint32_t other = plan_->links[number].step;
        if (is_cut_[number] != 0 && pairing_->target().adjacent(node, placement_.images[other]))
            return blame(other);
    }
    return true;
}

// Puts the frame's step at the node, if the slack covers the edges to its anchors that are lost, and its
// excess.
bool BackjumpSearch::place(Frame& frame, Node node, uint32_t rank) {
    tries_.spend(1);
    if (!is_choice(frame, node)) return false;
    const Step& step = plan_->steps[frame.step];
    const bool out_of_order = progress_[frame.step].out_of_order != 0;
    Cost cost = frame.cost;
    const auto give_up = [&] {
        undo_to(frame.trail_size);
        return false;
    };
    // If the edge to the parent is kept, the parent's deficit may already count this step's excess.
    uint32_t charged_demand = kNone;
    for (uint32_t number = step.first_link; number < step.end_link; ++number) {
        if (!is_anchor(number)) continue;
        const Link& link = plan_->links[number];
        frame.conflicts.add(placement_.bit(link.step));
        const uint32_t lost = link.edges - shared_edges(link, node);
        if (lost == 0 && link.step == step.parent && !out_of_order) charged_demand = link.far_demand;
        charge(cost, link.far_demand, lost);
        cost.missing += lost;
        if (cost.slack < 0) return give_up();
    }
    const uint32_t lost_loops =
        step.loop_count - pairing_->shared_edges(step.loops, pairing_->target().loops(node));
    // With no edge left to keep, it is tried once, as dropped.
    if (lost_loops == progress_[frame.step].live_edges) return give_up();
    set(progress_[frame.step].live_edges, progress_[frame.step].live_edges - lost_loops);
    cost.missing += lost_loops;
    frame.excess = lost_loops + count_deficit(frame, node, rank) - share_of_bound(frame.step);
    charge(cost, charged_demand, frame.excess);
    if (cost.slack < 0) return give_up();

    frame.costly = frame.excess > 0 || cost.missing > frame.cost.missing;
    set(progress_[frame.step].settled, 1);
    set(placement_.images[frame.step], node);
    set(placement_.owners[node], frame.step);
    uint32_t first_anchored = frame.step;
    for (const Link& link : plan_->links_of(frame.step)) {
        Progress& other = progress_[link.step];
        if (other.settled != 0) continue;
        set(other.anchors, other.anchors + 1);
        first_anchored = std::min(first_anchored, link.step);
    }
    open(first_anchored, cost);
    return true;
}

// Works out the step's deficit at `node` afresh, over the edges that are undecided and the neighbours that
// are free. Notes each demand's part as counted, and returns the sum.
uint32_t BackjumpSearch::count_deficit(Frame& frame, Node node, uint32_t rank) {
    const Step& step = plan_->steps[frame.step];
    const Graph& target = pairing_->target();
    for (uint32_t number = step.first_demand; number < step.end_demand; ++number)
        waiting_[number] = plan_->demands[number].leaves;
    for (const Link& link : plan_->links_of(frame.step))
        waiting_[link.demand] += progress_[link.step].settled == 0 ? 1 : 0;

    const auto is_taken = [&](Node other) {
        const uint32_t owner = placement_.owners[other];
        if (owner != kNone) takers_.add(placement_.bit(owner));
        return owner != kNone;
    };
    const auto is_in_bound = [&](uint32_t child) {
        return (progress_[child].settled | progress_[child].out_of_order) == 0;
    };
    uint32_t deficit = 0;
    for (uint32_t number = step.first_demand; number < step.end_demand; ++number) {
        const Demand& demand = plan_->demands[number];
        uint32_t lack = waiting_[number];
        takers_.clear();
        if (lack > 0) {
            const LabelDomain& domain = domains_[demand.label];
            for (const Node& other : domain.around(target, node)) {
                if (domain.contains(other) && leads_to(*pairing_, demand.bundle, other) && !is_taken(other) &&
                    --lack == 0)
                    break;
            }
        }
        counted_[number] = std::max(lack, tree_bound_.unserved(demand, rank, is_taken, is_in_bound));
        if (counted_[number] > 0) frame.conflicts |= takers_;
        deficit += counted_[number];
    }
    return deficit;
}

// For the order after a restart: blames the step, and its settled neighbours.
void BackjumpSearch::count_dead_end(const Frame& frame) {
    if (frame.step == kNone) {
        for (uint32_t step = 0; step < dead_ends_.size(); ++step)
            dead_ends_[step] += frame.conflicts.contains(placement_.bit(step)) ? 1 : 0;
        return;
    }
    ++dead_ends_[frame.step];
    for (const Link& link : plan_->links_of(frame.step))
        dead_ends_[link.step] += progress_[link.step].settled;
}

// Returns to the latest frame where another choice might help: its step is in the conflict set, or its choice
// cost something.
bool BackjumpSearch::back_up() {
    const ConflictSet conflicts = frames_.back().conflicts;
    for (frames_.pop_back(); !frames_.empty(); frames_.pop_back()) {
        Frame& frame = frames_.back();
        const bool in_conflict = conflicts.contains(placement_.bit(frame.step));
        if (!in_conflict && !frame.costly) continue;
        undo_to(frame.trail_size);
        frame.conflicts |= conflicts;
        // Outside the conflict set, only a cheaper place can help.
        if (!in_conflict && plan_->steps[frame.step].loop_count == 0)
            frame.most_excess = std::min(frame.most_excess, int64_t{frame.excess} - 1);
        return true;
    }
    return false;
}

uint32_t BackjumpSearch::shared_edges(const Link& link, Node node) const {
    return pairing_->shared_edges(link.bundle,
                                  pairing_->target().link_between(node, placement_.images[link.step]));
}

// What the bound holds for a step that is not yet placed.
uint32_t BackjumpSearch::share_of_bound(uint32_t step) const {
    return progress_[step].out_of_order != 0 ? 0 : tree_bound_.least_deficit(step);
}

bool BackjumpSearch::is_anchor(uint32_t link) const {
    return is_cut_[link] == 0 && placement_.images[plan_->links[link].step] != kNoNode;
}

// Charges deletions: first to those that the demand has counted, if it is not kNone, and then to the slack.
void BackjumpSearch::charge(Cost& cost, uint32_t demand, uint32_t due) {
    const uint32_t covered = demand == kNone ? 0 : std::min(due, counted_[demand]);
    if (covered > 0) set(counted_[demand], counted_[demand] - covered);
    cost.slack -= due - covered;
}

void BackjumpSearch::undo_to(size_t trail_size) {
    for (; trail_.size() > trail_size; trail_.pop_back()) *trail_.back().first = trail_.back().second;
}

}  // namespace gm::sigma
