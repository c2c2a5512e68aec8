#include "algorithms/equitable_partition.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm {

EquitablePartition::EquitablePartition(const Graph& graph, Basis basis)
    : graph_(&graph),
      bundle_weights_(graph.bundle_count(), basis.bundles ? 0 : 1),
      order_(graph.node_count()),
      places_(order_.size()),
      cells_(order_.size()),
      sizes_(order_.size()),
      queued_(order_.size()),
      is_touched_(order_.size()),
      sums_(order_.size()),
      touched_counts_(order_.size()) {
    for (Bundle bundle = 0; basis.bundles && bundle < graph.bundle_count(); ++bundle) {
        poll_cancel();
        for (const Strand strand : graph.strands(bundle))
            bundle_weights_[bundle] += hash_combine(1, strand.code);
    }
    // The nodes of a label are a range of numbers already.
    std::iota(order_.begin(), order_.end(), 0);
    std::iota(places_.begin(), places_.end(), 0);
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        cells_[node] = basis.node_labels ? graph.nodes_with(graph.label(node)).first : 0;
        ++sizes_[cells_[node]];
        enqueue(cells_[node]);
        if (basis.bundles && graph.loops(node) != kNoEdges) touch(node, weight(graph.loops(node)));
    }
    split_touched_cells();
    refine();
}

void EquitablePartition::enqueue(Cell cell) {
    if (std::exchange(queued_[cell], 1) == 0) queue_.push_back(cell);
}

void EquitablePartition::move(Node node, uint32_t place) {
    const Node other = order_[place];
    std::swap(order_[place], order_[places_[node]]);
    std::swap(places_[node], places_[other]);
}

void EquitablePartition::cut_off(Cell cell, uint32_t first, uint32_t size) {
    sizes_[cell] -= size;
    sizes_[first] = size;
    for (const Node node : members(first)) cells_[node] = first;
    splits_.push_back({cell, first});
}

void EquitablePartition::touch(Node node, uint64_t weight) {
    if (std::exchange(is_touched_[node], 1) == 0) touched_.push_back(node);
    sums_[node] += weight;
}

// The cell's touched nodes stand at its end. The others stay where they are, so the work is only for the
// touched.
void EquitablePartition::split(Cell cell) {
    const uint32_t end = cell + sizes_[cell];
    const uint32_t first_touched = end - std::exchange(touched_counts_[cell], 0);
    const std::span<Node> touched = std::span(order_).subspan(first_touched, end - first_touched);
    const auto by_sum = [&](Node a, Node b) { return sums_[a] < sums_[b]; };
    if (!std::ranges::is_sorted(touched, by_sum)) {
        cancellable_sort(touched, by_sum);
        for (uint32_t place = first_touched; place < end; ++place) places_[order_[place]] = place;
    }

    for (uint32_t last = end, first = end; last > first_touched; last = first) {
        poll_cancel();
        const uint64_t sum = sums_[order_[last - 1]];
        while (first > first_touched && sums_[order_[first - 1]] == sum) --first;
        trace_ = hash_combine(hash_combine(trace_, first), sum);
        if (first > cell) cut_off(cell, first, last - first);
    }

    Cell spared = cell;
    for (Cell part = cell; part < end && queued_[cell] == 0; part += sizes_[part]) {
        if (sizes_[part] > sizes_[spared]) spared = part;
    }
    for (Cell part = cell; part < end; part += sizes_[part]) {
        if (part != spared) enqueue(part);
    }
}

void EquitablePartition::split_touched_cells() {
    for (const Node node : touched_) {
        const Cell cell = cells_[node];
        if (touched_counts_[cell]++ == 0) touched_cells_.push_back(cell);
        move(node, cell + sizes_[cell] - touched_counts_[cell]);
    }
    cancellable_sort(touched_cells_);
    for (const Cell cell : touched_cells_) split(cell);
    for (const Node node : touched_) sums_[node] = is_touched_[node] = 0;
    touched_.clear();
    touched_cells_.clear();
}

bool EquitablePartition::refine_once() {
    if (next_splitter_ == queue_.size()) {
        queue_.clear();
        next_splitter_ = 0;
        return false;
    }
    const Cell splitter = queue_[next_splitter_++];
    queued_[splitter] = 0;
    // A cell of one node cannot be split, so its edges only go into the trace.
    uint64_t to_fixed_nodes = 0;
    for (const Node node : members(splitter)) {
        poll_cancel();
        work_ += 1 + graph_->degree(node);
        for (const Node& other : graph_->neighbours(node)) {
            if (is_alone(other)) {
                to_fixed_nodes += mix(weight(graph_->link(other)) + cells_[other]);
            } else {
                touch(other, weight(graph_->link(other)));
            }
        }
    }
    trace_ = hash_combine(trace_, to_fixed_nodes);
    split_touched_cells();
    return true;
}

void EquitablePartition::refine() {
    while (refine_once()) continue;
}

void EquitablePartition::set_apart(Node node) {
    const Cell cell = cells_[node];
    const uint32_t last = cell + sizes_[cell] - 1;
    move(node, last);
    cut_off(cell, last, 1);
    trace_ = 0;
    enqueue(last);
}

void EquitablePartition::individualise(Node node) {
    set_apart(node);
    refine();
}

void EquitablePartition::undo_splits(size_t kept) {
    for (; next_splitter_ < queue_.size(); ++next_splitter_) queued_[queue_[next_splitter_]] = 0;
    for (; splits_.size() > kept; splits_.pop_back()) {
        poll_cancel();
        const auto [from, part] = splits_.back();
        for (const Node node : members(part)) cells_[node] = from;
        sizes_[from] += sizes_[part];
    }
}

}  // namespace gm
