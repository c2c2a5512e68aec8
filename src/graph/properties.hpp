// The properties of a graph's nodes and edges, read by column from its stored bytes.
//
// A Graph is the topology alone, and opening it does not touch the properties. To it, parallel edges that
// differ only in their properties are one strand. Here they are apart, and each has an EdgeNumber.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "graph/graph.hpp"
#include "graph/property_value.hpp"

namespace gm {

using EdgeNumber = uint32_t;

// Unsigned integers of 0, 1, 2, 4, 8, 16 or 32 bits each.
class PackedArray {
public:
    PackedArray() = default;
    PackedArray(ByteReader& in, size_t count, unsigned bits)
        : data_(in.bytes((count * bits + 7) / 8).data()), bits_(bits) {}

    uint32_t operator[](size_t at) const {
        if (bits_ > 8) return bits_ == 16 ? load<uint16_t>(data_ + 2 * at) : load<uint32_t>(data_ + 4 * at);
        if (bits_ == 0) return 0;
        const size_t bit = at * bits_;
        return (uint32_t{load<uint8_t>(data_ + bit / 8)} >> bit % 8) & ((1U << bits_) - 1);
    }

    static unsigned bits_for(uint32_t largest) {
        return largest == 0 ? 0 : std::bit_ceil(static_cast<unsigned>(std::bit_width(largest)));
    }
    static void append(std::string& out, std::span<const uint32_t> numbers, unsigned bits);

private:
    const char* data_ = nullptr;
    unsigned bits_ = 0;
};

// One property of all nodes, or of all edges. An *element* is a Node or an EdgeNumber.
//
// Each element has a *code*, and equal values have equal codes. So where code_count() is small, a condition
// can be worked out once for each code. Not every code need be in use.
class Column {
public:
    static constexpr uint32_t kMissing = 0;

    Column() = default;  // in which every value is missing
    Column(ByteReader& in, uint32_t elements);

    std::string_view name() const { return name_; }
    PropertyValue operator[](uint32_t element) const { return decode(code(element)); }

    uint32_t code(uint32_t element) const {
        return listed_ == 0 ? codes_[element] + least_code_ : listed_code(element);
    }
    uint32_t code_count() const { return code_count_; }  // counting kMissing
    PropertyValue decode(uint32_t code) const {
        if (code == kMissing) return {};
        if (range_kind_ == PropertyValue::Kind::Missing) return look_up(code - 1);
        return PropertyValue::of_word(range_kind_, range_start_ + (code - 1));
    }

    // Whether it stores only the elements that have a value, as a rare property does.
    bool is_listed() const { return listed_ != 0; }
    uint32_t stored_count() const { return stored_; }  // no fewer than have a value
    // Calls visit(element, code) for each element that has a value, in ascending order.
    template <class Visit>
    void for_each_code(Visit visit) const {
        for (uint32_t at = 0; at < stored_; ++at) {
            poll_cancel();
            const uint32_t code = codes_[at] + least_code_;
            if (code != kMissing) visit(is_listed() ? elements_[at] : at, code);
        }
    }

private:
    uint32_t listed_code(uint32_t element) const;
    PropertyValue look_up(uint32_t entry) const;

    std::string_view name_;
    PackedArray codes_;
    uint32_t least_code_ = kMissing, code_count_ = 1, stored_ = 0;
    // The values are either a range of integers or booleans,
    PropertyValue::Kind range_kind_ = PropertyValue::Kind::Missing;
    int64_t range_start_ = 0;
    // or a dictionary of booleans, integers, reals and texts, in that order.
    uint32_t booleans_end_ = 0, integers_end_ = 0, reals_end_ = 0;
    const char* words_ = nullptr;
    const char* text_ = nullptr;
    PackedArray text_starts_;
    // A rare property lists the elements that have it.
    uint32_t listed_ = 0;
    PackedArray elements_;
};

// All the properties of the nodes, or of the edges, in the order of their names' bytes. Each has a value
// somewhere.
class Columns {
public:
    void clear();
    void read(ByteReader& in, uint32_t elements);

    const Column* begin() const { return columns_.data(); }
    const Column* end() const { return columns_.data() + columns_.size(); }
    size_t size() const { return columns_.size(); }
    bool empty() const { return columns_.empty(); }
    const Column& operator[](size_t place) const { return columns_[place]; }

    // Calls visit(column, value) for each property that the element has, in that order. Over many elements,
    // the time follows the number of values, however many rare properties there are.
    template <class Visit>
    void for_each_value(uint32_t element, Visit visit) const {
        const auto look = [&](const Column& column) {
            if (const PropertyValue value = column[element]; !value.is_missing()) visit(column, value);
        };
        if (!has_index()) {
            for (const Column& column : columns_) look(column);
            return;
        }
        uint32_t rare = rare_starts_[element];
        const auto visit_rare_before = [&](size_t place) {
            for (; rare < rare_starts_[element + 1] && rare_[rare].place < place; ++rare)
                visit(columns_[rare_[rare].place], columns_[rare_[rare].place].decode(rare_[rare].code));
        };
        for (const uint32_t place : common_) {
            visit_rare_before(place);
            look(columns_[place]);
        }
        visit_rare_before(columns_.size());
    }

private:
    // Builds the index of rare properties by element, once looking into each has cost as much as that would.
    bool has_index() const {
        if (rare_starts_.empty() && (looks_ += listed_columns_) > index_cost_) build_index();
        return !rare_starts_.empty();
    }
    void build_index() const;

    struct RareValue {
        uint32_t place, code;
    };

    std::vector<Column> columns_;
    uint32_t elements_ = 0, listed_columns_ = 0;
    size_t index_cost_ = 0;
    mutable size_t looks_ = 0;
    mutable std::vector<uint32_t> common_;       // the places of the columns that are not listed
    mutable std::vector<uint32_t> rare_starts_;  // by element
    mutable std::vector<RareValue> rare_;
};

struct NumberedEdge : Edge {
    EdgeNumber number;
};

// It borrows the graph, and is for one thread at a time. Any graph will do, with or without properties.
class Properties {
public:
    Properties() = default;
    explicit Properties(const Graph& graph) { open(graph); }

    // Reopening one object allocates nothing. Raises an error if the bytes are damaged.
    void open(const Graph& graph);

    const Columns& node_columns() const { return node_columns_; }
    const Columns& edge_columns() const { return edge_columns_; }
    // If there is no such property, a column in which every value is missing.
    const Column& node_column(std::string_view name) const { return find(node_columns_, name); }
    const Column& edge_column(std::string_view name) const { return find(edge_columns_, name); }

    uint32_t edge_count() const { return edges_; }
    // Whether some strand stands for several edges.
    bool has_repeats() const { return edges_ != graph_->edge_count(); }

    // Calls visit(Strand, EdgeNumber) for each edge between the two, as seen from `node`, in the order of
    // Graph::strands(). `neighbour` must be a reference into neighbours(node) or neighbours_in(node).
    template <class Visit>
    void for_each_edge(Node node, const Node& neighbour, Visit visit) const {
        visit_bundle(graph_->link(neighbour), graph_->entry(neighbour), neighbour < node, visit);
    }
    template <class Visit>
    void for_each_loop(Node node, Visit visit) const {
        if (graph_->loops(node) != kNoEdges)
            visit_bundle(graph_->loops(node), graph_->pair_count() * 2 + node, false, visit);
    }

    // As Graph's functions of these names. edges() is in the order of the numbers.
    std::vector<NumberedEdge> edges() const;
    std::vector<NumberedEdge> edges_by_id() const;

private:
    static const Column& find(std::span<const Column> columns, std::string_view name);
    void number_strands() const;

    // Strands are numbered as the lesser node sees them. From the other side, the two arcs of one label are
    // the other way round.
    template <class Visit>
    void visit_bundle(Bundle bundle, uint32_t entry, bool mirrored, Visit& visit) const {
        if (!strands_are_numbered_) number_strands();
        const uint32_t first = first_strands_[entry];
        const std::span<const Strand> strands = graph_->strands(bundle);
        for (uint32_t at = 0; at < strands.size(); ++at) {
            uint32_t strand = first + at;
            if (mirrored && at > 0 && strands[at - 1].label() == strands[at].label()) --strand;
            if (mirrored && at + 1 < strands.size() && strands[at + 1].label() == strands[at].label())
                ++strand;
            const EdgeNumber end = first_edge(strand + 1);
            for (EdgeNumber edge = first_edge(strand); edge < end; ++edge) visit(strands[at], edge);
        }
    }
    EdgeNumber first_edge(uint32_t strand) const { return has_repeats() ? first_edges_[strand] : strand; }

    const Graph* graph_ = nullptr;
    uint32_t edges_ = 0;
    Columns node_columns_, edge_columns_;
    PackedArray first_edges_;
    // For each adjacency entry, and then for each node's loops. A small graph works them out on first use.
    mutable PackedArray first_strands_;
    mutable bool strands_are_numbered_ = false;
    mutable std::vector<uint32_t> numbering_;
};

// Sets `first` to the number of the first strand of each adjacency entry, and then, if the graph has loops,
// of each node's. They run by lesser node and then by greater node.
void number_strands(const Graph& graph, std::vector<uint32_t>& first);

// {"name": value, ...}
std::string json_object(const Columns& columns, uint32_t element);

}  // namespace gm
