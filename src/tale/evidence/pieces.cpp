#include "tale/evidence/pieces.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "base/random.hpp"
#include "similarity/multiset.hpp"
#include "tale/evidence/tuning.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
namespace {

// log2 of the ways to choose `some` of `some + others`, a little high.
double choice_entropy(double some, double others) {
    if (some == 0 || others == 0) return 0;
    return some * std::log2(1 + others / some) + others * std::log2(1 + some / others);
}

// The chance that two neighbours of a node are adjacent.
double clustering_of(const Plan& plan) {
    const Graph& graph = plan.query.undirected();
    double closed = 0, possible = 0;
    for (Node node = 0; node < graph.node_count(); ++node) {
        closed += plan.connections[node];
        possible += graph.degree(node) * (graph.degree(node) - 1.0) / 2;
    }
    return closed / (possible + 1);
}

// The node must have two or more.
Node other_neighbour(const Graph& graph, Node node, Node except, Random& random) {
    const Node drawn = graph.neighbours(node)[random.below(graph.degree(node) - 1)];
    return drawn != except ? drawn : graph.neighbours(node).back();
}

// The chance that the ends of a path of three edges are adjacent, from a few such paths over each edge. It is
// high in a graph of two sides or of blocks, which need have no triangle.
double square_closure_of(const Graph& graph) {
    Random random(1);
    double closed = 0, possible = 0;
    for (Node a = 0; a < graph.node_count(); ++a) {
        for (const Node b : graph.neighbours(a)) {
            poll_cancel();
            const double paths = (graph.degree(a) - 1.0) * (graph.degree(b) - 1.0);
            if (paths == 0) continue;
            const Node first = other_neighbour(graph, a, b, random),
                       last = other_neighbour(graph, b, a, random);
            possible += first != last ? paths : 0;
            closed += graph.adjacent(first, last) ? paths : 0;
        }
    }
    return closed / (possible + 1);
}

// A step each way along each edge, as the end of a random path.
Transitions transitions_of(const Graph& graph) {
    Random random(1);
    std::vector<Transitions::Step> steps;
    for (Node from = 0; from < graph.node_count(); ++from) {
        for (const Node to : graph.neighbours(from)) {
            poll_cancel();
            const Label before = graph.degree(from) > 1
                                     ? graph.label(other_neighbour(graph, from, to, random))
                                     : Transitions::kPathStart;
            steps.push_back({before, graph.label(from), graph.label(to)});
        }
    }
    return {steps, graph.label_count()};
}

class DegreeShares {
public:
    explicit DegreeShares(const Graph& graph) : graph_(graph), by_label_(graph.label_count()) {
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            by_label_[graph.label(node)] += graph.degree(node);
            by_both_.add(element_of(node), graph.degree(node));
        }
    }

    double share_of(Node node) const {
        return graph_.degree(node) == 0 ? 1
                                        : by_both_.count(element_of(node)) / by_label_[graph_.label(node)];
    }

private:
    uint64_t element_of(Node node) const {
        return hash_combine(mix(graph_.label(node)), graph_.degree(node));
    }

    const Graph& graph_;
    std::vector<double> by_label_;
    similarity::Multiset by_both_;
};

}  // namespace

Background::Background(const Plan& plan)
    : closure(std::max(clustering_of(plan), square_closure_of(plan.query.undirected()))),
      labels(transitions_of(plan.query.undirected())) {}

// As many successes as chance gives, or fewer, are no surprise.
double PieceWeigher::Trials::surprise() const {
    if (successes == 0) return 0;
    const double chance = std::min(kMostChance, std::exp2(-bits / successes));
    if (successes <= chance * (successes + failures)) return 0;
    return bits - failures * std::log2(1 - chance) - choice_entropy(successes, failures);
}

double PieceWeigher::Tally::total() const {
    return bits + cycles.surprise() + degrees.surprise() - choice_entropy(nodes - 1, passed_over);
}

// A label counts as common if it is so in either graph.
void PieceWeigher::weigh_labels() {
    const Graph& query = pairing_->query();
    const Graph& target = pairing_->target();
    std::vector<double> our_shares(target.label_count()), their_shares(query.label_count());
    for (Label ours = 0; ours < query.label_count(); ++ours) {
        for (const Label theirs : pairing_->target_labels(ours)) {
            poll_cancel();
            our_shares[theirs] += static_cast<double>(query.nodes_with(ours).size()) / query.node_count();
            their_shares[ours] += static_cast<double>(target.nodes_with(theirs).size()) / target.node_count();
        }
    }
    label_bits_.resize(query.node_count());
    for (Node ours = 0; ours < query.node_count(); ++ours) {
        const Node theirs = (*mapping_)[ours];
        if (theirs == kNoNode) continue;
        label_bits_[ours] =
            -std::log2(std::max(our_shares[target.label(theirs)], their_shares[query.label(ours)]));
    }
}

// Finds the chance of each node's degree among the nodes with its label, in whichever graph that is greater.
// Nodes are weighted by their edges, since a piece reaches them along edges.
void PieceWeigher::weigh_degrees() {
    const Graph& query = pairing_->query();
    const Graph& target = pairing_->target();
    const DegreeShares ours(query), theirs(target);
    degree_bits_.assign(query.node_count(), 0);
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        const Node partner = (*mapping_)[node];
        if (partner != kNoNode && query.degree(node) == target.degree(partner))
            degree_bits_[node] = -std::log2(std::max(ours.share_of(node), theirs.share_of(partner)));
    }
}

// Marking a partner's few neighbours is quicker than searching among them.
void PieceWeigher::find_kept_links() {
    const Graph& query = pairing_->query();
    const Graph& target = pairing_->target();
    const bool is_plain = pairing_->adjacency_suffices() && !query.has_loops();
    is_kept_.assign(2 * size_t{query.pair_count()}, 0);
    beside_.assign(size_t{target.node_count()} + 1, kNoNode);
    for (Node ours = 0; ours < query.node_count(); ++ours) {
        poll_cancel();
        const Node theirs = (*mapping_)[ours];
        if (theirs == kNoNode) continue;
        const bool marks = is_plain && target.degree(theirs) <= kMostNeighboursToMark;
        for (const Node other : target.neighbours(theirs).first(marks ? target.degree(theirs) : 0))
            beside_[other] = theirs;
        for (const Node& other : query.neighbours(ours)) {
            const Node partner = (*mapping_)[other];
            const bool kept = marks ? beside_[std::min(partner, target.node_count())] == theirs
                                    : partner != kNoNode &&
                                          pairing_->shared_edges(query.link(other),
                                                                 target.link_between(theirs, partner)) > 0;
            is_kept_[query.entry(other)] = kept ? 1 : 0;
        }
    }
}

// Two nodes that are near each other are adjacent by chance as often as the query's short paths close, or as
// their degrees make them.
double PieceWeigher::closing_bits(Node a, Node b) const {
    const auto by_degrees = [](const Graph& graph, Node x, Node y) {
        return static_cast<double>(graph.degree(x)) * graph.degree(y) / (2.0 * graph.pair_count());
    };
    const double expected = std::max(by_degrees(pairing_->query(), a, b),
                                     by_degrees(pairing_->target(), (*mapping_)[a], (*mapping_)[b]));
    return -std::log2(std::min(kMostChance, std::max(background_.closure, expected)));
}

// The target's neighbours that the child could have taken. Edge labels and direction leave fewer.
double PieceWeigher::choice_bits(Node parent, const Node& child) {
    const Graph& target = pairing_->target();
    const Node theirs = (*mapping_)[parent];
    uint32_t choices = target.degree(theirs) - links_used_[parent];
    if (!pairing_->adjacency_suffices()) {
        const Bundle wanted = pairing_->query().link(child);
        std::optional<uint32_t>& fitting = fitting_links_[uint64_t{parent} << 32U | wanted].count;
        if (!fitting) {
            fitting = std::ranges::count_if(target.neighbours(theirs), [&](const Node& other) {
                return pairing_->shared_edges(wanted, target.link(other)) > 0;
            });
        }
        choices = std::min(choices, *fitting);
    }
    return std::log2(choices);
}

// About what the node would add, for the order of growth.
double PieceWeigher::gain(Node ours) {
    const Neighbour& node = neighbours_[ours];
    return node.label_bits - choice_bits(node.parent, *node.way_in) + node.closing_bits -
           kLostEdgeBits * node.lost;
}

void PieceWeigher::add(Node ours, Tally& tally) {
    const Graph& query = pairing_->query();
    const Neighbour own = neighbours_[ours];
    tally.bits += tally.nodes > 0 ? own.label_bits : label_bits_[ours];
    tally.degrees.bits += degree_bits_[ours];
    if (degree_bits_[ours] > 0) ++tally.degrees.successes;
    if (query.degree(ours) != pairing_->target().degree((*mapping_)[ours])) ++tally.degrees.failures;
    if (tally.nodes++ > 0) {
        tally.bits -= choice_bits(own.parent, *own.way_in);
        tally.cycles.bits += own.closing_bits;
        tally.cycles.successes += own.kept - 1;
        tally.cycles.failures += own.lost;
        --tally.passed_over;
    }
    states_[ours] = State::Growing;
    ++tries_[ours];
    piece_.push_back(ours);
    links_used_[ours] = own.kept;

    const Label before = own.parent != kNoNode ? query.label(own.parent) : Transitions::kPathStart;
    for (const Node& other : query.neighbours(ours)) {
        poll_cancel();
        if (states_[other] == State::Settled) continue;
        const bool kept = keeps(other);
        if (states_[other] == State::Growing) {
            links_used_[other] += kept ? 1 : 0;
            continue;
        }
        Neighbour& node = neighbours_[other];
        if (node.kept + node.lost == 0) {
            touched_.push_back(other);
            ++tally.passed_over;
            node.label_bits = label_bits_[other];
        }
        if (!kept) {
            ++node.lost;
        } else if (node.kept++ == 0) {
            node.way_in = &other;
            node.parent = ours;
        } else {
            node.closing_bits += closing_bits(ours, other);
        }
        if (node.kept == 0 || tries_[other] == kMostTries) continue;
        const double foreseen =
            kept ? background_.labels.chance({before, query.label(ours), query.label(other)}) : 0;
        if (foreseen > 0) node.label_bits = std::min(node.label_bits, -std::log2(foreseen));
        queue_.emplace_back(gain(other), other);
        std::ranges::push_heap(queue_);
    }
}

// Leaves the piece in piece_, and returns its bits, before it has paid for its first pair.
double PieceWeigher::grow(Node root) {
    piece_.clear();
    queue_.assign(1, {0, root});
    Tally tally;
    double best = -HUGE_VAL;
    size_t best_size = 0;
    while (!queue_.empty()) {
        std::ranges::pop_heap(queue_);
        const Node ours = queue_.back().second;
        queue_.pop_back();
        if (states_[ours] != State::Free) continue;
        add(ours, tally);
        const double bits = tally.total();
        if (bits < best - kDropOffBits) break;
        if (bits < best) continue;
        best = bits;
        best_size = piece_.size();
    }
    for (const Node ours : piece_) states_[ours] = State::Free;
    for (const Node ours : touched_) neighbours_[ours] = {};
    touched_.clear();
    piece_.resize(best_size);
    return best;
}

// Pieces start where the match is densest.
std::vector<Node> PieceWeigher::roots() const {
    const Graph& query = pairing_->query();
    std::vector<Node> roots;
    std::vector<double> merits(query.node_count());
    for (Node ours = 0; ours < query.node_count(); ++ours) {
        poll_cancel();
        if ((*mapping_)[ours] == kNoNode) continue;
        const auto kept = static_cast<double>(
            std::ranges::count_if(query.neighbours(ours), [&](const Node& other) { return keeps(other); }));
        // A node is a better root the more links it keeps, the greater their share of its links, and the
        // rarer its label.
        merits[ours] = kept * kept / (query.degree(ours) + 1) + label_bits_[ours];
        roots.push_back(ours);
    }
    cancellable_sort(roots,
                     [&](Node a, Node b) { return std::pair(merits[b], a) < std::pair(merits[a], b); });
    return roots;
}

double PieceWeigher::weigh(const Pairing& pairing, Mapping& mapping, size_t most_pieces) {
    pairing_ = &pairing;
    mapping_ = &mapping;
    const Graph& query = pairing.query();
    weigh_labels();
    weigh_degrees();
    find_kept_links();
    states_.assign(query.node_count(), State::Free);
    tries_.assign(query.node_count(), 0);
    neighbours_.assign(query.node_count(), {});
    links_used_.resize(query.node_count());
    fitting_links_.clear();

    double paid = 0, best_unpaid = -HUGE_VAL;
    std::vector<Node> best_unpaid_piece;
    for (const Node root : roots()) {
        if (tries_[root] != 0) continue;
        if (most_pieces-- == 0) break;
        const double bits = grow(root) - start_bits(pairing);
        if (bits > 0) {
            paid += bits;
            for (const Node ours : piece_) states_[ours] = State::Settled;
        } else if (bits > best_unpaid) {
            best_unpaid = bits;
            best_unpaid_piece = piece_;
        }
    }
    if (paid == 0) {
        for (const Node ours : best_unpaid_piece) states_[ours] = State::Settled;
    }
    for (Node ours = 0; ours < query.node_count(); ++ours) {
        if (states_[ours] != State::Settled) mapping[ours] = kNoNode;
    }
    return paid > 0 ? paid : best_unpaid;
}

}  // namespace gm::tale
