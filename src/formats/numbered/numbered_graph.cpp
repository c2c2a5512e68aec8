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

std::string_view take_number(const Lines& lines, std::string_view& rest, std::string_view what) {
    const std::string_view word = take_word(rest);
    if (!number_value(word)) lines.fail("expected " + std::string(what) + ", found " + in_quotes(word));
    return word;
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
        if (arc.source > arc.target) down.push_back({arc.target, arc.source, arc.weight});
    }
    if (up.size() != down.size()) return false;
    for (std::vector<Arc>* half : {&up, &down}) {
        cancellable_sort(*half, [](const Arc& a, const Arc& b) {
            return std::tie(a.source, a.target, a.weight) < std::tie(b.source, b.target, b.weight);
        });
    }
    return up == down;
}

Weight WeightedEdges::weight_of(std::string_view number) {
    PropertyChoice& properties = reading_.properties;
    const PropertyValue value =
        *(properties.wants("weight") ? properties.numbers.read(number, "weight") : number_value(number));
    Weight weight(value.is_text() ? long_numbers_.intern(value.text()) : value.word());
    weight.kind = value.kind();
    return weight;
}

void WeightedEdges::add(GraphBuilder& graph, const Arc& arc, bool two_way) const {
    poll_cancel();
    const PropertyValue weight = arc.weight.kind == PropertyValue::Kind::Text
                                     ? PropertyValue::of_text(long_numbers_[arc.weight.word])
                                     : PropertyValue::of_word(arc.weight.kind, arc.weight.word);
    if (least_ && std::is_lt(compare(weight, *least_))) return;
    const uint32_t edge =
        two_way ? graph.add_two_way_edge(arc.source, arc.target) : graph.add_edge(arc.source, arc.target);
    reading_.properties.offer_for_edge(graph, edge, "weight", weight);
}

std::string_view lines_to_guess_from(std::string_view text) {
    if (text.size() <= kMaxGuessedBytes) return text;
    return text.substr(0, text.rfind('\n', kMaxGuessedBytes) + 1);
}

}  // namespace gm::formats
