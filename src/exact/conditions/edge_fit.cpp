#include "exact/conditions/edge_fit.hpp"

#include "base/cancel.hpp"

namespace gm::exact {

EdgeFit::EdgeFit(const pattern::Conditions& conditions, bool induced)
    : conditions_(conditions), induced_(induced), tester_(conditions.edges, 0) {}

void EdgeFit::bind(const Graph& skeleton, const Graph& target, LazyProperties& properties) {
    target_ = &target;
    properties_ = &properties;
    tester_.bind(target, properties);
    if (skeleton_ == &skeleton) return;

    skeleton_ = nullptr;
    all_wanted_.clear();
    wanted_starts_.assign(1, 0);
    for (Bundle bundle = 0; bundle < skeleton.bundle_count(); ++bundle) {
        poll_cancel();
        for (const Strand strand : skeleton.strands(bundle)) {
            const auto [class_number, either_way] = conditions_.edge_labels[strand.label()];
            if (!either_way || strand.direction() != Direction::In)
                all_wanted_.push_back({class_number, either_way ? Direction::None : strand.direction()});
        }
        wanted_starts_.push_back(all_wanted_.size());
    }
    skeleton_ = &skeleton;
}

bool EdgeFit::links_matter() const {
    if (skeleton_->directed() || skeleton_->has_parallel_edges()) return true;
    if (induced_ && (target_->has_parallel_edges() || target_->has_properties())) return true;
    const pattern::Program& edges = conditions_.edges;
    return edges.class_count() > 1 || (edges.class_count() == 1 && !edges.condition(0).is_always_true());
}

template <class Visit>
void EdgeFit::for_each_offered(Node node, const Node* neighbour, Visit visit) {
    const auto offer = [&](Strand strand, EdgeNumber number) {
        poll_cancel();
        visit(Offered{strand, number});
    };
    // Numbering the edges takes a pass over them, so it is left out where nothing reads a number.
    if (conditions_.chosen.empty() &&
        (!target_->has_properties() || properties_->get().edge_columns().empty())) {
        for (const Strand strand : target_->strands(bundle_to(node, neighbour))) offer(strand, 0);
    } else if (neighbour != nullptr) {
        properties_->get().for_each_edge(node, *neighbour, offer);
    } else {
        properties_->get().for_each_loop(node, offer);
    }
}

inline bool EdgeFit::meets(const Offered& edge, const Wanted& wanted) {
    return (wanted.direction == Direction::None || wanted.direction == edge.strand.direction()) &&
           tester_.holds(wanted.class_number, Item{edge.strand.label(), edge.number});
}

inline bool EdgeFit::serves(const Offered& edge, const Wanted& wanted) {
    const EdgeNumber pin = pins_.empty() ? kNoPin : pins_[wanted.class_number];
    return pin == kNoPin ? meets(edge, wanted) : pin == edge.number;
}

// What the labels and directions alone tell: kMatch if some edge serves, kFail if none can, and else a test.
inline pattern::Place EdgeFit::by_strands(const Wanted& wanted, Bundle theirs) {
    pattern::Place found = pattern::kFail;
    for (const Strand strand : target_->strands(theirs)) {
        if (wanted.direction != Direction::None && wanted.direction != strand.direction()) continue;
        const pattern::Place start = tester_.start(wanted.class_number, strand.label());
        if (start == pattern::kMatch) return start;
        found = std::max(found, start);
    }
    return found;
}

// The usual case. It reads no property if the labels and directions decide.
bool EdgeFit::serves_one(const Wanted& wanted, Node node, const Node* neighbour) {
    const pattern::Place place = by_strands(wanted, bundle_to(node, neighbour));
    return place <= pattern::kMatch ? place == pattern::kMatch : serves_by_values(wanted, node, neighbour);
}

[[gnu::flatten, gnu::noinline]] bool EdgeFit::serves_by_values(const Wanted& wanted, Node node,
                                                               const Node* neighbour) {
    bool found = false;
    for_each_offered(node, neighbour, [&](const Offered& edge) { found = found || meets(edge, wanted); });
    return found;
}

[[gnu::flatten]] void EdgeFit::list_serving(const Wanted& wanted, Node node, const Node* neighbour,
                                            std::vector<Item>& serving) {
    serving.clear();
    for_each_offered(node, neighbour, [&](const Offered& edge) {
        if (meets(edge, wanted)) serving.push_back({edge.strand.label(), edge.number});
    });
}

void EdgeFit::list_edges(Pins pins, Bundle ours, Node node, const Node* neighbour) {
    pins_ = pins;
    wanted_ = {all_wanted_.data() + wanted_starts_[ours], all_wanted_.data() + wanted_starts_[ours + 1]};
    offered_.clear();
    for_each_offered(node, neighbour, [&](const Offered& edge) { offered_.push_back(edge); });
}

[[gnu::flatten]] bool EdgeFit::fits(Bundle ours, Node node, const Node* neighbour) {
    if (ours == kNoEdges) return !induced_ || bundle_to(node, neighbour) == kNoEdges;
    const auto offers_one = [&] {
        return !target_->has_parallel_edges() &&
               !(target_->has_properties() && properties_->get().has_repeats());
    };
    if (wanted_count(ours) == 1 && (!induced_ || offers_one()))
        return serves_one(all_wanted_[wanted_starts_[ours]], node, neighbour);
    for (uint32_t each = wanted_starts_[ours]; each < wanted_starts_[ours + 1]; ++each) {
        if (by_strands(all_wanted_[each], bundle_to(node, neighbour)) == pattern::kFail) return false;
    }
    return fits_with({}, ours, node, neighbour);
}

[[gnu::noinline]] bool EdgeFit::fits_with(Pins pins, Bundle ours, Node node, const Node* neighbour) {
    list_edges(pins, ours, node, neighbour);
    return offered_.size() >= wanted_.size() && (!induced_ || leaves_none()) && serves_all();
}

bool EdgeFit::serves_all() {
    matching_.reset(wanted_.size(), offered_.size());
    for (uint32_t each = 0; each < wanted_.size(); ++each) {
        const bool served = matching_.augment(each, [&](uint32_t row, auto offer) {
            for (uint32_t column = 0; column < offered_.size(); ++column) {
                poll_cancel();
                if (serves(offered_[column], wanted_[row]) && offer(column)) return;
            }
        });
        if (!served) return false;
    }
    return true;
}

// Adds an offered edge to a matching whose rows are those, if it can.
bool EdgeFit::take(uint32_t offered) {
    return matching_.augment(offered, [&](uint32_t row, auto offer) {
        for (uint32_t column = 0; column < wanted_.size(); ++column) {
            poll_cancel();
            if (serves(offered_[row], wanted_[column]) && offer(column)) return;
        }
    });
}

// For an induced match. As for a graph, an edge without an arrow accounts for two opposite arcs that are
// otherwise equal. If one matching takes all that it must of one side, and another of the other, then a
// single one does both (Mendelsohn and Dulmage), so this need not agree with serves_all().
bool EdgeFit::leaves_none() {
    if (offered_.size() == wanted_.size()) return true;
    const auto has_arrow = [](const Wanted& wanted) { return wanted.direction != Direction::None; };
    if (offered_.size() > 2 * wanted_.size() || std::ranges::any_of(wanted_, has_arrow)) return false;
    matching_.reset(offered_.size(), wanted_.size());
    for (uint32_t each = 0; each < offered_.size(); ++each) {
        const bool excused =
            offered_[each].strand.direction() == Direction::In && has_opposite(offered_[each]);
        if (!excused && !take(each)) return false;
    }
    return true;
}

bool EdgeFit::has_opposite(const Offered& arc) {
    return std::ranges::any_of(offered_, [&](const Offered& other) {
        poll_cancel();
        const auto agree = [&](const Column& column) {
            return column.code(arc.number) == column.code(other.number);
        };
        return other.strand.code == Strand::of(arc.strand.label(), Direction::Out).code &&
               std::ranges::all_of(properties_->get().edge_columns(), agree);
    });
}

const std::vector<uint32_t>& EdgeFit::covered(Pins pins, Bundle ours, Node from, Node to) {
    list_edges(pins, ours, from, from == to ? nullptr : target_->find_neighbour(from, to));
    covered_.clear();
    matching_.reset(offered_.size(), wanted_.size());
    for (uint32_t each = 0; each < offered_.size() && covered_.size() < wanted_.size(); ++each) {
        if (take(each)) covered_.push_back(each);
    }
    return covered_;
}

}  // namespace gm::exact
