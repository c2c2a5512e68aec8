// A collection in memory for TALE's ranking, with some of its graphs in index segments.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tale/index/nh_index.hpp"
#include "tale/rank/supplier.hpp"

namespace gm::test {

class MemorySupplier final : public tale::Supplier {
public:
    // Graph i has the key "i". The first `indexed` are in a segment, and those that `hidden` marks are never
    // fetched.
    MemorySupplier(const std::vector<Graph>& graphs, uint32_t indexed, std::vector<bool> hidden = {})
        : graphs_(graphs), indexed_(indexed), hidden_(std::move(hidden)) {
        hidden_.resize(graphs.size());
        for (size_t i = 0; i < graphs.size(); ++i) keys_.push_back(std::to_string(i));
    }

    std::vector<tale::Forecast> read_indexes(const tale::Forecaster& forecaster) override {
        const auto builder = tale::make_nh_builder(tale::kScanArrayBits);
        for (uint32_t row = 0; row < indexed_; ++row) builder->add(row, graphs_[row]);
        const auto rows =
            forecaster.forecast(Segment(finish_in_memory(*builder, indexed_)), tale::kScanArrayBits);
        std::vector<tale::Forecast> forecasts;
        for (uint32_t row = 0; row < graphs_.size(); ++row) {
            using State = tale::RowForecast::State;
            const State state = row < indexed_ ? rows[row].state : State::NeedsGraph;
            if (state != State::NoMatch) (state == State::Known ? judged_ : unjudged_).push_back(row);
            if (state == State::Known) forecasts.push_back(rows[row].forecast);
        }
        return forecasts;
    }

    void fetch(std::span<const uint32_t> numbers, const Visitor& visit) override {
        std::vector<Row> rows;
        const auto add = [&](uint32_t row, std::optional<uint64_t> number) {
            if (!hidden_[row]) rows.push_back({keys_[row], graphs_[row].bytes(), number});
        };
        for (const uint32_t number : numbers) add(judged_[number], number);
        for (const uint32_t row : std::exchange(unjudged_, {})) add(row, std::nullopt);
        fetched += rows.size();
        constexpr size_t kBatch = 16;
        for (size_t first = 0; first < rows.size(); first += kBatch)
            visit(std::span(rows).subspan(first, std::min(kBatch, rows.size() - first)), [] {});
    }

    std::string name(const Graph&, const Mapping& mapping) const override {
        std::string text;
        for (const Node node : mapping) text += std::to_string(node) + " ";
        return text;
    }

    size_t fetched = 0;

private:
    const std::vector<Graph>& graphs_;
    uint32_t indexed_;
    std::vector<bool> hidden_;
    std::vector<std::string> keys_;
    std::vector<uint32_t> judged_, unjudged_;
};

}  // namespace gm::test
