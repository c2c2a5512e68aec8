#include "graph/property_encoder.hpp"

#include <algorithm>
#include <numeric>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "base/utf8.hpp"
#include "graph/properties.hpp"
#include "graph/stored_form.hpp"

namespace gm {
namespace {

using Kind = PropertyValue::Kind;

// A property that fewer than one element in this many have is smaller as a list of them.
constexpr size_t kRarity = 64;
// Up to this many edges, numbering the strands anew takes about a microsecond, and saves the room.
constexpr uint32_t kMostEdgesUnnumbered = 255;

// Gives each column its codes, and turns the cells into a row of codes for each given element.
class CodedTable {
public:
    struct Code {
        uint32_t column, code;
        // NOLINTNEXTLINE(modernize-use-nullptr): the check misreads the comparisons that this generates
        auto operator<=>(const Code&) const = default;
    };

    // describe(element) names it in an error.
    template <class Describe>
    CodedTable(const GivenProperties& given, size_t elements, Describe describe)
        : given_(given), order_(given.names.size()), columns_(given.names.size()), row_starts_(elements + 2) {
        std::iota(order_.begin(), order_.end(), 0);
        cancellable_sort(order_, [&](uint32_t a, uint32_t b) { return given.names[a] < given.names[b]; });
        for (uint32_t place = 0; place < order_.size(); ++place) columns_[order_[place]].place = place;
        find_values();

        for (const Cell& cell : given.cells) ++row_starts_[cell.element + 2];
        std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
        codes_.resize(given.cells.size());
        for (const Cell& cell : given.cells) {
            poll_cancel();
            codes_[row_starts_[cell.element + 1]++] = {columns_[cell.name].place, code_of(cell)};
        }
        tidy_rows(elements, describe);
    }

    std::span<const Code> row(uint32_t element) const {
        return {codes_.data() + row_starts_[element], codes_.data() + row_starts_[element + 1]};
    }

    // `rows` has the given element for each final one.
    void write(std::string& out, std::span<const uint32_t> rows) const {
        std::vector<size_t> starts(order_.size() + 2);
        for (const uint32_t element : rows) {
            for (const Code& code : row(element)) ++starts[code.column + 2];
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        std::vector<uint32_t> elements(starts.back()), codes(starts.back()), scratch;
        for (uint32_t element = 0; element < rows.size(); ++element) {
            poll_cancel();
            for (const Code& code : row(rows[element])) {
                elements[starts[code.column + 1]] = element;
                codes[starts[code.column + 1]++] = code.code;
            }
        }
        append_varint(out, order_.size());
        for (uint32_t place = 0; place < order_.size(); ++place) {
            const size_t count = starts[place + 1] - starts[place];
            write_column(out, order_[place], rows.size(), {elements.data() + starts[place], count},
                         {codes.data() + starts[place], count}, scratch);
            if (out.size() > stored::kMaxBytes) stored::too_large();
        }
    }

private:
    using Cell = GivenProperties::Cell;
    using Entry = std::pair<Kind, int64_t>;

    struct Values {
        uint32_t place = 0;
        uint32_t kinds = 0;  // a bit for each
        int64_t least = INT64_MAX, greatest = INT64_MIN;
        std::vector<Entry> dictionary;

        bool are(Kind kind) const { return kinds == 1U << static_cast<unsigned>(kind); }
        uint64_t spread() const { return static_cast<uint64_t>(greatest) - static_cast<uint64_t>(least); }
        bool are_range() const { return (are(Kind::Integer) || are(Kind::Boolean)) && spread() < INT32_MAX; }
        uint32_t count() const { return are_range() ? spread() + 1 : dictionary.size(); }
    };

    auto entry_order() const {
        return [this](const Entry& a, const Entry& b) {
            if (a.first != b.first || a.second == b.second) return a.first < b.first;
            return std::is_lt(compare(given_.value(a.first, a.second), given_.value(b.first, b.second)));
        };
    }

    void find_values() {
        for (const Cell& cell : given_.cells) {
            Values& values = columns_[cell.name];
            values.kinds |= 1U << static_cast<unsigned>(cell.kind);
            values.least = std::min(values.least, cell.word);
            values.greatest = std::max(values.greatest, cell.word);
        }
        if (std::ranges::all_of(columns_, &Values::are_range)) return;
        for (const Cell& cell : given_.cells) {
            poll_cancel();
            Values& values = columns_[cell.name];
            if (!values.are_range()) values.dictionary.emplace_back(cell.kind, cell.word);
        }
        for (Values& values : columns_) {
            std::vector<Entry>& entries = values.dictionary;
            cancellable_sort(entries, entry_order());
            entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
        }
    }

    uint32_t code_of(const Cell& cell) const {
        const Values& values = columns_[cell.name];
        if (values.dictionary.empty()) return cell.word - values.least + 1;
        const std::vector<Entry>& entries = values.dictionary;
        return std::lower_bound(entries.begin(), entries.end(), Entry(cell.kind, cell.word), entry_order()) -
               entries.begin() + 1;
    }

    // Sorts each row by column, and drops what was said twice.
    template <class Describe>
    void tidy_rows(size_t elements, Describe describe) {
        size_t kept = 0;
        for (uint32_t element = 0; element < elements; ++element) {
            const std::span<Code> all(codes_.data() + row_starts_[element],
                                      codes_.data() + row_starts_[element + 1]);
            if (!std::ranges::is_sorted(all)) cancellable_sort(all);
            row_starts_[element] = kept;
            for (const Code code : all) {
                if (kept == row_starts_[element] || codes_[kept - 1].column != code.column) {
                    codes_[kept++] = code;
                } else if (codes_[kept - 1] != code) {
                    throw Error(sqlstate::kInvalidParameter,
                                describe(element) + " has two values for property " +
                                    in_quotes(given_.names[order_[code.column]]),
                                "A property has one value.");
                }
            }
        }
        row_starts_[elements] = kept;
    }

    void write_column(std::string& out, uint32_t name, size_t size, std::span<const uint32_t> elements,
                      std::span<uint32_t> codes, std::vector<uint32_t>& scratch) const {
        const Values& values = columns_[name];
        const bool listed = elements.size() * kRarity < size;
        const bool gaps = !listed && elements.size() < size;
        append_text(out, given_.names[name]);
        append_fixed<uint8_t>(out, (values.are_range() ? 0 : stored::kDictionary) |
                                       (values.are(Kind::Boolean) ? stored::kBooleans : 0) |
                                       (listed ? stored::kListed : 0) | (gaps ? stored::kHasGaps : 0));
        append_varint(out, values.count());
        if (values.are_range()) {
            append_varint(out, stored::to_zigzag(values.least));
        } else {
            write_dictionary(out, values.dictionary);
        }
        if (listed) {
            append_varint(out, elements.size());
            PackedArray::append(out, elements, PackedArray::bits_for(size));
        }
        if (gaps) {
            scratch.assign(size, Column::kMissing);
            for (size_t at = 0; at < elements.size(); ++at) scratch[elements[at]] = codes[at];
            PackedArray::append(out, scratch, PackedArray::bits_for(values.count()));
        } else {
            for (uint32_t& code : codes) --code;
            PackedArray::append(out, codes, PackedArray::bits_for(values.count() - 1));
        }
    }

    void write_dictionary(std::string& out, const std::vector<Entry>& entries) const {
        for (const Kind kind : {Kind::Boolean, Kind::Integer, Kind::Real})
            append_varint(out, std::ranges::upper_bound(entries, kind, {}, &Entry::first) - entries.begin());
        std::string text;
        std::vector<uint32_t> starts = {0};
        for (const auto& [kind, word] : entries) {
            poll_cancel();
            if (kind != Kind::Text) {
                append_fixed(out, word);
                continue;
            }
            text += given_.texts[word];
            if (text.size() > stored::kMaxBytes) stored::too_large();
            starts.push_back(text.size());
        }
        append_text(out, text);
        PackedArray::append(out, starts, PackedArray::bits_for(text.size()));
    }

    const GivenProperties& given_;
    std::vector<uint32_t> order_;  // the names, sorted
    std::vector<Values> columns_;  // by name
    std::vector<uint32_t> row_starts_;
    std::vector<Code> codes_;
};

uint32_t strand_of(const Graph& graph, std::span<const uint32_t> first_strands, const Edge& edge) {
    const auto [lesser, greater] = std::minmax(edge.source, edge.target);
    Direction direction = Direction::None;
    Bundle bundle = graph.loops(lesser);
    uint32_t entry = graph.pair_count() * 2 + lesser;
    if (lesser != greater) {
        const Node& neighbour = *Graph::first_not_below(graph.neighbours(lesser), greater);
        if (graph.directed()) direction = lesser == edge.source ? Direction::Out : Direction::In;
        bundle = graph.link(neighbour);
        entry = graph.entry(neighbour);
    }
    const std::span<const Strand> strands = graph.strands(bundle);
    const auto found =
        std::ranges::lower_bound(strands, Strand::of(edge.label, direction).code, {}, &Strand::code);
    return first_strands[entry] + (found - strands.begin());
}

// The edges in the order of their strands and then of their properties, without exact repeats.
struct DistinctEdges {
    DistinctEdges(const Graph& graph, std::span<const PlacedEdge> edges, const CodedTable& table) {
        number_strands(graph, first_strands);
        std::vector<uint32_t> strands(edges.size());
        first_edges.assign(graph.edge_count() + 2, 0);
        for (size_t at = 0; at < edges.size(); ++at) {
            poll_cancel();
            strands[at] = strand_of(graph, first_strands, edges[at]);
            ++first_edges[strands[at] + 2];
        }
        std::partial_sum(first_edges.begin(), first_edges.end(), first_edges.begin());
        given.resize(edges.size());
        for (size_t at = 0; at < edges.size(); ++at) given[first_edges[strands[at] + 1]++] = edges[at].given;
        first_edges.pop_back();
        if (edges.size() > graph.edge_count()) drop_repeats(table);
    }

    void drop_repeats(const CodedTable& table) {
        const auto less = [&](uint32_t a, uint32_t b) {
            return std::ranges::lexicographical_compare(table.row(a), table.row(b));
        };
        uint32_t kept = 0;
        for (size_t strand = 0; strand + 1 < first_edges.size(); ++strand) {
            const std::span<uint32_t> all(given.data() + first_edges[strand],
                                          given.data() + first_edges[strand + 1]);
            cancellable_sort(all, less);
            first_edges[strand] = kept;
            for (const uint32_t edge : all) {
                if (kept == first_edges[strand] || less(given[kept - 1], edge)) given[kept++] = edge;
            }
        }
        first_edges.back() = kept;
        given.resize(kept);
    }

    std::vector<uint32_t> first_strands, first_edges, given;
};

}  // namespace

void GivenProperties::add(uint32_t element, std::string_view name, const PropertyValue& value) {
    poll_cancel();
    if (value.is_missing()) return;
    if (!has_room_for(name)) {
        throw Error(sqlstate::kLimitExceeded,
                    "graph has more than " + std::to_string(kMostNames) + " names of properties",
                    "Keep only the properties that patterns need.");
    }
    const uint32_t number = stored::intern_checked(names, name, "property name");
    if (cells.size() >= stored::kMaxBytes) stored::too_large();
    const int64_t word =
        value.is_text() ? stored::intern_checked(texts, value.text(), "property") : value.word();
    cells.push_back({element, static_cast<uint16_t>(number), value.kind(), word});
}

void GivenProperties::copy(uint32_t element, const Columns& columns, uint32_t original) {
    columns.for_each_value(original, [&](const Column& column, const PropertyValue& value) {
        add(element, column.name(), value);
    });
}

bool GivenProperties::keep_first_values() {
    const auto place = [](const Cell& cell) {
        poll_cancel();
        return std::pair(cell.element, cell.name);
    };
    std::ranges::stable_sort(cells, {}, place);
    bool differed = false;
    const auto repeats = [&](const Cell& a, const Cell& b) {
        differed |= place(a) == place(b) && (a.kind != b.kind || a.word != b.word);
        return place(a) == place(b);
    };
    cells.erase(std::unique(cells.begin(), cells.end(), repeats), cells.end());
    return differed;
}

PropertyValue GivenProperties::value(Kind kind, int64_t word) const {
    return kind == Kind::Text ? PropertyValue::of_text(texts[word]) : PropertyValue::of_word(kind, word);
}

std::string encode_with_properties(const Graph& topology, const GivenProperties& of_nodes,
                                   std::span<const Node> number, const GivenProperties& of_edges,
                                   std::span<const PlacedEdge> edges) {
    const auto quoted = [&](Node node) { return in_quotes(topology.id(node)); };
    const CodedTable node_table(of_nodes, number.size(),
                                [&](Node node) { return "node " + quoted(number[node]); });
    const CodedTable edge_table(of_edges, edges.empty() ? 0 : edges.back().given + 1, [&](uint32_t given) {
        const PlacedEdge& edge = *std::ranges::find(edges, given, &PlacedEdge::given);
        return "the edge from " + quoted(edge.source) + " to " + quoted(edge.target);
    });
    std::vector<uint32_t> given_nodes(number.size());
    for (Node node = 0; node < number.size(); ++node) given_nodes[number[node]] = node;

    std::string out(sizeof(stored::Wrapper), '\0');
    out += topology.bytes();
    const size_t start = out.size();
    if (edges.empty()) {
        append_varint(out, 0);
        node_table.write(out, given_nodes);
        append_varint(out, 0);
    } else {
        const DistinctEdges distinct(topology, edges, edge_table);
        const uint32_t count = distinct.given.size();
        append_varint(out, count - topology.edge_count());
        node_table.write(out, given_nodes);
        edge_table.write(out, distinct.given);
        if (count > topology.edge_count())
            PackedArray::append(out, distinct.first_edges, PackedArray::bits_for(count));
        if (topology.edge_count() > kMostEdgesUnnumbered)
            PackedArray::append(out, distinct.first_strands, PackedArray::bits_for(topology.edge_count()));
    }
    if (out.size() > stored::kMaxBytes) stored::too_large();

    const stored::Wrapper wrapper{stored::kVersionWithProperties,
                                  {},
                                  checksum(std::string_view(out).substr(start)),
                                  static_cast<uint32_t>(topology.bytes().size())};
    std::memcpy(out.data(), &wrapper, sizeof wrapper);
    return out;
}

}  // namespace gm
