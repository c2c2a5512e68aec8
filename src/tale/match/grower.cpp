#include "tale/match/grower.hpp"

#include <algorithm>
#include <bit>

#include "base/cancel.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {

void Grower::reset() {
    votes_.reset(work_);
    image_.assign(work_.pairing.query().node_count(), kNoNode);
    previous_ = image_;
    best_.assign(image_.size(), {});
    matched_neighbours_.assign(work_.pairing.target().node_count(), 0);
    beside_.assign(size_t{work_.pairing.target().node_count()} + 1, kNoNode);
    const Graph& query = work_.pairing.query();
    plain_ =
        work_.pairing.adjacency_suffices() && !query.has_loops() && query.edge_count() == query.pair_count();
}

// Calls vote(ours, theirs, edges) for the free pairs that would keep edges to this one.
template <class Vote>
void Grower::vote_around(Pair pair, Vote vote) {
    const Pairing& pairing = work_.pairing;
    const Graph& query = pairing.query();
    const Graph& target = pairing.target();
    const std::span<const Node> wanted = query.neighbours(pair.ours);
    const std::span<const Node> offered = target.neighbours(pair.theirs);
    const size_t most = (wanted.size() + 1) * offered.size() <= kMostVotesPerPair
                            ? offered.size()
                            : std::max(kLeastVotesPerNeighbour, kMostVotesPerPair / (wanted.size() + 1));
    const Node* const end = offered.data() + offered.size();
    const auto vote_in = [&](const Node& ours, NodeRange range) {
        const Node* theirs = Graph::first_not_below(offered, range.first);
        const Node* last = end;
        if (static_cast<size_t>(end - theirs) > most && theirs[most] < range.last) [[unlikely]] {
            // There are too many pairs to vote for all. So each query neighbour votes for only `most` of the
            // target's neighbours, starting at a different one.
            const size_t count = Graph::first_not_below(offered, range.last) - theirs;
            theirs += std::min<size_t>((&ours - wanted.data()) % count, count - most);
            last = theirs + most;
        }
        for (; theirs != last && *theirs < range.last; ++theirs) {
            if (work_.taken[*theirs] != 0) continue;
            const uint32_t edges = plain_ ? 1 : pairing.shared_edges(query.link(ours), target.link(*theirs));
            if (edges > 0) vote(ours, *theirs, edges);
        }
    };
    // Which neighbours have anyone to vote for is hard to predict, so it is worked out without branches.
    const size_t offers_before = offered_.size();
    for (size_t first = 0; first < wanted.size() && offered_.size() - offers_before < most_offers_;
         first += 64) {
        const std::span<const Node> some = wanted.subspan(first, std::min<size_t>(64, wanted.size() - first));
        uint64_t open = 0;
        for (size_t i = some.size(); i-- > 0;) open = open << 1U | static_cast<uint64_t>(is_open(some[i]));
        for (uint64_t left = open & likeness_.labels_around(pair.theirs, some); left != 0; left &= left - 1) {
            poll_cancel();
            const Node& ours = some[std::countr_zero(left)];
            work_.for_each_range(query.label(ours), [&](NodeRange range) { vote_in(ours, range); });
        }
    }
}

// Makes the pair its query node's best offer, if it is better than the present one.
bool Grower::improve_offer(Node ours, Node theirs, uint32_t support) {
    const Pairing& pairing = work_.pairing;
    if (!plain_) support += pairing.shared_edges(pairing.query().loops(ours), pairing.target().loops(theirs));
    Offer& best = best_[ours];
    if (support < best.rank >> 32U) return false;

    // Ties in support go to the pair that is most alike. If there is a previous partial match, a better sign
    // is the pair that leaves the fewest edges unexplained. It all packs into 32 bits: 4 for the radius, and
    // 14 for each count.
    const auto more = [](uint32_t number) { return uint64_t{std::min(number, 0x3FFFU)}; };
    const auto fewer = [&](uint32_t number) { return 0x3FFF - more(number); };
    const uint64_t alike =
        uint64_t{likeness_.radius(ours, theirs)} << 14U | more(likeness_.overlap(ours, theirs));
    const uint64_t likeness =
        regrowing_ ? fewer(matched_neighbours_[theirs] + pairing.query().degree(ours)) << 18U | alike
                   : alike << 14U | fewer(pairing.target().degree(theirs));
    const uint64_t rank = uint64_t{support} << 32U | likeness;
    if (rank <= best.rank) return false;
    if (best.rank == 0) offered_.push_back(ours);
    best = {rank, {ours, theirs}};
    return true;
}

void Grower::queue_offer(Node ours) {
    queue_.push_back(best_[ours]);
    std::push_heap(queue_.begin(), queue_.end());
}

// As std::pop_heap does, but with no branch on which child is the greater, which cannot be predicted.
Grower::Offer Grower::pop_offer() {
    const Offer top = queue_.front();
    const size_t last = queue_.size() - 1;
    size_t hole = 0;
    for (size_t child = 1; child < last; hole = child, child = 2 * child + 1) {
        child +=
            static_cast<size_t>(child + 1 < last) & static_cast<size_t>(!(queue_[child + 1] < queue_[child]));
        queue_[hole] = queue_[child];
    }
    queue_[hole] = queue_[last];
    std::push_heap(queue_.begin(), queue_.begin() + static_cast<ptrdiff_t>(hole) + 1);
    queue_.pop_back();
    return top;
}

// For a node whose best partner went to another.
void Grower::renew_offer(Node ours) {
    best_[ours].rank = 0;
    votes_.for_each(ours, [&](Node theirs, uint32_t support) {
        if (work_.taken[theirs] == 0) improve_offer(ours, theirs, support);
    });
    if (best_[ours].rank != 0) queue_offer(ours);
}

void Grower::take(Pair pair, PartialMatch& into) {
    image_[pair.ours] = pair.theirs;
    work_.taken[pair.theirs] = 1;
    into.pairs.push_back(pair);
    if (previous_[pair.ours] == pair.theirs) return;  // it has voted
    vote_around(pair, [&](Node ours, Node theirs, uint32_t edges) {
        if (improve_offer(ours, theirs, votes_.add(ours, theirs, edges))) queue_offer(ours);
    });
}

void Grower::take_best_offers(size_t most_pairs, PartialMatch& into) {
    while (!queue_.empty() && into.pairs.size() < most_pairs) {
        poll_cancel();
        const auto [rank, pair] = pop_offer();
        if (!is_open(pair.ours) || rank != best_[pair.ours].rank) continue;
        if (work_.taken[pair.theirs] == 0) {
            into.edges += rank >> 32U;
            take(pair, into);
        } else {
            renew_offer(pair.ours);
        }
    }
}

// Support is only an estimate of the edges: it misses the seed's loops, and hubs do not cast every vote.
void Grower::count_edges(PartialMatch& partial) {
    const Pairing& pairing = work_.pairing;
    const Graph& query = pairing.query();
    partial.edges = 0;
    for (const auto [ours, theirs] : partial.pairs) {
        poll_cancel();
        if (plain_ && pairing.target().degree(theirs) <= kMostNeighboursToMark) {
            for (const Node other : pairing.target().neighbours(theirs)) beside_[other] = theirs;
            for (const Node other : query.neighbours(ours)) {
                const Node partner = std::min(image_[other], pairing.target().node_count());
                partial.edges +=
                    static_cast<uint64_t>(other < ours) & static_cast<uint64_t>(beside_[partner] == theirs);
            }
            continue;
        }
        partial.edges += pairing.shared_edges(query.loops(ours), pairing.target().loops(theirs));
        for (const Node& other : query.neighbours(ours)) {
            if (other > ours) break;
            if (image_[other] >= kClosed) continue;
            partial.edges +=
                pairing.shared_edges(query.link(other), pairing.target().link_between(theirs, image_[other]));
        }
    }
}

void Grower::recount_edges(PartialMatch& partial) {
    for (const auto [ours, theirs] : partial.pairs) image_[ours] = theirs;
    count_edges(partial);
    finish(partial);
}

// Undoes all that growing the partial match changed.
void Grower::finish(const PartialMatch& partial) {
    for (const auto [ours, theirs] : partial.pairs) {
        image_[ours] = kNoNode;
        work_.taken[theirs] = 0;
    }
    votes_.clear();
    for (const Node ours : offered_) best_[ours].rank = 0;
    offered_.clear();
    queue_.clear();
}

void Grower::grow(Pair seed, size_t most_pairs, PartialMatch& into) {
    regrowing_ = false;
    most_offers_ = most_pairs < image_.size() ? kMostOffersPerTrialPair : SIZE_MAX;
    into.pairs.clear();
    into.edges = 0;
    take(seed, into);
    take_best_offers(most_pairs, into);
    if (into.pairs.size() < most_pairs) count_edges(into);
    finish(into);
}

void Grower::count_matched_neighbours(const PartialMatch& partial, int change) {
    for (const Pair& pair : partial.pairs) {
        poll_cancel();
        for (const Node other : work_.pairing.target().neighbours(pair.theirs))
            matched_neighbours_[other] += change;
    }
}

void Grower::regrow(const PartialMatch& previous, PartialMatch& into) {
    regrowing_ = true;
    most_offers_ = SIZE_MAX;
    count_matched_neighbours(previous, 1);
    for (const Pair& pair : previous.pairs) {
        previous_[pair.ours] = pair.theirs;
        vote_around(pair, [&](Node ours, Node theirs, uint32_t edges) {
            improve_offer(ours, theirs, votes_.add(ours, theirs, edges));
        });
    }
    for (const Node ours : offered_) queue_offer(ours);
    into.pairs.clear();
    take_best_offers(SIZE_MAX, into);
    count_matched_neighbours(previous, -1);
    for (const Pair& pair : previous.pairs) previous_[pair.ours] = kNoNode;
    count_edges(into);
    finish(into);
}

}  // namespace gm::tale
