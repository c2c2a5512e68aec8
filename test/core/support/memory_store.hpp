// A collection in memory for the rankings, with some of its graphs in an index segment.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "search/candidate_stream.hpp"

namespace gm::test {

class MemoryStore final : public RowStore {
public:
    // Graph i has the key "i" and the address i. Those that `hidden` marks are never fetched.
    explicit MemoryStore(const std::vector<Graph>& graphs, std::vector<bool> hidden = {})
        : graphs_(graphs), hidden_(std::move(hidden)) {
        hidden_.resize(graphs.size());
        for (size_t i = 0; i < graphs.size(); ++i) keys_.push_back(std::to_string(i));
    }

    // Indexes the first `indexed` graphs with the builder, which was made with this option, and filters them.
    template <class Bound>
    CandidateStream<Bound> filter(SegmentBuilder& builder, int option, uint32_t indexed,
                                  const SegmentFilter<Bound>& filter) {
        for (uint32_t row = 0; row < indexed; ++row) builder.add(row, graphs_[row]);
        const FilteredRows<Bound> rows = filter(Segment(finish_in_memory(builder, indexed)), option);
        unlisted_ = rows.unjudged;
        unlisted_.insert(unlisted_.end(), rows.outdated.begin(), rows.outdated.end());
        for (uint32_t row = indexed; row < graphs_.size(); ++row) unlisted_.push_back(row);
        std::vector<Candidate<Bound>> listed;
        for (const auto& [row, bound] : rows.passed) listed.push_back({row, bound});
        return {std::move(listed), *this};
    }

    void fetch(std::span<const RowAddress> listed, bool with_unlisted, const Visitor& visit) override {
        std::vector<Row> rows;
        const auto add = [&](RowAddress row, size_t place) {
            if (!hidden_[row]) rows.push_back({keys_[row], graphs_[row].bytes(), place});
        };
        for (size_t place = 0; place < listed.size(); ++place) add(listed[place], place);
        for (size_t i = 0; with_unlisted && i < unlisted_.size(); ++i) add(unlisted_[i], Row::kUnlisted);
        fetched += rows.size();
        constexpr size_t kBatch = 16;
        for (size_t first = 0; first < rows.size(); first += kBatch) {
            const size_t size = std::min(kBatch, rows.size() - first);
            visit(std::span(rows).subspan(first, size),
                  [&](const auto& check) { parallel_for(size, check); });
        }
    }

    size_t fetched = 0;

private:
    const std::vector<Graph>& graphs_;
    std::vector<bool> hidden_;
    std::vector<std::string> keys_;
    std::vector<uint32_t> unlisted_;
};

// A MappingNamer.
inline std::string partner_numbers(const Graph& /*target*/, const Mapping& mapping) {
    std::string text;
    for (const Node node : mapping) text += std::to_string(node) + " ";
    return text;
}

}  // namespace gm::test
