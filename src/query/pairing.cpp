#include "query/pairing.hpp"

#include <array>
#include <limits>

#include "base/cancel.hpp"

namespace gm {
namespace {

constexpr uint32_t kUnknown = UINT32_MAX;
constexpr size_t kMostCachedPairs = 4096;

}  // namespace

Pairing::Pairing(const Query& query)
    : LabelPairing(query), query_(&query), target_edge_label_(query.graph().edge_label_count()) {}

void Pairing::bind(const Graph& target) {
    start(target);
    pair_no_label();
    adjacency_suffices_ = !direction_counts() && query().edge_label_count() == 1;
    for (Label label = 1; label < target.label_count(); ++label) {
        poll_cancel();
        for (const LabelMatch& match : query_->labels_accepting(target.label_text(label)))
            pair(match.label, label);
    }

    for (Label label = 1; label < query().edge_label_count(); ++label) {
        poll_cancel();
        target_edge_label_[label] = target.find_edge_label(query().edge_label_text(label)).value_or(kUnknown);
    }
    const size_t pairs = size_t{query().bundle_count()} * target.bundle_count();
    shared_.assign(!adjacency_suffices_ && pairs <= kMostCachedPairs ? pairs : 0, kUnknown);
}

double Pairing::mismatch_cost(Label query_label, Label target_label) const {
    if (query_label == kNoLabel) return 0;
    if (target_label != kNoLabel) {
        const auto matches = query_->labels_accepting(target().label_text(target_label));
        const auto match = std::partition_point(
            matches.begin(), matches.end(), [&](const LabelMatch& each) { return each.label < query_label; });
        if (match != matches.end() && match->label == query_label) return match->cost;
    }
    return std::numeric_limits<double>::infinity();
}

uint32_t Pairing::target_edges(Bundle target_bundle) const {
    const std::span<const Strand> strands = target().strands(target_bundle);
    if (direction_counts() || !target().directed()) return strands.size();
    uint32_t labels = 0;
    for (size_t i = 0; i < strands.size(); ++i)
        labels += i == 0 || strands[i].label() != strands[i - 1].label();
    return labels;
}

// A labelled edge has one possible partner, and a bundle has at most one unlabelled edge in each direction.
// So serving the labelled ones first gives a maximum matching. They sort last, hence the backward loop.
template <class Missing>
uint32_t Pairing::assign_strands(Bundle query_bundle, Bundle target_bundle, Missing missing) const {
    const std::span<const Strand> wanted = query().strands(query_bundle);
    const std::span<const Strand> offered = target().strands(target_bundle);
    std::array<uint32_t, 3> spare{};
    if (direction_counts()) {
        for (const Strand strand : offered) ++spare[static_cast<size_t>(strand.direction())];
    } else {
        spare[0] = target_edges(target_bundle);
    }

    const auto is_offered = [&](Strand strand) {
        const Label label = target_edge_label_[strand.label()];
        if (label == kUnknown) return false;
        const uint32_t code = Strand::of(label, strand.direction()).code;
        const auto at =
            std::partition_point(offered.begin(), offered.end(), [&](Strand s) { return s.code < code; });
        return at != offered.end() && (direction_counts() ? at->code == code : at->label() == label);
    };
    uint32_t shared = 0;
    for (size_t i = wanted.size(); i-- > 0;) {
        uint32_t& left = spare[static_cast<size_t>(wanted[i].direction())];
        if (wanted[i].label() == kNoLabel ? left > 0 : is_offered(wanted[i])) {
            --left;
            ++shared;
        } else {
            missing(wanted[i]);
        }
    }
    return shared;
}

uint32_t Pairing::count_shared(Bundle query_bundle, Bundle target_bundle) const {
    const auto count = [&] { return assign_strands(query_bundle, target_bundle, [](Strand) {}); };
    if (shared_.empty()) return count();
    uint32_t& cached = shared_[query_bundle * target().bundle_count() + target_bundle];
    if (cached == kUnknown) cached = count();
    return cached;
}

// Calls visit(node, other node, their bundle, their partners' bundle) once for each bundle of the query.
template <class Visit>
void Pairing::for_each_bundle(const Mapping& mapping, Visit visit) const {
    for (Node node = 0; node < query().node_count(); ++node) {
        poll_cancel();
        const Node image = mapping[node];
        if (query().loops(node) != kNoEdges) {
            visit(node, node, query().loops(node), image == kNoNode ? kNoEdges : target().loops(image));
        }
        for (const Node& other : query().neighbours(node)) {
            if (other < node) continue;
            const bool mapped = image != kNoNode && mapping[other] != kNoNode;
            visit(node, other, query().link(other),
                  mapped ? target().link_between(image, mapping[other]) : kNoEdges);
        }
    }
}

uint32_t Pairing::kept_edge_count(const Mapping& mapping) const {
    uint32_t kept = 0;
    for_each_bundle(mapping,
                    [&](Node, Node, Bundle ours, Bundle theirs) { kept += shared_edges(ours, theirs); });
    return kept;
}

std::vector<Edge> Pairing::missing_edges(const Mapping& mapping) const {
    std::vector<Edge> missing;
    for_each_bundle(mapping, [&](Node node, Node other, Bundle ours, Bundle theirs) {
        if (fits(ours, theirs)) return;
        assign_strands(ours, theirs, [&](Strand strand) {
            const bool inward = strand.direction() == Direction::In;
            missing.push_back({inward ? other : node, inward ? node : other, strand.label()});
        });
    });
    return missing;
}

}  // namespace gm
