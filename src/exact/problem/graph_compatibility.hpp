// What may pair where the query is a plain graph: just what Pairing says.
#pragma once

#include "exact/problem/compatibility.hpp"
#include "query/pairing.hpp"

namespace gm::exact {

class GraphCompatibility : public Compatibility {
public:
    // The query must outlive this.
    GraphCompatibility(const Query& query, bool induced) : pairing_(query), induced_(induced) {}

    std::unique_ptr<Compatibility> another() const override {
        return std::make_unique<GraphCompatibility>(pairing_.whole_query(), induced_);
    }
    Traits bind(const Graph& target, LazyProperties* shared) override;
    const LabelPairing& labels() const override { return pairing_; }

    bool node_fits(Node node, Node image) override {
        return bundle_fits(pairing_.query().loops(node), pairing_.target().loops(image));
    }
    bool link_fits(Bundle ours, Node /*image*/, const Node& neighbour) override {
        return bundle_fits(ours, pairing_.target().link(neighbour));
    }

    EquitablePartition::Basis kept_at_equal_size() const override;
    std::span<const uint32_t> covered_edges(Bundle ours, Node from, Node to) override;
    bool subgraphs_follow_symmetry() const override;

private:
    bool bundle_fits(Bundle ours, Bundle theirs) const {
        return pairing_.fits(ours, theirs) &&
               (!induced_ || pairing_.query_edges(ours) == pairing_.target_edges(theirs));
    }

    Pairing pairing_;
    bool induced_;
    std::vector<uint32_t> covered_;
};

}  // namespace gm::exact
