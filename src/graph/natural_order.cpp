#include "graph/natural_order.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

#include "base/cancel.hpp"
#include "graph/properties.hpp"

namespace gm {
namespace {

bool is_decimal_digit(char c) {
    return c >= '0' && c <= '9';
}

// Takes a run of digits off the front, and returns it without its leading zeros.
std::string_view take_number(std::string_view& text) {
    const std::string_view run(text.begin(), std::ranges::find_if_not(text, is_decimal_digit));
    text.remove_prefix(run.size());
    return run.substr(std::min(run.find_first_not_of('0'), run.size()));
}

// Nodes with equal positions stay in the order that they have.
void sort_by_chain_position(const Graph& graph, std::vector<Node>& nodes) {
    const Properties properties(graph);
    const Column& positions = properties.node_column(kChainPosition);
    if (!std::ranges::all_of(nodes, [&](Node node) { return positions[node].is_number(); })) return;
    std::vector<std::tuple<double, size_t, Node>> order;
    order.reserve(nodes.size());
    for (const Node node : nodes) order.emplace_back(positions[node].real(), order.size(), node);
    cancellable_sort(order, std::less<>());
    std::ranges::transform(order, nodes.begin(), [](const auto& each) { return std::get<2>(each); });
}

}  // namespace

bool natural_less(std::string_view a, std::string_view b) {
    const auto is_negative = [](std::string_view id) {
        return id.size() > 1 && id[0] == '-' && is_decimal_digit(id[1]);
    };
    bool negative = is_negative(a);
    if (negative != is_negative(b)) return negative;
    for (std::string_view x = a, y = b; !x.empty() || !y.empty();) {
        if (x.empty() || y.empty()) return x.empty();
        if (is_decimal_digit(x[0]) && is_decimal_digit(y[0])) {
            const std::string_view first = take_number(x);
            const std::string_view second = take_number(y);
            if (first != second) return id_text_less(first, second) != negative;
            negative = false;
            continue;
        }
        if (x[0] != y[0]) return static_cast<uint8_t>(x[0]) < static_cast<uint8_t>(y[0]);
        x.remove_prefix(1);
        y.remove_prefix(1);
    }
    return a < b;  // 07 and 7
}

void put_in_natural_order(const Graph& graph, std::vector<Node>& nodes) {
    nodes.resize(graph.node_count());
    std::iota(nodes.begin(), nodes.end(), 0);
    Graph::Digits first, second;
    const auto is_number = [&](Node node) { return numeric_id(graph.id(node, first)).has_value(); };
    if (std::ranges::all_of(nodes, is_number)) {
        cancellable_sort(nodes, [&](Node a, Node b) { return graph.id_less(a, b); });
    } else {
        cancellable_sort(
            nodes, [&](Node a, Node b) { return natural_less(graph.id(a, first), graph.id(b, second)); });
    }
    if (graph.has_properties()) sort_by_chain_position(graph, nodes);
}

}  // namespace gm
