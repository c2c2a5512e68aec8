#include "alignment/exact/assignment.hpp"

#include <utility>

namespace gm::alignment {
namespace {

constexpr uint32_t kNone = Association::kNone;

}  // namespace

void Assignment::start(const Association& association, bool is_total) {
    vertices_.assign(association.vertex_count(), {});
    reached_.resize(vertices_.size() + 1);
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
    reached_.resize(vertices_.size() + 1);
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

// Each vertex of our side on the path takes the one after it, and leaves its partner to the one before.
void Assignment::augment(const Association& association, Vertex start, Vertex end) {
    for (Vertex other = end; other != kNone;) {
        const uint32_t number = vertices_[other].reached_by;
        const Vertex vertex = association[number].across_from(other);
        const Vertex left = vertex == start ? kNone : vertices_[vertex].partner;
        vertices_[vertex].choice = vertices_[other].choice = number;
        vertices_[vertex].partner = other;
        vertices_[other].partner = vertex;
        other = left;
    }
}

// Dijkstra's search by slack, from a vertex without a partner. From each vertex of the other side it goes on
// to that one's partner. It ends at a vertex that has none, or where a vertex of our side could go without
// its partner because its price has fallen to 0. The bound falls by the length of the path.
//
// A quarter of the exact search's time is spent here, so the inner loops have no branch to mispredict.
bool Assignment::settle(const Association& association, Vertex start, Gain wanted, StepBudget& budget) {
    Gain length = price_sum_ - wanted + 1;  // no path this long is of interest
    Vertex end = kNone;
    bool ends_on_our_side = false;
    State* const states = vertices_.data();
    Vertex* const reached = reached_.data();
    const Candidate* const candidates = &association[0];
    size_t count = 0, done = 0;  // the list starts with the vertices whose distance is final

    Gain distance = 0;
    for (Vertex vertex = start;;) {
        const Gain base = distance + states[vertex].price;
        if (!states[vertex].needs_partner && base < length) {
            length = base;
            end = vertex;
            ends_on_our_side = true;
        }
        budget.spend(association.candidates_at(vertex).size() + count - done);
        for (const uint32_t number : association.candidates_at(vertex)) {
            const Vertex other = candidates[number].across_from(vertex);
            State& state = states[other];
            const Gain through = base + state.price - candidates[number].value;
            const Gain rank = through < length ? 2 * through + (state.choice != kNone ? 1 : 0) : kUnreached;
            const uint32_t is_nearer = rank < state.rank ? 1 : 0;
            reached[count] = other;
            count += is_nearer & (state.rank == kUnreached ? 1 : 0);
            state.reached_by ^= (state.reached_by ^ number) & -is_nearer;
            state.rank = std::min(state.rank, rank);
        }
        size_t nearest = done;
        Gain least = kUnreached;
        for (size_t place = done; place < count; ++place) {
            const Gain rank = states[reached[place]].rank;
            nearest = rank < least ? place : nearest;
            least = std::min(least, rank);
        }
        distance = least / 2;
        if (least == kUnreached || distance >= length) break;
        if (least % 2 == 0) {
            length = distance;
            end = reached[nearest];
            ends_on_our_side = false;
            break;
        }
        std::swap(reached[done], reached[nearest]);
        vertex = states[reached[done++]].partner;
    }

    if (end != kNone) {
        states[start].price -= length;
        price_sum_ -= length;
        for (const Vertex vertex : std::span(reached, done)) {
            const Gain change = length - states[vertex].rank / 2;
            states[vertex].price += change;
            states[states[vertex].partner].price -= change;
        }
        if (ends_on_our_side) states[end].choice = kNone;
        if (end != start) augment(association, start, ends_on_our_side ? states[end].partner : end);
    }
    for (const Vertex vertex : std::span(reached, count)) states[vertex].rank = kUnreached;
    return end != kNone;
}

}  // namespace gm::alignment
