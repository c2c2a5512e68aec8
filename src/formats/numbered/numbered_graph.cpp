#include "formats/numbered/numbered_graph.hpp"

#include <tuple>

#include "base/cancel.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {

void Numbering::check_count(const Lines& lines) const {
    if (count > kMaxUnlistedNodes + lines.rest().size()) {
        throw Malformed(lines.number(), "the file is too short for " + counted(count, "node"),
                        "Check the count, and that the file is whole.", sqlstate::kLimitExceeded);
    }
}

void Numbering::add_nodes(GraphBuilder& graph, const Lines& lines, std::string_view prefix) const {
    check_count(lines);
    for (uint32_t i = 0; i < count; ++i) {
        poll_cancel();
        graph.add_node(std::string(prefix) + std::to_string(first + i));
    }
}

Node Numbering::take_node(const Lines& lines, std::string_view& rest) const {
    const uint32_t number = lines.count_in(take_word(rest), "the number of a node");
    if (number < first || number - first >= count) {
        lines.fail("there is no node " + std::to_string(number) + " among " + std::to_string(count),
                   "Nodes are numbered from " + std::to_string(first) + ".");
    }
    return number - first;
}

double take_number(const Lines& lines, std::string_view& rest, std::string_view what) {
    const std::string_view word = take_word(rest);
    const std::optional<double> number = parse_number(word);
    if (!number) lines.fail("expected " + std::string(what) + ", found " + in_quotes(word));
    return *number;
}

void skip_to_counts(Lines& lines, const Reading* reading) {
    constexpr int kMostTitleLines = 2;
    for (int skipped = 0; skipped <= kMostTitleLines && lines.next_uncommented("%#"); ++skipped) {
        if (!is_digit(lines.text()[0])) continue;
        if (skipped > 0 && reading != nullptr) reading->notify_of_title(lines.number());
        return;
    }
    lines.fail("expected the node count");
}

bool is_symmetric(const std::vector<Arc>& arcs) {
    std::vector<Arc> up, down;
    for (const Arc& arc : arcs) {
        poll_cancel();
        if (arc.source < arc.target) up.push_back(arc);
        if (arc.source > arc.target) down.push_back({arc.target, arc.source, arc.value});
    }
    if (up.size() != down.size()) return false;
    for (std::vector<Arc>* half : {&up, &down}) {
        cancellable_sort(*half, [](const Arc& a, const Arc& b) {
            return std::tie(a.source, a.target, a.value) < std::tie(b.source, b.target, b.value);
        });
    }
    return up == down;
}

void WeightedEdges::add(GraphBuilder& graph, const Arc& arc) const {
    poll_cancel();
    if (least_ && arc.value < *least_) return;
    reading_.properties.offer_for_edge(graph, graph.add_edge(arc.source, arc.target), "weight",
                                       PropertyValue::of_real(arc.value));
}

}  // namespace gm::formats
