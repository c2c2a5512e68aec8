// The column `edges` of pattern_matches(), as the bytes of a jsonb:
// {"name": {"source": ..., "target": ..., "label": ..., "properties": {...}}, ...}
#pragma once

#include <string>
#include <vector>

#include "exact/edge_listing.hpp"
#include "pg/bridge/bridge.hpp"

namespace gm::pg {

// It runs on the backend's thread alone.
class NamedPartners {
public:
    // The bytes last until the next call.
    std::string_view jsonb(const Graph& target, LazyProperties& properties,
                           std::span<const exact::EdgeListing::Partner> partners);

private:
    void write_properties(const Columns& columns, EdgeNumber edge);

    std::string out_;
    std::vector<exact::EdgeListing::Partner> sorted_;
    std::vector<std::pair<std::string_view, PropertyValue>> values_;
    ScratchContext numerics_;
};

}  // namespace gm::pg
