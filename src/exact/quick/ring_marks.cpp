#include "exact/quick/ring_marks.hpp"

#include <utility>

#include "exact/tuning.hpp"

namespace gm::exact {

// Breadth first from the node, so each route is made from its end.
Route Route::find(const Graph& query, Node node, Node parent, std::span<const uint32_t> depths) {
    std::vector<Route> routes{{node}};
    Route best;
    for (size_t next = 0; next < routes.size() && routes[next].edges < kMostEdges; ++next) {
        const Route from = routes[next];
        if (best.origin != kNoNode && from.edges == best.edges) break;
        for (const Node other : query.neighbours(from.origin)) {
            Route longer{other, from.edges + 1, {query.find_neighbour(other, from.origin)}};
            std::copy_n(from.entries.begin(), from.edges, longer.entries.begin() + 1);
            if (depths[other] > depths[node]) routes.push_back(longer);
            if (depths[other] < depths[best.origin != kNoNode ? best.origin : parent]) best = longer;
        }
    }
    return best;
}

bool RingMarks::prepare(const Problem& problem, ArcLists& arcs, const Route& route, Node origin_image,
                        size_t candidates, uint64_t& steps) {
    credit_ += candidates * kMarksPerTry;
    if (std::exchange(origin_image_, origin_image) != origin_image) {
        is_marked_ = false;
        price_ = problem.target().degree(origin_image);
    }
    if (is_marked_ || credit_ < price_) return is_marked_;
    const uint64_t credit_before = credit_;
    is_marked_ = mark(problem, arcs, route);
    steps += (credit_before - credit_) / kMarksPerTry;
    return is_marked_;
}

// Each edge of the route takes the frontier a step further, and the last marks where it leads.
bool RingMarks::mark(const Problem& problem, ArcLists& arcs, const Route& route) {
    const Graph& target = problem.target();
    frontier_.clear();
    credit_ -= target.degree(origin_image_);
    uint64_t spent = target.degree(origin_image_);
    for (const Node& other : target.neighbours(origin_image_)) {
        poll_cancel();
        if (route.edges == 1 || problem.link_fits(*route.entries[0], origin_image_, other))
            frontier_.push_back(other);
    }
    stamp_ = stamps_.empty() ? 1 : stamp_ % UINT8_MAX + 1;
    stamps_.resize(target.node_count());
    const auto stamp_all = [stamps = stamps_.data(), stamp = stamp_](std::span<const Node> nodes) {
        poll_cancel();
        for (const Node node : nodes) stamps[node] = stamp;
    };
    if (route.edges == 1) stamp_all(frontier_);

    for (uint32_t edge = 1; edge < route.edges; ++edge) {
        const ArcLists::Lists* lists = arcs.along(*route.entries[edge]);
        const auto neighbours = [&](Node node) {
            return lists != nullptr ? lists->nodes_of(node) : target.neighbours(node);
        };
        uint64_t cost = 0;
        for (const Node node : frontier_) cost += neighbours(node).size() + 1;
        if (cost > credit_) {
            price_ = spent + cost;
            return false;
        }
        credit_ -= cost;
        spent += cost;
        next_.clear();
        for (const Node node : frontier_) {
            if (edge + 1 == route.edges) {
                stamp_all(neighbours(node));
            } else {
                for (const Node other : neighbours(node)) next_.push_back(other);
            }
        }
        frontier_.swap(next_);
    }
    return true;
}

}  // namespace gm::exact
