// Lists a pattern's matches with the partners of its named edges. A mapping of the nodes gives as many
// matches as there are ways to choose those among parallel edges.
#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "exact/matcher.hpp"
#include "graph/lazy_properties.hpp"

namespace gm::exact {

class PatternCompatibility;

class EdgeListing {
public:
    struct Partner {
        std::string_view name;  // of the pattern's edge
        // An arc goes its own way, and an undirected edge the way that the pattern is written.
        NumberedEdge edge;
    };
    using Visitor = std::function<void(const Mapping&, std::span<const Partner>)>;

    // The query must outlive this, and have been compiled with `lists_edges`.
    explicit EdgeListing(const AnyQuery& query);

    // Visits up to `limit` matches. `properties` are the target's.
    void for_each(const Graph& target, LazyProperties& properties, uint64_t limit, const Visitor& visit);

private:
    EdgeListing(const pattern::Skeleton& skeleton, std::unique_ptr<PatternCompatibility> pattern);

    const pattern::Skeleton& skeleton_;
    PatternCompatibility& pattern_;  // the matcher owns it
    Matcher matcher_;
    std::vector<Partner> partners_;
};

}  // namespace gm::exact
