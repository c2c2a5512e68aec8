// Parts of a result by their ids, which outlive their graphs. Each is already a jsonb, but in UTF-8 whatever
// the server's encoding. Any thread may make one, so that the backend has only to copy it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "query/query.hpp"
#include "search/row_store.hpp"

namespace gm::pg {

// {"query id": "target id", ...}
class NamedMapping {
public:
    NamedMapping() = default;
    NamedMapping(const QueryGraph& query, const Graph& target, const Mapping& mapping)
        : NamedMapping(query.graph(), query.nodes_by_id(), target, mapping) {}
    NamedMapping(const Graph& query, const Graph& target, const Mapping& mapping)
        : NamedMapping(query, query.nodes_by_id(), target, mapping) {}

    std::string_view jsonb() const { return jsonb_; }

private:
    NamedMapping(const Graph& query, std::span<const Node> by_id, const Graph& target,
                 const Mapping& mapping);

    std::string jsonb_;
};

// Makes a NamedMapping's jsonb. The query must outlive it.
inline MappingNamer mapping_namer(const Query& query) {
    return [&query](const Graph& target, const Mapping& mapping) {
        return std::string(NamedMapping(query, target, mapping).jsonb());
    };
}

// [["source id", "target id"], ...]
class NamedEdges {
public:
    NamedEdges(const Graph& graph, std::span<const Edge> edges);

    std::string_view jsonb() const { return jsonb_; }

private:
    std::string jsonb_;
};

}  // namespace gm::pg
