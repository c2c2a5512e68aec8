#include "sigma/general/cores.hpp"

#include <algorithm>
#include <utility>

#include "exact/matcher.hpp"
#include "query/query_part.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {

Cores::Cores(const Pairing& pairing, bool keep_isolated, uint32_t budget, std::span<const double> priorities)
    : pairing_(pairing), budget_(budget), edges_(pairing.query().edges()), core_counts_(edges_.size()) {
    const auto priority = [&](const Edge& edge) {
        return std::minmax(priorities[edge.source], priorities[edge.target]);
    };
    std::ranges::stable_sort(edges_, {}, priority);
    for (Node node = 0; node < pairing.query().node_count(); ++node) {
        if (keep_isolated || pairing.query().is_isolated(node)) required_.push_back(node);
    }
}

std::optional<bool> Cores::advance(uint64_t steps, Mapping& mapping) {
    steps_.grant(static_cast<int64_t>(steps));
    while (steps_.left() > 0) {
        if (!shrinking_.empty()) {
            shrink();
            continue;
        }
        choices_.assign(edges_.size(), Choice::Open);
        if (const std::optional<bool> hit = extend_hitting_set(budget_); hit != true) return hit;
        EdgeSet rest;
        for (uint32_t edge = 0; edge < edges_.size(); ++edge) {
            if (choices_[edge] != Choice::Deleted) rest.push_back(edge);
        }
        const int64_t before = steps_.used();
        if (const std::optional<bool> found = fits(rest, steps, &mapping); found != false) return found;
        steps_to_refute_ = steps_.used() - before;
        start_shrinking(std::move(rest));
    }
    return std::nullopt;
}

// Whether that many more deletions can hit the other cores, or nothing if the steps ran out. It branches on
// the core with the fewest open edges. An edge that has failed is kept in the later branches.
std::optional<bool> Cores::extend_hitting_set(uint32_t budget) {
    std::optional<EdgeSet> fewest;
    for (const EdgeSet& core : cores_) {
        steps_.spend(core.size());
        if (std::ranges::any_of(core, [&](uint32_t edge) { return choices_[edge] == Choice::Deleted; }))
            continue;
        if (budget == 0) return false;
        EdgeSet open = core;
        std::erase_if(open, [&](uint32_t edge) { return choices_[edge] == Choice::Kept; });
        if (!fewest || open.size() < fewest->size()) fewest = std::move(open);
    }
    if (!fewest) return true;
    if (steps_.left() == 0) return std::nullopt;

    std::ranges::stable_sort(*fewest, std::greater<>(), [&](uint32_t edge) { return core_counts_[edge]; });
    for (const uint32_t edge : *fewest) {
        choices_[edge] = Choice::Deleted;
        if (const std::optional<bool> hit = extend_hitting_set(budget - 1); hit != false) return hit;
        choices_[edge] = Choice::Kept;
    }
    for (const uint32_t edge : *fewest) choices_[edge] = Choice::Open;
    return false;
}

// The edges of other cores are the first to go, since cores that share few edges leave few hitting sets.
void Cores::start_shrinking(EdgeSet edges) {
    shrinking_ = std::move(edges);
    std::ranges::stable_sort(shrinking_, std::greater<>(), [&](uint32_t edge) { return core_counts_[edge]; });
    needed_ = 0;
    stride_ = std::max<size_t>(1, shrinking_.size() / 2);
}

// One exact search. The stride doubles when its edges can go, and halves when they cannot. A core need not be
// the smallest, so edges stay if it takes too long to tell.
void Cores::shrink() {
    stride_ = std::min(stride_, shrinking_.size() - needed_);
    EdgeSet rest = shrinking_;
    const auto first = rest.begin() + static_cast<ptrdiff_t>(needed_);
    rest.erase(first, first + static_cast<ptrdiff_t>(stride_));
    if (!rest.empty() && fits(rest, kShrinkingStepsFactor * steps_to_refute_, nullptr) == false) {
        shrinking_ = std::move(rest);
        stride_ *= 2;
    } else if (stride_ > 1) {
        stride_ /= 2;
    } else {
        ++needed_;
    }
    if (needed_ < shrinking_.size() && needed_ < most_needed_edges(cores_.size())) return;
    for (const uint32_t edge : shrinking_) ++core_counts_[edge];
    cores_.push_back(std::exchange(shrinking_, {}));
}

// Whether these edges fit the target together, or nothing if `most_steps` did not tell.
std::optional<bool> Cores::fits(const EdgeSet& edges, uint64_t most_steps, Mapping* mapping) {
    std::vector<Edge> chosen(edges.size());
    std::ranges::transform(edges, chosen.begin(), [&](uint32_t edge) { return edges_[edge]; });
    const QueryPart part(pairing_.whole_query(), pairing_.query(), chosen, required_);
    exact::Matcher matcher(part.query, {.step_budget = most_steps});
    const Mapping* found = matcher.first(pairing_.target());
    steps_.spend(matcher.steps() + steps_to_make_part(edges.size() + required_.size()));
    if (found == nullptr) return matcher.out_of_steps() ? std::nullopt : std::optional(false);
    if (mapping != nullptr) {
        mapping->assign(pairing_.query().node_count(), kNoNode);
        for (size_t i = 0; i < found->size(); ++i) (*mapping)[part.nodes[i]] = (*found)[i];
    }
    return true;
}

}  // namespace gm::sigma
