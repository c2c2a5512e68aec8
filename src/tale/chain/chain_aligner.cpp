#include "tale/chain/chain_aligner.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/cancel.hpp"
#include "tale/chain/tuning.hpp"

namespace gm::tale {
namespace {

// For coverage, an edge scores a point at each of its ends, so a node is worth two.
constexpr Cell kNodeScore = 2;

// Calls visit(length) for each chain that skips nodes just before the i-th pair.
template <class Visit>
void for_each_gap(const Alignment& pairs, size_t i, Visit visit) {
    if (i == 0) return;
    for (const uint32_t step : {pairs[i].ours - pairs[i - 1].ours, pairs[i].theirs - pairs[i - 1].theirs}) {
        if (step > 1) visit(step - 1);
    }
}

}  // namespace

ChainAligner::ChainAligner(const ChainProfile& profile)
    : profile_(profile), label_scores_(profile.empty_rows()), table_(profile.empty_rows(), profile.slots()) {}

void ChainAligner::bind(const Pairing& pairing, const Chain& chain) {
    pairing_ = &pairing;
    chain_ = &chain;
    table_.resize(chain.size());
    const Graph& target = pairing.target();
    label_scores_.make_room(target.label_count());
    label_shares_.clear();
    std::vector<Label> matching;
    for (Label label = 0; label < target.label_count(); ++label) {
        poll_cancel();
        matching.clear();
        if (label != kNoLabel) {
            for (const LabelMatch& match : profile_.query().labels_accepting(target.label_text(label)))
                matching.push_back(match.label);
        }
        profile_.write_label_scores(matching, label_scores_[label]);
        label_shares_.push_back(profile_.share_of(matching));
    }
}

Mapping ChainAligner::mapping_of(const Alignment& pairs) const {
    Mapping mapping(profile_.chain().size(), kNoNode);
    for (const auto [ours, theirs] : pairs) mapping[profile_.chain().node(ours)] = chain_->node(theirs);
    return mapping;
}

// Every far edge to an aligned node is first taken as lost, which needs only a penalty for each row and each
// column. The few pairs that would conserve one then get it back, with their bonus.
void ChainAligner::score_pairs(const Alignment& last) {
    const Chain& ours = profile_.chain();
    const Cell lost = to_cell(kFarEdgeLostBits);
    std::vector<Cell> column_penalties(table_.stride()), row_penalties(chain_->size());
    // With both penalties at this limit, even the padding's score fits a cell.
    constexpr Cell kMostPenalty = kMostPairScore / 8;
    const auto penalise = [&](Cell& penalty) { penalty = std::min<Cell>(penalty + lost, kMostPenalty); };
    for (const Places pair : last) {
        poll_cancel();
        for (const uint32_t place : ours.far(pair.ours)) penalise(column_penalties[profile_.slots()[place]]);
        for (const uint32_t place : chain_->far(pair.theirs)) penalise(row_penalties[place]);
    }
    for (uint32_t place = 0; place < chain_->size(); ++place) {
        poll_cancel();
        const Cell* shape = profile_.shape_scores(chain_->letters()[place].shape);
        const Cell* label = label_scores_[their_label(place)];
        const Cell row_penalty = row_penalties[place];
        Cell* __restrict row = table_.scores(place);
        for (size_t slot = 0; slot < column_penalties.size(); ++slot)
            row[slot] = static_cast<Cell>(shape[slot] + label[slot] - column_penalties[slot] - row_penalty);
    }

    const int bonus = to_cell(kFarEdgeKeptBits) + 2 * lost;
    const auto reward = [&](std::span<const uint32_t> our_ends, std::span<const uint32_t> their_ends) {
        for (const uint32_t theirs : their_ends) {
            poll_cancel();
            for (const uint32_t place : our_ends) table_.add_bonus({place, theirs}, bonus);
        }
    };
    for (const Places pair : last) {
        reward(ours.far_before(pair.ours), chain_->far_before(pair.theirs));
        reward(ours.far_after(pair.ours), chain_->far_after(pair.theirs));
    }
}

double ChainAligner::far_edge_score(const Alignment& pairs) const {
    std::vector<uint32_t> partners(profile_.chain().size(), kNoNode);
    // For each aligned place of the target: the last pair that has a far edge to it.
    std::vector<uint32_t> reached_from(chain_->size(), kNoNode);
    double our_edges = 0, their_edges = 0, kept = 0;
    for (const auto [ours, theirs] : pairs) {
        poll_cancel();
        for (const uint32_t place : chain_->far_before(theirs)) {
            if (reached_from[place] == kNoNode) continue;
            reached_from[place] = theirs;
            ++their_edges;
        }
        for (const uint32_t place : profile_.chain().far_before(ours)) {
            if (partners[place] == kNoNode) continue;
            ++our_edges;
            kept += reached_from[partners[place]] == theirs ? 1 : 0;
        }
        partners[ours] = reached_from[theirs] = theirs;
    }
    const auto size = static_cast<double>(pairs.size());
    const double by_chance = kChanceFarEdgesFactor * our_edges * their_edges / (size * size / 2);
    return kFarEdgeKeptBits * std::max(0.0, kept - by_chance) -
           kFarEdgeLostBits * (our_edges + their_edges - 2 * kept);
}

bool ChainAligner::structure_speaks_for(const Alignment& pairs) const {
    int64_t shapes = 0;
    for (const auto [ours, theirs] : pairs)
        shapes += profile_.shape_scores(chain_->letters()[theirs].shape)[profile_.slots()[ours]];
    return shapes > 0 || far_edge_score(pairs) > 0;
}

double ChainAligner::structure_evidence(const Alignment& pairs, double start_bits) const {
    double score = kFarEdgeEvidenceWeight * far_edge_score(pairs);
    for (size_t i = 0; i < pairs.size(); ++i) {
        const uint32_t slot = profile_.slots()[pairs[i].ours];
        const uint32_t theirs = pairs[i].theirs;
        score += (profile_.shape_scores(chain_->letters()[theirs].shape)[slot] +
                  label_scores_[their_label(theirs)][slot]) /
                 kCellsPerBit;
        for_each_gap(pairs, i,
                     [&](uint32_t length) { score -= kGapOpenBits + kGapExtendBits * (length - 1); });
    }
    const double refund = std::clamp((score - 2 * start_bits) / kScorePerRefundedBit, 0.0, kMostRefundedBits);
    return score / kScorePerBit + std::clamp(score, 0.0, kEvidenceOffsetBits) + refund - start_bits;
}

// Weighs the alignment by its labels alone. That finds related event logs, which have no structure beyond
// their order.
ChainAligner::Weighed ChainAligner::best_stretch_of_labels(const Alignment& pairs) const {
    double best = -HUGE_VAL;
    size_t best_first = 0, best_last = 0;
    for (const double kept : kLabelKeptLevels) {
        const double changed = std::log2(1 - kept);
        double bits = 0;
        for (size_t i = 0, first = 0; i < pairs.size(); ++i) {
            for_each_gap(pairs, i, [&](uint32_t length) { bits -= kLabelGapBits + 2 * std::log2(length); });
            if (bits < 0) std::tie(bits, first) = std::pair(0.0, i);
            const Label ours = pairing_->query().label(profile_.chain().node(pairs[i].ours));
            const Label theirs = their_label(pairs[i].theirs);
            const double chance = profile_.label_chance(pairs[i].ours, label_shares_[theirs]);
            if (ours != kNoLabel)
                bits += pairing_->labels_match(ours, theirs) ? std::log2(kept / chance + 1 - kept) : changed;
            if (bits >= best) std::tie(best, best_first, best_last) = std::tuple(bits, first, i + 1);
        }
    }
    return {{pairs.begin() + best_first, pairs.begin() + best_last},
            best - std::log2(kLabelKeptLevels.size())};
}

// An alignment could have started at any pair, which counts against it.
ChainAligner::Weighed ChainAligner::weigh(Alignment pairs) const {
    if (pairs.empty()) return {{}, -HUGE_VAL};
    const double start_bits = std::log2(static_cast<double>(profile_.chain().size()) * chain_->size());
    const double by_structure = structure_evidence(pairs, start_bits);
    Weighed by_labels = best_stretch_of_labels(pairs);
    by_labels.evidence -= start_bits;
    if (by_labels.evidence > std::max(by_structure, kLeastLabelEvidenceBits)) return by_labels;
    if (!structure_speaks_for(pairs)) {
        std::erase_if(pairs, [&](Places pair) {
            return !pairing_->nodes_match(profile_.chain().node(pair.ours), chain_->node(pair.theirs));
        });
    }
    return {std::move(pairs), by_structure};
}

ChainAligner::Weighed ChainAligner::align() {
    Weighed best{{}, -HUGE_VAL};
    Alignment last;
    for (int round = 0; round <= kRealignments; ++round) {
        score_pairs(last);
        Alignment next = table_.align(gap_costs());
        if (next == last) break;
        last = std::move(next);
        if (Weighed weighed = weigh(last); weighed.evidence > best.evidence) best = std::move(weighed);
    }
    return best;
}

OrderedMatch ChainAligner::most_evidence(const Pairing& pairing, const Chain& chain) {
    bind(pairing, chain);
    Weighed best = align();
    // No pair stands out, as where all nodes look alike.
    if (best.pairs.empty()) best = weigh(widen({}));
    return {mapping_of(best.pairs), best.evidence};
}

void ChainAligner::score_for_coverage(const Alignment& allowed, const Alignment& last) {
    const Chain& ours = profile_.chain();
    const Graph& query = pairing_->query();
    const Graph& target = pairing_->target();
    for (uint32_t theirs = 0; theirs < chain_->size(); ++theirs) {
        poll_cancel();
        Cell* row = table_.scores(theirs);
        std::fill_n(row, table_.stride(), -kMostPairScore);
        for (uint32_t place = 0; place < ours.size(); ++place) {
            if (pairing_->nodes_match(ours.node(place), chain_->node(theirs)))
                row[profile_.slots()[place]] = kNodeScore;
        }
    }
    for (const Places pair : allowed) table_.scores(pair.theirs)[profile_.slots()[pair.ours]] = kNodeScore;
    for (const Places pair : last) {
        for (const Node& our_other : query.neighbours(ours.node(pair.ours))) {
            poll_cancel();
            for (const Node& their_other : target.neighbours(chain_->node(pair.theirs))) {
                const Places other{ours.place(our_other), chain_->place(their_other)};
                if ((other.ours < pair.ours) != (other.theirs < pair.theirs) ||
                    table_.scores(other.theirs)[profile_.slots()[other.ours]] < 0) {
                    continue;
                }
                table_.add_bonus(other, static_cast<int>(pairing_->shared_edges(query.link(our_other),
                                                                                target.link(their_other))));
            }
        }
    }
}

Alignment ChainAligner::widen(const Alignment& allowed) {
    Alignment best = allowed, last = allowed;
    uint64_t best_value = best.size() + pairing_->kept_edge_count(mapping_of(best));
    const auto consider = [&](const Alignment& pairs) {
        const uint64_t value = pairs.size() + pairing_->kept_edge_count(mapping_of(pairs));
        if (value > best_value) std::tie(best, best_value) = std::tie(pairs, value);
    };
    score_for_coverage(allowed, {});
    consider(table_.align_as_paths());
    // Each round counts the edges to the last alignment, and the final one those to the best.
    for (int round = 0; round <= kRealignments; ++round) {
        score_for_coverage(allowed, round < kRealignments ? last : best);
        last = table_.align({0, 0});
        consider(last);
    }
    return best;
}

OrderedMatch ChainAligner::most_nodes_and_edges(const Pairing& pairing, const Chain& chain) {
    bind(pairing, chain);
    const Alignment best = widen(align().pairs);
    return {mapping_of(best), weigh(best).evidence};
}

}  // namespace gm::tale
