#include "pg/search/tale_supplier.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"
#include "pg/index/stored_segment.hpp"

namespace gm::pg {

std::vector<tale::Forecast> TaleSupplier::read_indexes(const tale::Forecaster& forecaster) {
    using State = tale::RowForecast::State;
    // A segment may be read and then turn out merged, or hold dead rows, so not all of these come back as
    // hits.
    std::vector<tale::RowForecast> all;
    unjudged_ = search_.filter(kind_, [&](const Segment& segment, int s_bit, std::vector<Hit>& hits) {
        const std::vector<tale::RowForecast> rows = forecaster.forecast(segment, s_bit);
        for (uint32_t row = 0; row < rows.size(); ++row) {
            if (rows[row].state != State::NoMatch) hits.push_back({row, all.size() + row});
        }
        all.insert(all.end(), rows.begin(), rows.end());
    });

    std::vector<tale::Forecast> forecasts;
    forecasts.reserve(all.size());
    for (Candidates::OfPart& part : unjudged_.parts) {
        std::vector<IndexHit>& judged = judged_.emplace_back();
        const auto pending = static_cast<ptrdiff_t>(part.unseen.size());
        bool outdated = false;
        for (const IndexHit& hit : std::exchange(part.hits, {})) {
            poll_cancel();
            const tale::RowForecast& row = all[hit.note];
            (row.state == State::Known ? judged : part.unseen).push_back({hit.tid, forecasts.size()});
            if (row.state == State::Known) forecasts.push_back(row.forecast);
            outdated = outdated || row.state == State::Outdated;
        }
        std::inplace_merge(part.unseen.begin(), part.unseen.begin() + pending, part.unseen.end(),
                           [](const IndexHit& a, const IndexHit& b) { return in_heap_order(a.tid, b.tid); });
        if (outdated) notice_outdated_index(part.index);
    }
    return forecasts;
}

void TaleSupplier::fetch(std::span<const uint32_t> numbers, const Visitor& visit) {
    Candidates wanted{{}, std::exchange(unjudged_.through_executor, false)};
    for (size_t i = 0; i < judged_.size(); ++i) {
        Candidates::OfPart& rest = unjudged_.parts[i];
        Candidates::OfPart& part = wanted.parts.emplace_back(Candidates::OfPart{
            rest.part, rest.index, std::exchange(rest.whole, false), {}, std::exchange(rest.unseen, {})});
        const std::vector<IndexHit>& judged = judged_[i];
        for (; !judged.empty() && !numbers.empty() && numbers[0] <= judged.back().note;
             numbers = numbers.subspan(1))
            part.hits.push_back(judged[numbers[0] - judged[0].note]);
    }
    std::vector<Row> batch;
    search_.for_each_batch(
        wanted,
        [&](const std::vector<pg::Row>& rows, const std::function<void()>& meanwhile) {
            batch.clear();
            for (const pg::Row& row : rows) {
                if (search_.is_among(row.key)) batch.push_back({row.key, row.graph, row.note});
            }
            visit(batch, meanwhile);
        },
        true);
}

std::string TaleSupplier::name(const Graph& target, const Mapping& mapping) const {
    return std::string(NamedMapping(search_.query(), target, mapping).jsonb());
}

}  // namespace gm::pg
