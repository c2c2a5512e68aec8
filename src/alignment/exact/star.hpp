// The most that a candidate's shares can add up to.
//
// A *star* is a node with its edges. Each edge of the candidate's two stars can serve one link, so this is a
// small matching problem, with a row for each edge of one star and a column for each edge of the other. The
// search solves millions of them. Up to four edges a side, all matchings are compared without a branch.
// Larger stars get an estimate that is never too low, and is exact where one side has two edges.
#pragma once

#include <span>
#include <vector>

#include "alignment/exact/association.hpp"

namespace gm::alignment {

class StarMatcher {
public:
    Gain value(std::span<const Link> links);
    // Appends the places of the links that make up the value, given a weight for each in place of its share.
    void choose(std::span<const Link> links, std::span<const Gain> weights, std::vector<uint32_t>& chosen);

private:
    struct Row {
        Gain best = 0, second = 0;
        uint32_t best_link = 0, second_link = 0;
    };
    struct Column {
        Gain regret = -1;  // the most that a row would lose by going to its second choice
        uint32_t row = 0;
    };

    template <uint32_t Link::*kRow, uint32_t Link::*kColumn, class Weight>
    Gain estimate(std::span<const Link> links, Weight weight, std::vector<uint32_t>* chosen = nullptr);

    std::vector<Row> rows_;
    std::vector<Column> columns_;
};

}  // namespace gm::alignment
