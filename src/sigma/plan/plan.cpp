#include "sigma/plan/plan.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>
#include <utility>

#include "base/cancel.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {
namespace {

// Of two nodes that have only each other, the later is the leaf.
bool is_leaf(const Graph& query, Node node) {
    const auto dangles = [&](Node each) { return query.degree(each) == 1 && query.loops(each) == kNoEdges; };
    if (!dangles(node)) return false;
    const Node other = query.neighbours(node)[0];
    return !dangles(other) || other < node;
}

// Next comes the node with the most neighbours placed, since each of them can cost it a deletion. Cycles go
// before trees, whose cost the tree bound already knows well, and a cycle that is begun is closed at once.
class Ordering {
public:
    Ordering(const Graph& query, const Symmetry& symmetry, std::span<const double> priorities)
        : query_(query),
          cyclic_(symmetry.peeling.in_core),
          priorities_(priorities),
          placed_neighbours_(query.node_count()),
          settled_(query.node_count()) {}

    std::vector<Node> run() {
        for (Node node = 0; node < query_.node_count(); ++node) {
            settled_[node] = query_.is_isolated(node) || is_leaf(query_, node);
            if (!settled_[node]) offer(node);
        }
        for (; !queue_.empty(); poll_cancel()) {
            const Node node = std::get<4>(queue_.top());
            queue_.pop();
            if (settled_[node]) continue;
            for (const Node each : way_back(node)) place(each);
        }
        return std::move(order_);
    }

private:
    void offer(Node node) {
        poll_cancel();
        queue_.emplace(placed_neighbours_[node], cyclic_[node], priorities_[node], --turn_, node);
    }

    void place(Node node) {
        settled_[node] = true;
        order_.push_back(node);
        for (const Node other : query_.neighbours(node)) {
            ++placed_neighbours_[other];
            if (!settled_[other]) offer(other);
        }
    }

    // The shortest path from `start` to another node with a placed neighbour, if one is near. Else `start`
    // alone.
    std::vector<Node> way_back(Node start) const {
        if (placed_neighbours_[start] != 1 || !cyclic_[start]) return {start};
        std::vector<Node> found{start};
        std::vector<size_t> came_from{0};
        for (size_t next = 0; next < found.size(); ++next) {
            if (next > 0 && placed_neighbours_[found[next]] > 0) {
                std::vector<Node> path;
                for (size_t at = next; at > 0; at = came_from[at]) path.push_back(found[at]);
                path.push_back(start);
                return {path.rbegin(), path.rend()};
            }
            for (const Node other : query_.neighbours(found[next])) {
                if (found.size() == kMostNodesToCloseCycle) break;
                if (settled_[other] || !cyclic_[other] ||
                    std::find(found.begin(), found.end(), other) != found.end())
                    continue;
                found.push_back(other);
                came_from.push_back(next);
            }
        }
        return {start};
    }

    const Graph& query_;
    const std::vector<uint8_t>& cyclic_;
    std::span<const double> priorities_;
    // Placed neighbours, whether cyclic, priority, earliest offer, and the node.
    std::priority_queue<std::tuple<uint32_t, bool, double, int64_t, Node>> queue_;
    std::vector<uint32_t> placed_neighbours_;
    std::vector<bool> settled_;
    std::vector<Node> order_;
    int64_t turn_ = 0;
};

// Fills in the steps, links and demands for an order.
class Planner {
public:
    Planner(const Graph& query, const Symmetry& symmetry, Plan& plan)
        : query_(query),
          symmetry_(symmetry),
          plan_(plan),
          step_of_(query.node_count(), kNone),
          latest_of_class_(query.node_count(), kNone) {}

    void add_steps(const std::vector<Node>& order) {
        for (uint32_t number = 0; number < order.size(); ++number) step_of_[order[number]] = number;
        for (const Node node : order) add_step(node);
        for (uint32_t number = 0; number < order.size(); ++number) join_to_earlier(number);
    }

private:
    void add_step(Node node) {
        const uint32_t number = step_of_[node];
        Step& step = plan_.steps.emplace_back(Step{node, query_.label(node), query_.loops(node)});
        step.load = step.loop_count = query_.strands(step.loops).size();
        step.twin = std::exchange(latest_of_class_[symmetry_.twins.class_of(node)], number);
        step.first_link = plan_.links.size();
        step.first_demand = plan_.demands.size();
        demand_numbers_.clear();
        for (const Node& other : query_.neighbours(node)) add_edges(step, other);
        step.end_link = plan_.links.size();
        step.end_demand = plan_.demands.size();
        std::sort(plan_.links.begin() + step.first_link, plan_.links.end(),
                  [](const Link& a, const Link& b) { return a.step < b.step; });
    }

    void add_edges(Step& step, const Node& other) {
        poll_cancel();
        const Label label = query_.label(other);
        const Bundle bundle = query_.link(other);
        const uint32_t edges = query_.strands(bundle).size();
        const auto [entry, is_new] = demand_numbers_.try_emplace({label, bundle}, plan_.demands.size());
        if (is_new) plan_.demands.push_back({label, bundle});
        Demand& demand = plan_.demands[entry->second];
        if (step_of_[other] == kNone) {
            plan_.leaves.push_back({other, label, step_of_[step.node], bundle, edges});
            ++demand.leaves;
            ++step.leaves;
        } else {
            plan_.links.push_back({step_of_[other], entry->second, kNone, bundle, edges});
        }
        if (step_of_[other] < step_of_[step.node]) return;
        ++demand.size;
        ++step.load;
        demand.type =
            type_numbers_.try_emplace({step.label, label, bundle}, plan_.edge_types.size()).first->second;
        if (demand.type == plan_.edge_types.size()) plan_.edge_types.push_back({step.label, label, bundle});
    }

    // Tells both ends of each link to an earlier step of the other's demand, and sets the parent.
    void join_to_earlier(uint32_t number) {
        Step& step = plan_.steps[number];
        for (uint32_t index = step.first_link; index < step.end_link && plan_.links[index].step < number;
             ++index) {
            poll_cancel();
            Link& link = plan_.links[index];
            const Step& earlier = plan_.steps[link.step];
            Link& back = *std::partition_point(plan_.links.begin() + earlier.first_link,
                                               plan_.links.begin() + earlier.end_link,
                                               [&](const Link& each) { return each.step < number; });
            link.far_demand = back.demand;
            back.far_demand = link.demand;
            if (index != step.first_link) continue;
            step.parent = link.step;
            plan_.demands[back.demand].children.push_back(number);
            if (plan_.demands[link.demand].size > 0) step.parent_demand = link.demand;
        }
    }

    const Graph& query_;
    const Symmetry& symmetry_;
    Plan& plan_;
    std::vector<uint32_t> step_of_;
    std::vector<uint32_t> latest_of_class_;
    std::map<std::tuple<Label, Label, Bundle>, uint32_t> type_numbers_;
    std::map<std::pair<Label, Bundle>, uint32_t> demand_numbers_;  // of the step in hand
};

}  // namespace

std::vector<double> rarities(const Graph& query, std::span<const uint32_t> frequencies) {
    const auto rarity = [&](Node node) { return 1.0 / std::max(frequencies[query.label(node)], 1U); };
    std::vector<double> sums(query.node_count());
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        for (const Node other : query.neighbours(node)) sums[node] += rarity(node) * rarity(other);
    }
    return sums;
}

Plan::Plan(const Graph& query, const Symmetry& symmetry, std::span<const double> priorities) {
    Planner(query, symmetry, *this).add_steps(Ordering(query, symmetry, priorities).run());
    for (Node node = 0; node < query.node_count(); ++node) {
        if (query.is_isolated(node)) isolated.push_back(node);
    }
}

}  // namespace gm::sigma
