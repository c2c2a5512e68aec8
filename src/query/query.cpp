#include "query/query.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/cancel.hpp"

namespace gm {

Query::Query(Graph query, bool use_direction, const std::vector<GroupMember>& groups)
    : QueryGraph(std::move(query), use_direction), accepted_(graph().label_count()) {
    for (Label label = 1; label < graph().label_count(); ++label) {
        poll_cancel();
        texts_.intern(graph().label_text(label));
        accepting_.push_back({{label, 0}});
        accepted_[label].push_back(graph().label_text(label));
    }
    add_groups(groups);
    by_letter_.fill(StringTable::kAbsent);
    for (uint32_t number = 0; number < texts_.size(); ++number) {
        if (texts_[number].size() == 1)
            by_letter_[static_cast<uint8_t>(texts_[number][0]) % by_letter_.size()] = number;
    }

    // The views point into a vector of our own, whose buffer stays put when the query is moved.
    size_t text_bytes = 0;
    for (uint32_t number = 0; number < texts_.size(); ++number) text_bytes += texts_[number].size();
    text_copies_.reserve(text_bytes);
    for (uint32_t number = 0; number < texts_.size(); ++number) {
        const std::string_view copy(text_copies_.data() + text_copies_.size(), texts_[number].size());
        text_copies_.insert(text_copies_.end(), texts_[number].begin(), texts_[number].end());
        for (const LabelMatch& match : accepting_[number]) {
            poll_cancel();
            if (match.label == number + 1) continue;
            accepted_[match.label].push_back(copy);
            literal_ = false;
        }
    }
}

bool Query::has_costs() const {
    return std::ranges::any_of(accepting_, [](const std::vector<LabelMatch>& matches) {
        return std::ranges::any_of(matches, [](const LabelMatch& match) { return match.cost > 0; });
    });
}

double Query::greatest_cost() const {
    double greatest = 0;
    for (const std::vector<LabelMatch>& matches : accepting_) {
        poll_cancel();
        for (const LabelMatch& match : matches) {
            if (std::isfinite(match.cost)) greatest = std::max(greatest, match.cost);
        }
    }
    return greatest;
}

// A cost belongs to a group. Where the rows of two members disagree on it, the greater holds.
void Query::add_groups(const std::vector<GroupMember>& groups) {
    StringTable group_names;
    std::vector<std::vector<LabelMatch>> query_labels_in;
    for (const GroupMember& member : groups) {
        poll_cancel();
        const uint32_t number = texts_.find(member.label);
        if (number == StringTable::kAbsent) continue;
        const uint32_t group = group_names.intern(member.group);
        query_labels_in.resize(group_names.size());
        query_labels_in[group].push_back({number + 1, member.cost});
    }

    for (const GroupMember& member : groups) {
        const uint32_t group = group_names.find(member.group);
        if (group == StringTable::kAbsent) continue;
        const uint32_t number = texts_.intern(member.label);
        accepting_.resize(texts_.size());
        for (const LabelMatch& ours : query_labels_in[group]) {
            poll_cancel();
            accepting_[number].push_back({ours.label, std::max(ours.cost, member.cost)});
        }
    }

    for (std::vector<LabelMatch>& matches : accepting_) {
        cancellable_sort(matches, [](const LabelMatch& a, const LabelMatch& b) {
            return std::tie(a.label, a.cost) < std::tie(b.label, b.cost);
        });
        const auto same_label = [](const LabelMatch& a, const LabelMatch& b) { return a.label == b.label; };
        matches.erase(std::unique(matches.begin(), matches.end(), same_label), matches.end());
    }
}

}  // namespace gm
