#include "graph/properties.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <tuple>

#include "base/cancel.hpp"
#include "base/escape.hpp"
#include "base/hash.hpp"
#include "graph/stored_form.hpp"

namespace gm {

void PackedArray::append(std::string& out, std::span<const uint32_t> numbers, unsigned bits) {
    uint64_t waiting = 0;
    unsigned count = 0;
    for (const uint32_t number : numbers) {
        waiting |= uint64_t{number} << count;
        for (count += bits; count >= 8; count -= 8, waiting >>= 8U) out += static_cast<char>(waiting);
    }
    if (count > 0) out += static_cast<char>(waiting);
}

Column::Column(ByteReader& in, uint32_t elements) : name_(in.text()) {
    const auto flags = in.fixed<uint8_t>();
    const auto values = static_cast<uint32_t>(in.varint());
    code_count_ = values + 1;
    if ((flags & stored::kDictionary) != 0) {
        booleans_end_ = in.varint();
        integers_end_ = in.varint();
        reals_end_ = in.varint();
        words_ = in.bytes(size_t{reals_end_} * sizeof(int64_t)).data();
        const std::string_view text = in.text();
        text_ = text.data();
        text_starts_ = PackedArray(in, values - reals_end_ + 1, PackedArray::bits_for(text.size()));
    } else {
        range_kind_ =
            (flags & stored::kBooleans) != 0 ? PropertyValue::Kind::Boolean : PropertyValue::Kind::Integer;
        range_start_ = stored::from_zigzag(in.varint());
    }
    if ((flags & stored::kListed) != 0) {
        listed_ = in.varint();
        elements_ = PackedArray(in, listed_, PackedArray::bits_for(elements));
    }
    least_code_ = (flags & stored::kHasGaps) != 0 ? kMissing : 1;
    stored_ = is_listed() ? listed_ : elements;
    codes_ = PackedArray(in, stored_, PackedArray::bits_for(values - least_code_));
}

uint32_t Column::listed_code(uint32_t element) const {
    const uint32_t at =
        stored::partition_point(0, listed_, [&](uint32_t each) { return elements_[each] < element; });
    return at < listed_ && elements_[at] == element ? codes_[at] + least_code_ : kMissing;
}

PropertyValue Column::look_up(uint32_t entry) const {
    using Kind = PropertyValue::Kind;
    if (entry >= reals_end_) {
        const size_t text = entry - reals_end_;
        return PropertyValue::of_text({text_ + text_starts_[text], text_ + text_starts_[text + 1]});
    }
    const Kind kind = entry < booleans_end_   ? Kind::Boolean
                      : entry < integers_end_ ? Kind::Integer
                                              : Kind::Real;
    return PropertyValue::of_word(kind, load<int64_t>(words_ + entry * sizeof(int64_t)));
}

void Columns::clear() {
    columns_.clear();
    rare_starts_.clear();
    listed_columns_ = 0;
    looks_ = index_cost_ = 0;
}

void Columns::read(ByteReader& in, uint32_t elements) {
    index_cost_ = elements_ = elements;
    for (uint64_t left = in.varint(); left > 0; --left) {
        const Column& column = columns_.emplace_back(in, elements);
        if (!column.is_listed()) continue;
        ++listed_columns_;
        index_cost_ += column.stored_count();
    }
}

void Columns::build_index() const {
    std::vector<uint32_t> starts(size_t{elements_} + 2);
    common_.clear();
    for (uint32_t place = 0; place < columns_.size(); ++place) {
        if (columns_[place].is_listed()) {
            columns_[place].for_each_code([&](uint32_t element, uint32_t) { ++starts[element + 2]; });
        } else {
            common_.push_back(place);
        }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    rare_.resize(starts.back());
    for (uint32_t place = 0; place < columns_.size(); ++place) {
        if (!columns_[place].is_listed()) continue;
        columns_[place].for_each_code([&](uint32_t element, uint32_t code) {
            rare_[starts[element + 1]++] = {place, code};
        });
    }
    // This is set last, so that a cancel cannot leave a half-built index in use.
    rare_starts_ = std::move(starts);
}

// Only the builder makes these bytes, so a checksum that holds vouches for everything in them.
void Properties::open(const Graph& graph) {
    graph_ = &graph;
    edges_ = graph.edge_count();
    node_columns_.clear();
    edge_columns_.clear();
    strands_are_numbered_ = false;
    if (!graph.has_properties()) return;

    const auto wrapper = load<stored::Wrapper>(graph.bytes().data());
    const std::string_view bytes = graph.bytes().substr(sizeof wrapper + wrapper.topology_size);
    if (wrapper.checksum != checksum(bytes)) stored::damaged("the checksum of its properties is wrong");
    ByteReader in(bytes, sqlstate::kDamagedValue, "graph value");
    edges_ += in.varint();
    node_columns_.read(in, graph.node_count());
    edge_columns_.read(in, edges_);
    if (has_repeats()) first_edges_ = PackedArray(in, graph.edge_count() + 1, PackedArray::bits_for(edges_));
    if (in.done()) return;
    first_strands_ = PackedArray(in, graph.pair_count() * 2 + (graph.has_loops() ? graph.node_count() : 0),
                                 PackedArray::bits_for(graph.edge_count()));
    strands_are_numbered_ = true;
}

const Column& Properties::find(std::span<const Column> columns, std::string_view name) {
    static constinit const Column none;
    const auto found = std::ranges::lower_bound(columns, name, {}, &Column::name);
    return found != columns.end() && found->name() == name ? *found : none;
}

void Properties::number_strands() const {
    gm::number_strands(*graph_, numbering_);
    ByteReader in({reinterpret_cast<const char*>(numbering_.data()), numbering_.size() * sizeof(uint32_t)});
    first_strands_ = PackedArray(in, numbering_.size(), 32);
    strands_are_numbered_ = true;
}

std::vector<NumberedEdge> Properties::edges() const {
    std::vector<NumberedEdge> all;
    all.reserve(edges_);
    uint32_t next = 0;
    const auto add = [&](Node node, Node other, Bundle bundle) {
        for (const Strand strand : graph_->strands(bundle)) {
            const Edge edge = strand.direction() == Direction::In ? Edge{other, node, strand.label()}
                                                                  : Edge{node, other, strand.label()};
            for (const EdgeNumber end = first_edge(++next); all.size() < end;) {
                poll_cancel();
                all.push_back({edge, static_cast<EdgeNumber>(all.size())});
            }
        }
    };
    for (Node node = 0; node < graph_->node_count(); ++node) {
        add(node, node, graph_->loops(node));
        for (const Node& other : graph_->neighbours(node)) {
            if (node < other) add(node, other, graph_->link(other));
        }
    }
    return all;
}

std::vector<NumberedEdge> Properties::edges_by_id() const {
    std::vector<uint32_t> place(graph_->node_count());
    uint32_t next = 0;
    for (const Node node : graph_->nodes_by_id()) place[node] = next++;

    std::vector<NumberedEdge> all = edges();
    for (Edge& edge : all) {
        poll_cancel();
        if (!graph_->directed() && place[edge.target] < place[edge.source])
            std::swap(edge.source, edge.target);
    }
    cancellable_sort(all, [&](const NumberedEdge& a, const NumberedEdge& b) {
        return std::tie(place[a.source], place[a.target], a.number) <
               std::tie(place[b.source], place[b.target], b.number);
    });
    return all;
}

void number_strands(const Graph& graph, std::vector<uint32_t>& first) {
    // The lesser neighbours of a node come up in the order of its list. Until its own turn, the place for its
    // loops counts how many have.
    const size_t entries = size_t{graph.pair_count()} * 2;
    first.assign(entries + graph.node_count(), 0);
    uint32_t next = 0;
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        const uint32_t lesser = std::exchange(first[entries + node], next);
        next += graph.strands(graph.loops(node)).size();
        for (const Node& other : graph.neighbours(node).subspan(lesser)) {
            first[graph.entry(other)] = next;
            first[graph.entry(graph.neighbours(other)[first[entries + other]++])] = next;
            next += graph.strands(graph.link(other)).size();
        }
    }
    if (!graph.has_loops()) first.resize(entries);
}

std::string json_object(const Columns& columns, uint32_t element) {
    std::string out = "{";
    columns.for_each_value(element, [&](const Column& column, const PropertyValue& value) {
        if (out.size() > 1) out += ", ";
        out += json_quoted(column.name()) + ": " + json_text(value);
    });
    return out += '}';
}

}  // namespace gm
