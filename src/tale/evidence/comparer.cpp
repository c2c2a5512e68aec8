#include "tale/evidence/comparer.hpp"

#include <algorithm>
#include <cmath>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "tale/evidence/screen.hpp"
#include "tale/evidence/tuning.hpp"

namespace gm::tale {
namespace {

// Where direction does not count, opposite arcs with one label are one edge.
uint64_t size_of_target(const Pairing& pairing) {
    const Graph& target = pairing.target();
    if (pairing.direction_counts() || !target.directed()) return size_of(target);
    uint64_t size = target.node_count();
    for (Node node = 0; node < target.node_count(); ++node) {
        poll_cancel();
        size += pairing.target_edges(target.loops(node));
        for (const Node& other : target.neighbours(node))
            size += other < node ? pairing.target_edges(target.link(other)) : 0;
    }
    return size;
}

}  // namespace

Measure measure_named(std::string_view name) {
    if (name == "evidence") return Measure::Evidence;
    if (name == "coverage") return Measure::Coverage;
    if (name == "similarity") return Measure::Similarity;
    throw Error(sqlstate::kInvalidParameter, "unknown rank_by " + in_quotes(name),
                "Use evidence, coverage or similarity.");
}

Question::Question(const Plan& plan, Measure measure, std::optional<bool> in_order, Kernel kernel)
    : plan(plan), measure(measure) {
    using Targets = OrderedQuery::Targets;
    if (in_order == true) {
        ordered.emplace(plan.query, kernel, Targets::All);
        return;
    }
    unordered = true;
    screens = is_worth_screening(plan);
    if (in_order == false) return;
    Chain chain;
    chain.read(plan.query.graph(), true);
    if (chain.is_chain()) ordered.emplace(plan.query, kernel, Targets::Chains);
}

const Background& Question::background() const {
    const std::lock_guard lock(mutex_);
    if (!background_) background_.emplace(plan);
    return *background_;
}

Comparer::Comparer(const Question& question) : question_(question), pairing_(question.plan.query) {
    if (question.unordered) unordered_.emplace(question.plan);
    if (question.ordered) ordered_.emplace(question.ordered->profile);
}

Comparison Comparer::figures_of(Mapping mapping) const {
    const uint32_t kept_edges = pairing_.kept_edge_count(mapping);
    return figures_of(std::move(mapping), kept_edges);
}

Comparison Comparer::figures_of(Mapping mapping, uint32_t kept_edges) const {
    Figures figures;
    figures.nodes = mapping.size() - std::ranges::count(mapping, kNoNode);
    figures.edges = kept_edges;
    const uint64_t matched = uint64_t{figures.nodes} + figures.edges;
    figures.coverage = coverage_of(matched, size_of(pairing_.query()));
    figures.similarity = similarity_of(matched, size_of(pairing_.query()), target_size_);
    return {figures, std::move(mapping)};
}

Comparer::Piece Comparer::weigh(Mapping mapping, size_t most_pieces) {
    if (!unordered_->pieces) unordered_->pieces.emplace(question_.background());
    const double evidence = unordered_->pieces->weigh(pairing_, mapping, most_pieces);
    return {std::move(mapping), evidence};
}

// Where no piece has evidence above 0 bits, graphs that are alike as wholes should still rank first. So their
// likeness serves as the evidence. It is never above 0 bits, since a shuffled graph is as alike in this way
// as a relative.
Comparison Comparer::with_evidence(Comparison whole, Piece piece, double least) {
    double evidence = piece.evidence;
    std::optional<Texture>& texture = unordered_->texture;
    if (question_.weighs_texture && !texture) texture.emplace(question_.plan.query.graph());
    // An exact or near copy keeps its whole mapping, even if its pieces are too common to count as evidence,
    // as the leaves of a star are.
    const bool stays_whole = question_.measure != Measure::Evidence || whole.figures.similarity == 1 ||
                             (evidence <= 0 && whole.figures.coverage >= kNearCopyCoverage);
    const double similarity_bits = std::log2(whole.figures.similarity);
    const double most =
        question_.weighs_texture ? similarity_bits + std::log2(texture->bound(pairing_.target())) : -HUGE_VAL;
    if (evidence < most && most >= least)
        evidence = std::max(evidence, similarity_bits + std::log2(texture->likeness(pairing_.target())));

    Comparison result = stays_whole ? std::move(whole) : figures_of(std::move(piece.mapping));
    result.figures.evidence = evidence;
    return result;
}

std::vector<Comparison> Comparer::compare_in_any_order(bool may_be_exact, bool screens, double least) {
    std::vector<Comparison> matches;
    if (!unordered_) return matches;
    using Effort = Aligner::Effort;
    std::optional<Piece> by_chance;  // the best of a sketch that is no better than that
    const auto screen = [&](const Match& sketch) {
        if (sketch.edges == 0) return Effort::StartAfresh;
        if (keeps_many_cycles(pairing_, sketch))
            return sketch.score >= kScoreOfSureSketch ? Effort::Refine : Effort::StartAfresh;
        Piece piece = weigh(sketch.mapping, kPiecesOfSketch);
        if (piece.evidence + PieceWeigher::start_bits(pairing_) >= kPromisingBits) return Effort::StartAfresh;
        by_chance = std::move(piece);
        return question_.measure == Measure::Evidence ? Effort::None : Effort::FillIn;
    };
    for (Match& match : unordered_->aligner.align(pairing_.target(), may_be_exact,
                                                  screens ? Aligner::Screen(screen) : nullptr)) {
        Comparison whole = figures_of(std::move(match.mapping), match.edges);
        if (question_.measure != Measure::Evidence && whole.figures[question_.measure] < least) continue;
        if (question_.weighs_evidence) {
            Piece piece = by_chance ? std::move(*by_chance) : weigh(whole.mapping);
            whole = with_evidence(std::move(whole), std::move(piece),
                                  question_.measure == Measure::Evidence ? least : -HUGE_VAL);
        }
        matches.push_back(std::move(whole));
    }
    return matches;
}

std::optional<Comparison> Comparer::compare_in_order() {
    if (!ordered_ || pairing_.target().node_count() == 0) return std::nullopt;
    auto& [aligner, chain] = *ordered_;
    if (!question_.ordered->read(pairing_.target(), chain)) return std::nullopt;
    OrderedMatch match = question_.measure == Measure::Evidence
                             ? aligner.most_evidence(pairing_, chain)
                             : aligner.most_nodes_and_edges(pairing_, chain);
    Comparison result = figures_of(std::move(match.mapping));
    if (result.figures.nodes == 0) return std::nullopt;
    result.figures.evidence = match.evidence;
    return result;
}

std::vector<Comparison> Comparer::compare(const Graph& target, bool may_be_exact, double least) {
    pairing_.bind(target);
    target_size_ = size_of_target(pairing_);
    std::optional<Comparison> ordered = compare_in_order();
    // With one match for each graph, an unordered match matters only if it beats the ordered one. With
    // several, the further ones are returned however low they are, so `least` must not be raised.
    if (ordered && question_.plan.parameters.per_graph == 1)
        least = std::max(least, ordered->figures[question_.measure]);
    // Evidence is asked to find remote relatives, whose sketches look like chance. Only the ordered
    // alignment can make up for that.
    const bool screens = question_.screens && (question_.measure != Measure::Evidence || ordered);
    std::vector<Comparison> matches = compare_in_any_order(may_be_exact, screens, least);
    if (ordered &&
        (matches.empty() || ordered->figures[question_.measure] > matches[0].figures[question_.measure])) {
        matches.clear();
        matches.push_back(std::move(*ordered));
    }
    return matches;
}

}  // namespace gm::tale
