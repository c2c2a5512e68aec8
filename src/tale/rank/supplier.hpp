// Where a ranking gets its graphs from: in the server, a table and its indexes.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tale/rank/forecast.hpp"

namespace gm::tale {

class Supplier {
public:
    struct Row {
        std::string_view key;
        std::string_view graph;          // for Graph::open()
        std::optional<uint64_t> number;  // of its forecast, if an index gave one
    };
    // The views last for the call, which must run `meanwhile` once, unless that is empty. It fetches the next
    // batch.
    using Visitor = std::function<void(std::span<const Row> batch, const std::function<void()>& meanwhile)>;

    virtual ~Supplier() = default;

    // The forecasts that indexes can give, for the graphs that may match. Some may be for rows that the
    // caller cannot see. It is called once, and first.
    virtual std::vector<Forecast> read_indexes(const Forecaster& forecaster) = 0;

    // Visits the visible rows among those with these forecasts, whose numbers ascend. The first call also
    // visits every row that no index could judge.
    virtual void fetch(std::span<const uint32_t> numbers, const Visitor& visit) = 0;

    // A mapping in a form that outlives its target. Any thread may call this.
    virtual std::string name(const Graph& target, const Mapping& mapping) const = 0;
};

}  // namespace gm::tale
