#include "exact/packing.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

#include "algorithms/peeling.hpp"
#include "base/bytes.hpp"

namespace gm::exact {
namespace {

constexpr size_t kMostSweepBytes = size_t{32} << 20U;
constexpr size_t kBytesPerDeadEnd = 24;  // beside its text

// The size of the tree that hangs from each node, itself included. A node of the core counts as the whole.
std::vector<int64_t> hanging_sizes(const Graph& graph) {
    const Peeling peeling(graph);
    std::vector<int64_t> sizes(graph.node_count(), 1);
    for (const Node node : peeling.removed) {
        if (peeling.parents[node] != kNoNode) sizes[peeling.parents[node]] += sizes[node];
    }
    for (Node node = 0; node < graph.node_count(); ++node) {
        if (peeling.in_core[node] != 0) sizes[node] = graph.node_count();
    }
    return sizes;
}

// The nodes that have places, in an order that keeps the border of the swept part short. Of the nodes at the
// border, those in small trees go first, and then those with the fewest neighbours ahead.
std::vector<Node> sweep_order(const Graph& target, const std::vector<Piece>& pieces) {
    std::vector<bool> waiting(target.node_count());
    for (const Piece& piece : pieces) {
        for (const auto& place : piece.places) {
            poll_cancel();
            for (const Node node : place.first) waiting[node] = true;
        }
    }
    std::vector<int32_t> ahead(target.node_count());
    const std::vector<int64_t> sizes = hanging_sizes(target);
    std::priority_queue<std::tuple<bool, int64_t, int32_t, Node>> queue;
    for (Node node = 0; node < target.node_count(); ++node) {
        poll_cancel();
        if (!waiting[node]) continue;
        for (const Node other : target.neighbours(node)) ahead[node] += waiting[other] ? 1 : 0;
        queue.emplace(false, 0, -ahead[node], node);
    }
    std::vector<Node> order;
    while (!queue.empty()) {
        poll_cancel();
        const Node node = std::get<3>(queue.top());
        queue.pop();
        if (!waiting[node]) continue;
        waiting[node] = false;
        order.push_back(node);
        for (const Node other : target.neighbours(node)) {
            if (waiting[other]) queue.emplace(true, -sizes[other], -(--ahead[other]), other);
        }
    }
    return order;
}

class Sweep {
public:
    Sweep(Problem& problem, const std::vector<Piece>& pieces) : problem_(problem) {
        for (const Piece& piece : pieces) add_to_its_kind(piece);
        const std::vector<Node> order = sweep_order(problem.target(), pieces);
        // A node without a place counts as being at 0, which is never ahead.
        std::vector<uint32_t> position_of(problem.target().node_count());
        for (uint32_t position = 0; position < order.size(); ++position)
            position_of[order[position]] = position;
        starting_at_.resize(order.size());
        for (uint32_t kind = 0; kind < kinds_.size(); ++kind) {
            for (const auto& place : kinds_[kind].pieces[0]->places)
                add_option(kind, place.first, position_of);
        }
        claims_.resize(order.size());
        unplaced_ = problem.query().node_count();
        spare_ = static_cast<int64_t>(order.size()) - unplaced_;
    }

    Packed run() {
        if (spare_ < 0) return Packed::No;
        for (path_.push_back({0, 0}); !path_.empty();) {
            if (must_give_up()) return Packed::Unknown;
            if (!advance(path_.back())) {
                remember_dead_end(path_.back());
                path_.pop_back();
            } else if (unplaced_ == 0) {
                return Packed::Yes;
            } else if (const Stop next = after(path_.back()); !is_dead_end(next)) {
                path_.push_back(next);
            }
        }
        return Packed::No;
    }

    void write(Mapping& mapping) {
        mapping.resize(problem_.query().node_count());
        for (const Stop& stop : path_) {
            const Option* option = chosen_at(stop);
            if (option == nullptr) continue;
            Kind& kind = kinds_[option->kind];
            const Piece& piece = *kind.pieces[kind.left++];
            const std::vector<Node>& partners = piece.places.at(*option->covered);
            for (size_t i = 0; i < partners.size(); ++i) mapping[piece.nodes[i]] = partners[i];
        }
    }

private:
    // Components with the same places can stand in for each other.
    struct Kind {
        std::vector<const Piece*> pieces;
        uint32_t left = 0;
    };
    struct Option {
        uint32_t kind;
        const std::vector<Node>* covered;
        std::vector<uint32_t> positions;  // ascending
        std::vector<uint32_t> shadow;     // those ahead and next to it, which `induced` forbids to others
        uint32_t last;                    // of both
    };
    // A free position. After the options that start there, the last choice is to leave it empty.
    struct Stop {
        uint32_t position;
        uint32_t horizon;  // earlier stops have taken nothing beyond it
        size_t next_choice = 0;
    };

    bool must_give_up() const { return problem_.out_of_steps() || used_bytes_ > kMostSweepBytes; }

    void add_to_its_kind(const Piece& piece) {
        const auto same_cover = [](const auto& a, const auto& b) { return a.first == b.first; };
        auto kind = std::ranges::find_if(kinds_, [&](const Kind& each) {
            problem_.spend(1);
            return std::ranges::equal(each.pieces[0]->places, piece.places, same_cover);
        });
        if (kind == kinds_.end()) kind = kinds_.emplace(kind);
        kind->pieces.push_back(&piece);
        ++kind->left;
    }

    void add_option(uint32_t kind, const std::vector<Node>& covered, std::span<const uint32_t> position_of) {
        Option option{kind, &covered, {}, {}, 0};
        for (const Node node : covered) option.positions.push_back(position_of[node]);
        cancellable_sort(option.positions);
        option.last = option.positions.back();
        if (problem_.induced() && !must_give_up()) cast_shadow(option, position_of);
        starting_at_[option.positions[0]].push_back(std::move(option));
    }

    void cast_shadow(Option& option, std::span<const uint32_t> position_of) {
        for (const Node node : *option.covered) {
            problem_.spend(problem_.target().degree(node));
            for (const Node other : problem_.target().neighbours(node)) {
                if (position_of[other] <= option.positions[0]) continue;
                option.shadow.push_back(position_of[other]);
                option.last = std::max(option.last, position_of[other]);
            }
        }
        used_bytes_ += option.shadow.size() * sizeof(uint32_t);
    }

    const Option* chosen_at(const Stop& stop) const {
        const std::vector<Option>& options = starting_at_[stop.position];
        return stop.next_choice - 1 < options.size() ? &options[stop.next_choice - 1] : nullptr;
    }

    // Makes the stop's latest choice with a sign of 1, and takes it back with -1.
    void apply(const Stop& stop, int sign) {
        const Option* option = chosen_at(stop);
        if (option == nullptr) {
            spare_ -= sign;
            return;
        }
        const auto claim = [&](uint32_t position) {
            spare_ -= claims_[position] == 0 ? 1 : 0;
            claims_[position] += sign;
            spare_ += claims_[position] == 0 ? 1 : 0;
        };
        std::ranges::for_each(option->positions, claim);
        std::ranges::for_each(option->shadow, claim);
        problem_.spend(option->positions.size() + option->shadow.size());
        spare_ += sign * std::ssize(option->positions);
        kinds_[option->kind].left -= sign;
        unplaced_ -= sign * std::ssize(option->positions);
    }

    bool is_open(const Option* option) const {
        if (option == nullptr) return true;
        return kinds_[option->kind].left > 0 &&
               std::ranges::none_of(option->positions,
                                    [&](uint32_t position) { return claims_[position] > 0; });
    }

    // Moves on to the stop's next choice, if it has one.
    bool advance(Stop& stop) {
        if (stop.next_choice > 0) apply(stop, -1);
        while (stop.next_choice++ <= starting_at_[stop.position].size()) {
            problem_.spend(2);
            if (!is_open(chosen_at(stop))) continue;
            apply(stop, 1);
            if (spare_ >= 0) return true;
            apply(stop, -1);
        }
        return false;
    }

    // There is a free position ahead, since the unplaced nodes have one each.
    Stop after(const Stop& stop) const {
        const Option* option = chosen_at(stop);
        Stop next{stop.position + 1, std::max(stop.horizon, option != nullptr ? option->last : 0)};
        while (claims_[next.position] > 0) ++next.position;
        return next;
    }

    const std::string& state_at(const Stop& stop) {
        state_.clear();
        for (const Kind& kind : kinds_) append_varint(state_, kind.left);
        append_varint(state_, stop.position);
        for (uint32_t position = stop.position; position <= stop.horizon; ++position) {
            if (claims_[position] > 0) append_varint(state_, position - stop.position);
        }
        problem_.spend(8 + kinds_.size() + std::max(stop.horizon, stop.position) - stop.position);
        return state_;
    }

    bool is_dead_end(const Stop& stop) { return dead_ends_.find(state_at(stop)) != StringTable::kAbsent; }

    void remember_dead_end(const Stop& stop) {
        dead_ends_.intern(state_at(stop));
        used_bytes_ += state_.size() + kBytesPerDeadEnd;
    }

    Problem& problem_;
    std::vector<Kind> kinds_;
    std::vector<std::vector<Option>> starting_at_;
    std::vector<uint32_t> claims_;  // on each position, by the chosen options
    int64_t unplaced_ = 0;          // nodes of the query
    int64_t spare_ = 0;             // how many more positions may stay empty
    std::vector<Stop> path_;
    std::string state_;
    StringTable dead_ends_;
    size_t used_bytes_ = 0;
};

}  // namespace

Packed pack_components(Problem& problem, const Pattern& pattern, Mapping& mapping) {
    const std::optional<std::vector<Piece>> pieces = list_pieces(problem, pattern);
    if (!pieces) return Packed::Unknown;
    if (std::ranges::any_of(*pieces, [](const Piece& piece) { return piece.places.empty(); }))
        return Packed::No;
    Sweep sweep(problem, *pieces);
    const Packed packed = sweep.run();
    if (packed == Packed::Yes) sweep.write(mapping);
    return packed;
}

}  // namespace gm::exact
