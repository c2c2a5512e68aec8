#include "exact/conditions/edge_choice.hpp"

#include <map>

namespace gm::exact {

EdgeChoice::EdgeChoice(const pattern::Conditions& conditions, EdgeFit& edges, uint64_t step_budget,
                       StepBudget& steps)
    : conditions_(conditions),
      edges_(edges),
      tester_(conditions.joint, step_budget),
      steps_(steps),
      partners_(conditions.pattern->edges.size()),
      frame_{conditions.involved.data(), nullptr, partners_.data()},
      gathered_(conditions.mentions.size()) {
    std::map<std::pair<Node, Node>, uint32_t> first_between;
    for (const pattern::Conditions::ChosenEdge& each : conditions.chosen) {
        poll_cancel();
        const pattern::PatternEdge& edge = conditions.pattern->edges[each.number];
        const uint32_t number = chosen_.size();
        chosen_.push_back({conditions.involved[edge.from], conditions.involved[edge.to], number});
        const uint32_t first =
            first_between.try_emplace(std::minmax(chosen_[number].from, chosen_[number].to), number)
                .first->second;
        std::swap(chosen_[first].next_parallel, chosen_[number].next_parallel);
    }
}

void EdgeChoice::bind(const Graph& skeleton, const Graph& target, LazyProperties& properties) {
    target_ = &target;
    tester_.bind(target, properties);
    pins_.assign(conditions_.edges.class_count(), EdgeFit::kNoPin);
    for (uint32_t number = 0; number < chosen_.size(); ++number) {
        Chosen& edge = chosen_[number];
        const bool is_loop = edge.from == edge.to;
        const Direction written = conditions_.pattern->edges[conditions_.chosen[number].number].direction;
        edge.wanted = {conditions_.chosen[number].class_number,
                       target.directed() && !is_loop ? written : Direction::None};
        edge.bundle = is_loop ? skeleton.loops(edge.from) : skeleton.link_between(edge.from, edge.to);
        edge.from_image = kNoNode;
    }
}

void EdgeChoice::find_options(Chosen& edge, Node from_image, Node to_image) {
    edge.from_image = from_image;
    edge.to_image = to_image;
    edge.neighbour = edge.from == edge.to ? nullptr : target_->find_neighbour(from_image, to_image);
    edges_.list_serving(edge.wanted, from_image, edge.neighbour, edge.options);
}

// The searches have seen that the images are joined, so there is an option. The first becomes the partner.
inline EdgeChoice::Chosen& EdgeChoice::with_options(uint32_t chosen) {
    Chosen& edge = chosen_[chosen];
    const Node from_image = frame_.images[edge.from];
    const Node to_image = frame_.images[edge.to];
    if (from_image != edge.from_image || to_image != edge.to_image) find_options(edge, from_image, to_image);
    partners_[conditions_.chosen[chosen].number] = edge.options.front();
    return edge;
}

Verdict EdgeChoice::test(uint32_t condition, const Assigned& assigned) {
    frame_.images = assigned.images;
    const std::vector<uint32_t>& edges = conditions_.mentions[condition].edges;
    size_t options = 0;
    for (const uint32_t chosen : edges) options += with_options(chosen).options.size();
    if (options == edges.size()) return tester_.holds(condition, frame_) ? Verdict::Passes : Verdict::Fails;

    start_round(assigned.images);
    gather(edges, &assigned);
    return solve([] { return false; }) ? Verdict::Passes : Verdict::FailsWithOthers;
}

void EdgeChoice::start_round(const Node* images) {
    frame_.images = images;
    ++round_;
    variables_.clear();
    due_.clear();
}

// Makes variables of those of the edges that have several options, and of all that are linked to them by a
// condition or by being parallel. With `assigned`, conditions that cannot be tested yet are left out, and so
// are the edges that only they speak of.
void EdgeChoice::gather(std::span<const uint32_t> edges, const Assigned* assigned) {
    const auto is_ready = [&](uint32_t condition) {
        return assigned == nullptr || std::ranges::all_of(conditions_.mentions[condition].nodes,
                                                          [&](Node node) { return assigned->has(node); });
    };
    const size_t first_due = due_.size();
    queue_.assign(edges.begin(), edges.end());
    for (size_t next = 0; next < queue_.size(); ++next) {
        steps_.spend(1);
        const uint32_t chosen = queue_[next];
        if (std::exchange(chosen_[chosen].gathered, round_) == round_) continue;
        Chosen& edge = with_options(chosen);
        edge.depth = 0;
        queue_.push_back(edge.next_parallel);
        if (edge.options.size() == 1) continue;
        bool matters = assigned == nullptr;
        for (const uint32_t condition : conditions_.chosen[chosen].joint) {
            if (!is_ready(condition)) continue;
            matters = true;
            if (std::exchange(gathered_[condition], round_) == round_) continue;
            due_.emplace_back(0, condition);
            const std::vector<uint32_t>& linked = conditions_.mentions[condition].edges;
            queue_.insert(queue_.end(), linked.begin(), linked.end());
        }
        if (!matters) continue;
        variables_.push_back({chosen});
        edge.depth = variables_.size();
    }
    const std::span<std::pair<uint32_t, uint32_t>> new_due = std::span(due_).subspan(first_due);
    for (auto& [depth, condition] : new_due) {
        for (const uint32_t chosen : conditions_.mentions[condition].edges)
            depth = std::max(depth, chosen_[chosen].depth);
    }
    cancellable_sort(new_due);
}

// Whether the variable at this depth, counted from 1, agrees with those before it.
bool EdgeChoice::fits(uint32_t depth) {
    const auto first = std::ranges::lower_bound(due_, std::pair(depth, 0U));
    for (auto each = first; each != due_.end() && each->first == depth; ++each) {
        if (!tester_.holds(each->second, frame_)) return false;
    }
    const Chosen& edge = chosen_[variables_[depth - 1].chosen];
    if (edges_.wanted_count(edge.bundle) == 1) return true;
    // Of two opposite arcs that are otherwise equal, an induced match must take the one that leads out. So
    // all the edges between two nodes are looked at from the same end.
    if (edge.from <= edge.to) return edges_.fits_with(pins_, edge.bundle, edge.from_image, edge.neighbour);
    return edges_.fits_with(pins_, edges_.skeleton().link_between(edge.to, edge.from), edge.to_image,
                            target_->find_neighbour(edge.to_image, edge.from_image));
}

// Calls visit() for each solution, and returns true as soon as that gives false.
template <class Visit>
bool EdgeChoice::solve(Visit visit) {
    bool stopped = variables_.empty() && !visit();
    for (size_t depth = variables_.empty() ? 0 : 1; depth > 0;) {
        steps_.spend(1);
        Variable& variable = variables_[depth - 1];
        const Chosen& edge = chosen_[variable.chosen];
        if (stopped || variable.next_option == edge.options.size() || steps_.exhausted()) {
            variable.next_option = 0;
            pins_[edge.wanted.class_number] = EdgeFit::kNoPin;
            --depth;
            continue;
        }
        const Item option = edge.options[variable.next_option++];
        partners_[conditions_.chosen[variable.chosen].number] = option;
        pins_[edge.wanted.class_number] = option.number;
        if (!fits(depth)) continue;
        if (depth < variables_.size()) {
            ++depth;
        } else {
            stopped = !visit();
        }
    }
    return stopped;
}

void EdgeChoice::for_each(const Mapping& mapping, const std::function<bool(const Item*)>& visit) {
    start_round(mapping.data());
    for (uint32_t chosen = 0; chosen < chosen_.size(); ++chosen) gather({&chosen, 1}, nullptr);
    solve([&] { return visit(partners_.data()); });
}

// Variables that are not linked do not bear on one another, so each set of them finds its own least.
EdgeFit::Pins EdgeChoice::least(const Mapping& mapping) {
    least_pins_ = pins_;
    start_round(mapping.data());
    for (uint32_t chosen = 0; chosen < chosen_.size(); ++chosen) {
        variables_.clear();
        due_.clear();
        gather({&chosen, 1}, nullptr);
        if (!variables_.empty()) keep_least();
    }
    return least_pins_;
}

// The edges are in the order of their lesser node, then their greater, and then as the lesser sees them.
void EdgeChoice::keep_least() {
    std::map<std::pair<Node, Node>, Bundle> pairs;
    for (const Variable& variable : variables_) {
        const Chosen& edge = chosen_[variable.chosen];
        const bool is_turned = edge.to_image < edge.from_image;
        pairs[std::minmax(edge.from_image, edge.to_image)] =
            is_turned ? edges_.skeleton().link_between(edge.to, edge.from) : edge.bundle;
    }
    std::vector<uint32_t> least;
    std::vector<uint32_t> covered;
    solve([&] {
        covered.clear();
        for (const auto& [ends, bundle] : pairs) {
            const std::vector<uint32_t>& places = edges_.covered(pins_, bundle, ends.first, ends.second);
            covered.insert(covered.end(), places.begin(), places.end());
        }
        if (!least.empty() && least <= covered) return true;
        least = covered;
        for (const Variable& variable : variables_) {
            const uint32_t class_number = chosen_[variable.chosen].wanted.class_number;
            least_pins_[class_number] = pins_[class_number];
        }
        return true;
    });
}

}  // namespace gm::exact
