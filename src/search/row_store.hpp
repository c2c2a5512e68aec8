// Where a search gets its graphs from: in the server, the tables of a collection.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "graph/graph.hpp"
#include "graph/lazy_properties.hpp"

namespace gm {

// Where a row is stored. Only the store knows what the number means, and it reads fastest in ascending order.
using RowAddress = uint64_t;

// A large graph that the store keeps open from one search to the next.
struct KeptGraph {
    Graph graph;
    LazyProperties properties;  // for the host's thread
};

struct Row {
    static constexpr size_t kUnlisted = SIZE_MAX;

    std::string_view key;
    std::string_view graph;     // for Graph::open()
    size_t place = kUnlisted;   // among the addresses that were asked for
    KeptGraph* kept = nullptr;  // the same graph, if the store has it open
};

class RowStore {
public:
    // Calls check(row, thread) for the number of each row in a batch, on any thread, and returns when all are
    // done. The store fetches its next batch meanwhile.
    using ForEachRow = std::function<void(const std::function<void(size_t row, unsigned thread)>& check)>;
    // It must call `for_each` exactly once. The rows' views last until it returns.
    using Visitor = std::function<void(std::span<const Row> batch, const ForEachRow& for_each)>;

    virtual ~RowStore() = default;

    // Visits the rows at these ascending addresses, but for those that the caller cannot see. If asked, it
    // also visits the *unlisted* rows, which no index has judged: new rows, and tables without an index.
    virtual void fetch(std::span<const RowAddress> listed, bool with_unlisted, const Visitor& visit) = 0;
};

// Puts a mapping in a form that outlives its target, whose bytes go with their batch. Any thread may call it.
using MappingNamer = std::function<std::string(const Graph& target, const Mapping& mapping)>;

}  // namespace gm
