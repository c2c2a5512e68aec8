#include "alignment/exact/assignment.hpp"

#include <utility>

namespace gm::alignment {
namespace {

constexpr uint32_t kNone = Association::kNone;

}  // namespace

void Assignment::start(const Association& association, bool is_total) {
    vertices_.assign(association.vertex_count(), {});
    places_.assign(vertices_.size(), kNone);
    price_sum_ = 0;
    a_is_smaller_ = 2 * association.first_of_b() <= vertices_.size();
    for (Vertex vertex = 0; vertex < vertices_.size(); ++vertex) {
        vertices_[vertex].needs_partner = is_total && (vertex < association.first_of_b()) == a_is_smaller_ &&
                                          !association.candidates_at(vertex).empty();
    }
}

void Assignment::restrict(const Assignment& whole, const Association& old, std::span<const uint32_t> fixed,
                          std::span<const uint32_t> numbers) {
    vertices_ = whole.vertices_;
    places_.assign(vertices_.size(), kNone);
    price_sum_ = whole.price_sum_;
    a_is_smaller_ = whole.a_is_smaller_;
    for (State& state : vertices_) {
        if (state.choice != kNone) state.choice = numbers[state.choice];
    }
    for (const uint32_t number : fixed) {
        for (const Vertex vertex : {old[number].ours, old[number].theirs})
            price_sum_ -= std::exchange(vertices_[vertex], {}).price;
    }
}

bool Assignment::mend(const Association& association, Gain wanted, StepBudget& budget) {
    if (price_sum_ < wanted) return false;
    budget.spend(vertices_.size());
    for (Vertex vertex = 0; vertex < vertices_.size(); ++vertex) {
        const State& state = vertices_[vertex];
        if (state.choice != kNone || (state.price == 0 && !state.needs_partner)) continue;
        if (!settle(association, vertex, wanted, budget)) return false;
    }
    return true;
}

// Dijkstra's search by slack, from a vertex without a partner. From each vertex of the other side it goes on
// to that one's partner. It ends at a vertex that has none, or where a vertex of our side could go without
// its partner because its price has fallen to 0. The bound falls by the length of the path.
bool Assignment::settle(const Association& association, Vertex start, Gain wanted, StepBudget& budget) {
    Gain length = price_sum_ - wanted + 1;  // no path this long is of interest
    Vertex end = kNone;
    bool ends_on_our_side = false;
    reached_.clear();
    size_t done = 0;  // reached_ starts with the vertices whose distance is final

    Gain distance = 0;
    for (Vertex vertex = start;;) {
        const Gain base = distance + vertices_[vertex].price;
        if (!vertices_[vertex].needs_partner && base < length) {
            length = base;
            end = vertex;
            ends_on_our_side = true;
        }
        budget.spend(association.candidates_at(vertex).size() + reached_.size() - done);
        for (const uint32_t number : association.candidates_at(vertex)) {
            const Candidate& candidate = association[number];
            const Vertex other = candidate.across_from(vertex);
            const Gain through = base + vertices_[other].price - candidate.value;
            if (through >= length) continue;
            uint32_t& place = places_[other];
            if (place == kNone) {
                place = reached_.size();
                reached_.push_back({through, other, number});
            } else if (through < reached_[place].distance) {
                reached_[place] = {through, other, number};
            }
            if (vertices_[other].choice == kNone) {
                length = through;
                end = other;
                ends_on_our_side = false;
            }
        }
        size_t nearest = done;
        for (size_t place = done; place < reached_.size(); ++place)
            nearest = reached_[place].distance < reached_[nearest].distance ? place : nearest;
        if (nearest == reached_.size() || reached_[nearest].distance >= length) break;
        std::swap(reached_[done], reached_[nearest]);
        places_[reached_[nearest].vertex] = nearest;
        places_[reached_[done].vertex] = done;
        distance = reached_[done].distance;
        vertex = vertices_[reached_[done++].vertex].partner;
    }

    if (end != kNone) {
        vertices_[start].price -= length;
        price_sum_ -= length;
        for (const Reached& each : std::span(reached_).first(done)) {
            vertices_[each.vertex].price += length - each.distance;
            vertices_[vertices_[each.vertex].partner].price -= length - each.distance;
        }
        if (ends_on_our_side) {
            vertices_[end].choice = kNone;
            end = end == start ? kNone : vertices_[end].partner;
        }
        // Each vertex of our side on the path takes the one after it, and leaves its partner to the one
        // before.
        for (Vertex other = end; other != kNone;) {
            const uint32_t number = reached_[places_[other]].by;
            const Vertex vertex = association[number].across_from(other);
            const Vertex left = vertex == start ? kNone : vertices_[vertex].partner;
            vertices_[vertex].choice = vertices_[other].choice = number;
            vertices_[vertex].partner = other;
            vertices_[other].partner = vertex;
            other = left;
        }
        end = start;
    }
    for (const Reached& each : reached_) places_[each.vertex] = kNone;
    return end != kNone;
}

}  // namespace gm::alignment
