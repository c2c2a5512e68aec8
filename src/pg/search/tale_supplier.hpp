// Gives TALE's ranking the rows of a search.
#pragma once

#include "pg/search/search.hpp"
#include "tale/rank/supplier.hpp"

namespace gm::pg {

class TaleSupplier final : public tale::Supplier {
public:
    TaleSupplier(Search& search, const IndexKind& kind) : search_(search), kind_(kind) {}

    std::vector<tale::Forecast> read_indexes(const tale::Forecaster& forecaster) override;
    void fetch(std::span<const uint32_t> numbers, const Visitor& visit) override;
    std::string name(const Graph& target, const Mapping& mapping) const override;

private:
    Search& search_;
    const IndexKind& kind_;
    Candidates unjudged_;                        // until the first fetch
    std::vector<std::vector<IndexHit>> judged_;  // by part; each note is the number of a forecast
};

}  // namespace gm::pg
