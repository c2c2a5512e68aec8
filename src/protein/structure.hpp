// A protein chain in space: its residues in order, and where their C-alpha atoms are.
#pragma once

#include <gemmi/math.hpp>
#include <string>
#include <vector>

#include "tale/chain/table.hpp"

namespace gm::protein {

using gemmi::Transform;
using gemmi::Vec3;
using tale::Alignment;
using tale::Places;

// One object serves many graphs in turn.
class Structure {
public:
    // The graph must outlive its use here. Raises an error, which calls the graph `name`, unless every node
    // has the properties x, y and z.
    void read(const Graph& graph, const std::string& name);

    const Graph& graph() const { return *graph_; }
    const tale::Chain& chain() const { return chain_; }
    uint32_t size() const { return points_.size(); }
    const Vec3& operator[](uint32_t place) const { return points_[place]; }
    // The one-letter code. Any other label, or none, is X.
    char amino_acid(uint32_t place) const { return amino_acids_[place]; }

private:
    const Graph* graph_ = nullptr;
    tale::Chain chain_;
    std::vector<Vec3> points_;
    std::string amino_acids_;
};

// The pairs come in the order of the query.
Alignment pairs_of(const Mapping& mapping, const Structure& query, const Structure& target);
Mapping mapping_of(const Alignment& pairs, const Structure& query, const Structure& target);

}  // namespace gm::protein
