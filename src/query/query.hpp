// A plain graph as a query. Each label matches itself and the labels that it shares a group with.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "query/query_graph.hpp"

namespace gm {

// A row of the groups table.
struct GroupMember {
    std::string label;
    std::string group;
    double cost = 0;
};

// A label on the other side that matches, and what the mismatch costs.
struct LabelMatch {
    Label label;
    double cost;
};

// Immutable once made, so threads may share it.
class Query : public QueryGraph {
public:
    // Raises an error if the graph is empty. Rows of `groups` that do not bear on the query are ignored.
    explicit Query(Graph query, bool use_direction = true, const std::vector<GroupMember>& groups = {});

    // The texts of the target labels that `label` matches, its own first. Empty for kNoLabel, which matches
    // all.
    std::span<const std::string_view> accepted_texts(Label label) const { return accepted_[label]; }

    // The query's labels that match a target label with this text, ascending. kNoLabel is not listed.
    std::span<const LabelMatch> labels_accepting(std::string_view text) const {
        // Every label of every target comes here, and most of a molecule's are one letter.
        const uint32_t number = text.size() == 1
                                    ? by_letter_[static_cast<uint8_t>(text[0]) % by_letter_.size()]
                                    : texts_.find(text);
        if (number == StringTable::kAbsent) return {};
        return accepting_[number];
    }

    // The greatest cost of a mismatch, of those that are finite.
    double greatest_cost() const;
    bool has_costs() const;

    // Whether each label matches itself alone.
    bool labels_are_literal() const { return literal_; }

private:
    void add_groups(const std::vector<GroupMember>& groups);

    bool literal_ = true;
    StringTable texts_;
    std::array<uint32_t, 128> by_letter_;  // the numbers of the texts of one byte, which in UTF-8 is ASCII
    std::vector<std::vector<LabelMatch>> accepting_;
    std::vector<char> text_copies_;
    std::vector<std::vector<std::string_view>> accepted_;
};

}  // namespace gm
