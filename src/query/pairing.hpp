// A plain graph against one target: the single definition of which nodes and which edges match.
#pragma once

#include <vector>

#include "query/label_pairing.hpp"
#include "query/query.hpp"

namespace gm {

// One object serves many targets in turn without allocating. Each thread needs its own.
class Pairing : public LabelPairing {
public:
    explicit Pairing(const Query& query);

    // The target must outlive its use here.
    void bind(const Graph& target);

    const Query& whole_query() const { return *query_; }

    // 0 for equal labels or none in the query, the least cost of a shared group, or else infinity.
    double mismatch_cost(Label query_label, Label target_label) const;

    // Whether any two adjacent nodes of the query fit any two of the target. Loops still need checking.
    bool adjacency_suffices() const { return adjacency_suffices_; }

    // The most edges of the query's bundle that can each have their own edge in the target's bundle.
    // Both bundles must be seen from partner nodes.
    uint32_t shared_edges(Bundle query_bundle, Bundle target_bundle) const {
        if (query_bundle == kNoEdges || target_bundle == kNoEdges) return 0;
        if (adjacency_suffices_ && query_bundle == 1 && !query().has_loops()) return 1;
        return count_shared(query_bundle, target_bundle);
    }
    uint32_t query_edges(Bundle query_bundle) const { return query().strands(query_bundle).size(); }
    // Where direction does not count, opposite arcs with one label are one edge.
    uint32_t target_edges(Bundle target_bundle) const;
    bool fits(Bundle query_bundle, Bundle target_bundle) const {
        return shared_edges(query_bundle, target_bundle) == query_edges(query_bundle);
    }

    // The edges of query() that a mapping keeps, and those that it does not.
    uint32_t kept_edge_count(const Mapping& mapping) const;
    std::vector<Edge> missing_edges(const Mapping& mapping) const;

private:
    using LabelPairing::pair;
    using LabelPairing::pair_no_label;
    using LabelPairing::pair_with_all;
    using LabelPairing::start;

    template <class Missing>
    uint32_t assign_strands(Bundle query_bundle, Bundle target_bundle, Missing missing) const;
    template <class Visit>
    void for_each_bundle(const Mapping& mapping, Visit visit) const;
    uint32_t count_shared(Bundle query_bundle, Bundle target_bundle) const;

    const Query* query_;
    bool adjacency_suffices_ = false;
    std::vector<Label> target_edge_label_;  // for each of the query's
    mutable std::vector<uint32_t> shared_;  // a cache by pair of bundles, when there are few
};

}  // namespace gm
