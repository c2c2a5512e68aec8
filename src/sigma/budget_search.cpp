#include "sigma/budget_search.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm::sigma {

uint32_t BudgetSearch::prepare(const Plan& plan, const Pairing& pairing, std::span<const Domain> domains,
                               uint32_t limit) {
    plan_ = &plan;
    pairing_ = &pairing;
    domains_ = domains;
    return bound_ = forecast_.compute(plan, pairing, domains, limit);
}

std::optional<bool> BudgetSearch::find(uint32_t budget, Completion& completion, uint64_t patience) {
    reset();
    open(0, {int64_t{budget} - bound_, 0});
    for (; tries_ < patience; ++tries_) {
        poll_cancel();
        Frame& frame = frames_.back();
        if (frame.step == kNone) {
            if (completion.fits(placement_, budget - frame.balance.missing)) return true;
            frame.culprits = completion.culprits();
        } else if (!frame.exhausted && (frame.tie != kNone ? attach(frame) : start_piece(frame))) {
            frame.extended = true;
            continue;
        }
        if (!frame.extended) count_dead_end(frame);
        if (!back_up()) return false;
    }
    return std::nullopt;
}

void BudgetSearch::reset() {
    placement_.reset(plan_->steps.size(), pairing_->target().node_count());
    progress_.clear();
    for (const Step& step : plan_->steps)
        progress_.push_back({0, 0, 0, step.leaves + step.loop_count + step.end_link - step.first_link});
    credits_.resize(plan_->fans.size());
    waiting_.resize(plan_->fans.size());
    is_cut_.assign(plan_->links.size(), 0);
    tries_ = 0;
    dead_ends_.assign(plan_->steps.size(), 0);
    trail_.clear();
    frames_.clear();
    // So that a frame stays put while the next is opened.
    frames_.reserve(plan_->steps.size() + plan_->links.size() / 2 + 1);
}

// No step before `from` is tied.
void BudgetSearch::open(uint32_t from, Balance balance) {
    Frame& frame = frames_.emplace_back();
    frame.step = next_step(from);
    frame.tie = kNone;
    frame.balance = balance;
    frame.most_excess = balance.slack;
    if (frame.step != kNone && progress_[frame.step].ties > 0) {
        const Step& step = plan_->steps[frame.step];
        frame.tie = step.first_link;
        while (!is_tie(frame.tie)) ++frame.tie;
        const uint32_t anchor = plan_->links[frame.tie].step;
        frame.near = domains_[step.label].around(pairing_->target(), placement_.images[anchor]);
        frame.culprits.set(placement_.bit(anchor));
        overtake_above(frame);
    }
    frame.trail_size = trail_.size();
}

uint32_t BudgetSearch::next_step(uint32_t from) const {
    const auto is_open = [](const Progress& each) { return each.settled == 0; };
    auto next = std::find_if(progress_.begin() + from, progress_.end(),
                             [&](const Progress& each) { return is_open(each) && each.ties > 0; });
    if (next == progress_.end()) next = std::find_if(progress_.begin(), progress_.end(), is_open);
    return next == progress_.end() ? kNone : next - progress_.begin();
}

void BudgetSearch::overtake_above(Frame& frame) {
    for (const Link& link : plan_->links_of(frame.step)) {
        for (uint32_t above = link.step; above < frame.step; above = plan_->steps[above].parent) {
            if (progress_[above].settled != 0 || progress_[above].overtaken != 0) break;
            frame.balance.slack += prepaid(above);
            set(progress_[above].overtaken, 1);
        }
    }
}

// This and the other moves return whether they have opened the next frame.
bool BudgetSearch::attach(Frame& frame) {
    const Domain& domain = domains_[plan_->steps[frame.step].label];
    const uint32_t* deficits = forecast_.deficits(frame.step);
    const int64_t most = progress_[frame.step].overtaken != 0 ? INT64_MAX
                                                              : prepaid(frame.step) + frame.balance.slack +
                                                                    credits_[plan_->links[frame.tie].far_fan];
    while (!frame.near.empty()) {
        const Node node = frame.near.front();
        frame.near = frame.near.subspan(1);
        const uint32_t rank = domain.rank(node);
        if (rank != Domain::kOutside && deficits[rank] <= most && place(frame, node, rank)) return true;
    }
    frame.exhausted = frame.costly = true;
    return cut(frame);
}

bool BudgetSearch::cut(Frame& frame) {
    const Link& link = plan_->links[frame.tie];
    Progress& ours = progress_[frame.step];
    Progress& theirs = progress_[link.step];
    // A node that ends up with no edge is the same wherever it is. It is tried once, as dropped.
    if (theirs.hopes == 1) return false;
    Balance balance = frame.balance;
    pay(balance, link.far_fan, link.edges);
    if (balance.slack < 0) return false;
    balance.missing += link.edges;
    set(is_cut_[frame.tie], 1);
    set(ours.ties, ours.ties - 1);
    set(ours.hopes, ours.hopes - 1);
    set(theirs.hopes, theirs.hopes - 1);
    open(frame.step, balance);
    return true;
}

bool BudgetSearch::start_piece(Frame& frame) {
    const Domain& domain = domains_[plan_->steps[frame.step].label];
    const uint32_t* deficits = forecast_.deficits(frame.step);
    const bool overtaken = progress_[frame.step].overtaken != 0;
    const int64_t last_level = overtaken ? 0 : plan_->steps[frame.step].load;
    if (progress_[frame.step].hopes > 0) {
        for (; frame.level <= std::min(frame.most_excess, last_level); ++frame.level, frame.next_rank = 0) {
            poll_cancel();
            const uint32_t deficit = prepaid(frame.step) + frame.level;
            while (frame.next_rank < domain.size()) {
                const uint32_t rank = frame.next_rank++;
                if ((overtaken || deficits[rank] == deficit) && place(frame, domain.node(rank), rank))
                    return true;
            }
        }
    }
    frame.exhausted = frame.costly = true;
    return drop(frame);
}

bool BudgetSearch::drop(Frame& frame) {
    const Step& step = plan_->steps[frame.step];
    uint32_t lost = step.loop_count;
    for (const Link& link : plan_->links_of(frame.step))
        lost += progress_[link.step].settled == 0 ? link.edges : 0;
    const int64_t excess = int64_t{lost} + step.leaves - prepaid(frame.step);
    if (excess > frame.most_excess) return false;
    set(progress_[frame.step].settled, 1);
    for (const Link& link : plan_->links_of(frame.step)) {
        Progress& other = progress_[link.step];
        if (other.settled == 0) set(other.hopes, other.hopes - 1);
    }
    open(progress_.size(), {frame.balance.slack - excess, frame.balance.missing + lost});
    return true;
}

bool BudgetSearch::is_choice(Frame& frame, Node node) {
    const Step& step = plan_->steps[frame.step];
    const auto blame = [&](uint32_t culprit) {
        frame.culprits.set(placement_.bit(culprit));
        return false;
    };
    if (placement_.owners[node] != kNone) return blame(placement_.owners[node]);
    // Twins take their partners in ascending order, and the dropped ones come last.
    if (step.twin != kNone && progress_[step.twin].settled != 0 && node < placement_.images[step.twin])
        return blame(step.twin);
    // The neighbours of an earlier tie were tried before it was cut.
    for (uint32_t number = step.first_link; number < step.end_link; ++number) {
        const uint32_t other = plan_->links[number].step;
        if (is_cut_[number] != 0 && pairing_->target().adjacent(node, placement_.images[other]))
            return blame(other);
    }
    return true;
}

bool BudgetSearch::place(Frame& frame, Node node, uint32_t rank) {
    poll_cancel();
    ++tries_;
    if (!is_choice(frame, node)) return false;
    const Step& step = plan_->steps[frame.step];
    const bool overtaken = progress_[frame.step].overtaken != 0;
    Balance balance = frame.balance;
    const auto give_up = [&] {
        undo_to(frame.trail_size);
        return false;
    };
    uint32_t parent_fan = kNone;  // which the forecast has charged with the excess, if the edge is kept
    for (uint32_t number = step.first_link; number < step.end_link; ++number) {
        if (!is_tie(number)) continue;
        const Link& link = plan_->links[number];
        frame.culprits.set(placement_.bit(link.step));
        const uint32_t lost = link.edges - shared_edges(link, node);
        if (lost == 0 && link.step == step.parent && !overtaken) parent_fan = link.far_fan;
        pay(balance, link.far_fan, lost);
        balance.missing += lost;
        if (balance.slack < 0) return give_up();
    }
    const uint32_t lost_loops =
        step.loop_count - pairing_->shared_edges(step.loops, pairing_->target().loops(node));
    // With no edge left to keep, it is tried once, as dropped.
    if (lost_loops == progress_[frame.step].hopes) return give_up();
    set(progress_[frame.step].hopes, progress_[frame.step].hopes - lost_loops);
    balance.missing += lost_loops;
    frame.excess = lost_loops + grant_credit(frame, node, rank) - prepaid(frame.step);
    pay(balance, parent_fan, frame.excess);
    if (balance.slack < 0) return give_up();

    frame.costly = frame.excess > 0 || balance.missing > frame.balance.missing;
    set(progress_[frame.step].settled, 1);
    set(placement_.images[frame.step], node);
    set(placement_.owners[node], frame.step);
    uint32_t first_tied = frame.step;
    for (const Link& link : plan_->links_of(frame.step)) {
        Progress& other = progress_[link.step];
        if (other.settled != 0) continue;
        set(other.ties, other.ties + 1);
        first_tied = std::min(first_tied, link.step);
    }
    open(first_tied, balance);
    return true;
}

// Returns the fans' deficit at `node`, over the edges that are undecided and the neighbours that are free.
uint32_t BudgetSearch::grant_credit(Frame& frame, Node node, uint32_t rank) {
    const Step& step = plan_->steps[frame.step];
    const Graph& target = pairing_->target();
    for (uint32_t number = step.first_fan; number < step.end_fan; ++number)
        waiting_[number] = plan_->fans[number].leaves;
    for (const Link& link : plan_->links_of(frame.step))
        waiting_[link.fan] += progress_[link.step].settled == 0 ? 1 : 0;

    const auto is_taken = [&](Node other) {
        const uint32_t owner = placement_.owners[other];
        if (owner != kNone) takers_.set(placement_.bit(owner));
        return owner != kNone;
    };
    const auto is_foreseen = [&](uint32_t child) {
        return (progress_[child].settled | progress_[child].overtaken) == 0;
    };
    uint32_t deficit = 0;
    for (uint32_t number = step.first_fan; number < step.end_fan; ++number) {
        const Fan& fan = plan_->fans[number];
        uint32_t lack = waiting_[number];
        takers_.reset();
        if (lack > 0) {
            const Domain& domain = domains_[fan.label];
            for (const Node& other : domain.around(target, node)) {
                if (domain.contains(other) && leads_to(*pairing_, fan.bundle, other) && !is_taken(other) &&
                    --lack == 0)
                    break;
            }
        }
        credits_[number] = std::max(lack, forecast_.unserved(fan, rank, is_taken, is_foreseen));
        if (credits_[number] > 0) frame.culprits |= takers_;
        deficit += credits_[number];
    }
    return deficit;
}

void BudgetSearch::count_dead_end(const Frame& frame) {
    if (frame.step == kNone) {
        for (uint32_t step = 0; step < dead_ends_.size(); ++step)
            dead_ends_[step] += frame.culprits.test(placement_.bit(step)) ? 1 : 0;
        return;
    }
    ++dead_ends_[frame.step];
    for (const Link& link : plan_->links_of(frame.step))
        dead_ends_[link.step] += progress_[link.step].settled;
}

// Returns to the latest frame where another choice might help: its step is a culprit, or might cost less.
bool BudgetSearch::back_up() {
    const Culprits culprits = frames_.back().culprits;
    for (frames_.pop_back(); !frames_.empty(); frames_.pop_back()) {
        Frame& frame = frames_.back();
        const bool is_culprit = culprits.test(placement_.bit(frame.step));
        if (!is_culprit && !frame.costly) continue;
        undo_to(frame.trail_size);
        frame.culprits |= culprits;
        if (!is_culprit && plan_->steps[frame.step].loop_count == 0)
            frame.most_excess = std::min(frame.most_excess, int64_t{frame.excess} - 1);
        return true;
    }
    return false;
}

uint32_t BudgetSearch::shared_edges(const Link& link, Node node) const {
    return pairing_->shared_edges(link.bundle,
                                  pairing_->target().link_between(node, placement_.images[link.step]));
}

uint32_t BudgetSearch::prepaid(uint32_t step) const {
    return progress_[step].overtaken != 0 ? 0 : forecast_.least_deficit(step);
}

bool BudgetSearch::is_tie(uint32_t link) const {
    return is_cut_[link] == 0 && placement_.images[plan_->links[link].step] != kNoNode;
}

// With kNone for the fan, no credit covers any of it.
void BudgetSearch::pay(Balance& balance, uint32_t fan, uint32_t due) {
    const uint32_t covered = fan == kNone ? 0 : std::min(due, credits_[fan]);
    if (covered > 0) set(credits_[fan], credits_[fan] - covered);
    balance.slack -= due - covered;
}

void BudgetSearch::undo_to(size_t trail_size) {
    for (; trail_.size() > trail_size; trail_.pop_back()) *trail_.back().first = trail_.back().second;
}

}  // namespace gm::sigma
