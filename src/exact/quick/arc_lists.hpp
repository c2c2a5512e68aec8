// A directed target's adjacency lists, split by the way that the arcs go. A Graph has one list for both ways,
// so a search along arrows would read twice as many neighbours at each step.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "exact/problem/problem.hpp"

namespace gm::exact {

class ArcLists {
public:
    struct Lists {
        std::vector<uint32_t> starts;  // by node
        std::vector<Node> nodes;
        std::vector<uint32_t> places;  // of each of those in the whole adjacency list

        std::span<const Node> nodes_of(Node node) const {
            return {nodes.data() + starts[node], nodes.data() + starts[node + 1]};
        }
        std::span<const uint32_t> places_of(Node node) const {
            return {places.data() + starts[node], places.data() + starts[node + 1]};
        }
    };

    explicit ArcLists(const Problem& problem) : problem_(problem) {}

    // Starts on the problem's target.
    void prepare();
    // Tells of entries that the search has read. The lists are made once that has cost about as much.
    void count_reads(size_t entries) { reads_ += entries; }

    // The lists for going along an entry of the query's adjacency. Null unless its edges all go one way, and
    // the search has already read enough entries to make building the lists worthwhile.
    const Lists* along(const Node& entry) {
        const Direction way = ways_[problem_.query().link(entry)];
        if (way == Direction::None || reads_ < reads_to_earn_) return nullptr;
        Lists& lists = lists_[way == Direction::Out ? 0 : 1];
        if (lists.starts.empty()) fill(lists, way);
        return &lists;
    }

private:
    void fill(Lists& lists, Direction way) const;

    const Problem& problem_;
    std::vector<Direction> ways_;  // by bundle of the query
    uint64_t reads_ = 0, reads_to_earn_ = 0;
    std::array<Lists, 2> lists_;  // out and in
};

}  // namespace gm::exact
