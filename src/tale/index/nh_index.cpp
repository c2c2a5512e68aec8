#include "tale/index/nh_index.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/bit_set.hpp"
#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/string_table.hpp"
#include "similarity/feature_index.hpp"
#include "tale/index/chain_column.hpp"
#include "tale/index/neighbourhood.hpp"

namespace gm::tale {
namespace {

constexpr uint64_t kUnlabelledKey = 0;
constexpr uint64_t kFirstLabelKey = kChainColumnKey + 1;
constexpr uint32_t kMostNarrowRows = 65536;

// Labels are interned behind a byte that tells an empty label from none. Values store them so too.
std::string tagged(OptionalText label) {
    return label ? "+" + std::string(*label) : "";
}

OptionalText untagged(std::string_view text) {
    return text.empty() ? OptionalText() : text.substr(1);
}

class NhBuilder final : public SegmentBuilder {
public:
    NhBuilder(uint32_t s_bit, bool postings_only)
        : s_bit_(s_bit), words_(words_for_bits(s_bit)), postings_only_(postings_only) {}

    void add(uint32_t row, const Graph& graph) override {
        const std::vector<uint32_t> positions = array_positions(graph, s_bit_);
        const std::vector<uint32_t> connections = neighbour_connections(graph);
        uint32_t label = 0;
        for (Node node = 0; node < graph.node_count(); ++node) {
            if (node == graph.nodes_with(graph.label(node)).first) label = intern(graph.optional_label(node));
            add_unit({label, graph.degree(node), connections[node], row});
            for (const Node other : graph.neighbours(node)) {
                if (graph.label(other) != kNoLabel) set(units_.size() - 1, positions[graph.label(other)]);
            }
        }
        rows_ = row + 1;
        if (postings_only_) return;
        features_.add(row, graph);
        chains_.add(row, graph);
    }

    void absorb(const Segment& segment, std::span<const uint32_t> new_rows) override {
        for_each_posting(segment,
                         [&](Extent value) { absorb(segment, Posting(segment, value, s_bit_), new_rows); });
        features_.absorb(segment, new_rows);
        chains_.absorb(segment, new_rows);
        for (const uint32_t row : new_rows) {
            if (row != kDroppedRow) rows_ = row + 1;
        }
    }

    size_t memory_needed() const override {
        // Room for the units and their order, and for sorting and writing the value of the most frequent
        // label.
        const size_t array_bytes = words_ * sizeof(uint64_t);
        return units_.size() * (sizeof(Unit) + array_bytes + sizeof(uint32_t)) * 17 / 16 +
               most_with_one_label_ * (sizeof(Sorted) + sizeof(uint32_t) + array_bytes) + label_bytes_ +
               features_.memory_needed() + chains_.memory_needed();
    }

    void finish(SegmentWriter& writer) override {
        std::vector<std::pair<uint64_t, uint32_t>> keys;
        for (uint32_t label = 0; label < labels_.size(); ++label) {
            poll_cancel();
            keys.emplace_back(label_key(untagged(labels_[label])), label);
        }
        cancellable_sort(keys);

        std::vector<uint32_t> next(labels_.size());
        uint32_t placed = 0;
        for (const auto& [key, label] : keys)
            next[label] = std::exchange(placed, placed + label_sizes_[label]);
        std::vector<uint32_t> order(units_.size());
        uint32_t number = 0;
        for (const Unit& unit : units_) {
            poll_cancel();
            order[next[unit.label]++] = number++;
        }

        // Labels whose hashes collide share a value, which can only add candidates.
        size_t i = 0, first = 0;
        const auto write_keys_through = [&](uint64_t last_key) {
            for (; i < keys.size() && keys[i].first <= last_key; ++i) {
                const auto [key, label] = keys[i];
                if (i + 1 < keys.size() && keys[i + 1].first == key) continue;
                if (next[label] > first)
                    write(writer, key, labels_[label], {&order[first], next[label] - first});
                first = next[label];
            }
        };
        write_keys_through(kUnlabelledKey);
        features_.finish(writer);
        chains_.finish(writer);
        write_keys_through(UINT64_MAX);
    }

private:
    struct Unit {
        uint32_t label;
        uint32_t degree;
        uint32_t connections;
        uint32_t row;
    };
    struct Sorted {
        uint64_t run;  // degree, then connections
        uint32_t row;
        uint32_t unit;
    };

    uint32_t intern(OptionalText label) {
        const uint32_t number = labels_.intern(tagged(label));
        if (number == label_sizes_.size()) {
            label_sizes_.push_back(0);
            constexpr size_t kBytesPerLabel =
                128;  // in the table, the keys and the writer, with room to grow
            label_bytes_ += 2 * labels_[number].size() + kBytesPerLabel;
        }
        return number;
    }

    void add_unit(const Unit& unit) {
        poll_cancel();
        units_.push_back(unit);
        for (size_t word = 0; word < words_; ++word) arrays_.push_back(0);
        most_with_one_label_ = std::max<size_t>(most_with_one_label_, ++label_sizes_[unit.label]);
    }

    void set(size_t unit, uint32_t position) {
        arrays_[unit * words_ + position / 64] |= bit_in_word(position);
    }

    void absorb(const Segment& segment, const Posting& posting, std::span<const uint32_t> new_rows) {
        const uint32_t label = intern(posting.label());
        std::vector<uint32_t> unit_of(posting.size(), kDroppedRow);
        for (const Run& run : posting.runs()) {
            for (uint32_t node = run.first; node < run.last; ++node) {
                const uint32_t row = new_rows[posting.row(node)];
                if (row == kDroppedRow) continue;
                unit_of[node] = units_.size();
                add_unit({label, run.degree, run.connections, row});
            }
        }
        std::vector<uint64_t> slice(posting.layout().words());
        for (uint32_t position = 0; position < s_bit_; ++position) {
            poll_cancel();
            posting.read_slice(segment, position, slice.data());
            for_each_set_bit(slice.data(), 0, posting.size(), [&](uint32_t node) {
                if (unit_of[node] != kDroppedRow) set(unit_of[node], position);
            });
        }
    }

    // The units arrive in order of row, or within a run at least, so a stable sort by run is enough.
    std::vector<Sorted> sorted_by_run(std::span<const uint32_t> units) const {
        std::vector<Sorted> sorted;
        sorted.reserve(units.size());
        for (const uint32_t unit : units) {
            poll_cancel();
            sorted.push_back(
                {uint64_t{units_[unit].degree} << 32U | units_[unit].connections, units_[unit].row, unit});
        }
        std::stable_sort(sorted.begin(), sorted.end(), [](const Sorted& a, const Sorted& b) {
            poll_cancel();
            return a.run < b.run;
        });
        return sorted;
    }

    void write(SegmentWriter& writer, uint64_t key, std::string_view label,
               std::span<const uint32_t> units) const {
        const std::vector<Sorted> sorted = sorted_by_run(units);
        std::string head;
        append_text(head, label);
        for (size_t first = 0, last = 0; first < sorted.size(); first = last) {
            while (last < sorted.size() && sorted[last].run == sorted[first].run) ++last;
            for (const uint64_t number :
                 {sorted[first].run >> 32U, sorted[first].run & UINT32_MAX, last - first}) {
                append_varint(head, number);
            }
        }
        std::string value;
        append_text(value, head);
        for (const Sorted& node : sorted) {
            rows_ <= kMostNarrowRows ? append_fixed<uint16_t>(value, node.row)
                                     : append_fixed(value, node.row);
        }
        writer.put(key, value);

        const SliceLayout layout{s_bit_, static_cast<uint32_t>(sorted.size())};
        value.assign(layout.bytes(), '\0');
        for (uint32_t node = 0; node < sorted.size(); ++node) {
            poll_cancel();
            for (size_t word = 0; word < words_; ++word) {
                any_in_word(word, arrays_[sorted[node].unit * words_ + word], [&](uint32_t bit) {
                    layout.set(value.data(), node, bit);
                    return false;
                });
            }
        }
        writer.extend(value);
    }

    const uint32_t s_bit_;
    const size_t words_;
    const bool postings_only_;
    StringTable labels_;
    std::vector<uint32_t> label_sizes_;
    // Deques grow without the spare half and the copy that a vector needs.
    std::deque<Unit> units_;
    std::deque<uint64_t> arrays_;
    uint32_t rows_ = 0;
    size_t most_with_one_label_ = 0;
    size_t label_bytes_ = 0;
    similarity::FeatureIndexBuilder features_{similarity::Views::Both};
    ChainColumnBuilder chains_;
};

template <class Number>
void read_rows(const Segment& segment, Extent extent, std::vector<Number>& rows) {
    rows.resize(extent.size / sizeof(Number));
    segment.read(extent, reinterpret_cast<char*>(rows.data()));
    Number greatest = 0;
    for (const Number row : rows) greatest = std::max(greatest, row);
    if (greatest >= segment.row_count()) ByteReader({}).fail("a row is out of range");
}

}  // namespace

std::unique_ptr<SegmentBuilder> make_nh_builder(int s_bit) {
    return std::make_unique<NhBuilder>(s_bit, false);
}

std::unique_ptr<SegmentBuilder> make_postings_builder(int s_bit) {
    return std::make_unique<NhBuilder>(s_bit, true);
}

uint64_t label_key(OptionalText label) {
    return label ? std::max(hash_text(*label), kFirstLabelKey) : kUnlabelledKey;
}

void for_each_posting(const Segment& segment, const std::function<void(Extent)>& visit) {
    segment.for_each([&](uint64_t key, Extent value) {
        if (key == kUnlabelledKey || key >= kFirstLabelKey) visit(value);
    });
}

Posting::Posting(const Segment& segment, Extent value, uint32_t s_bit) {
    constexpr uint64_t kLongestVarint = 10;
    const std::string start = segment.read(value.part(0, std::min(value.size, kLongestVarint)));
    ByteReader length(start);
    const uint64_t head_size = length.varint();
    const uint64_t head_at = start.size() - length.rest().size();

    const std::string head = segment.read(value.part(head_at, head_size));
    ByteReader in(head);
    label_ = untagged(in.text());
    for (layout_ = {s_bit, 0}; !in.done();) {
        const auto degree = static_cast<uint32_t>(in.varint());
        const auto connections = static_cast<uint32_t>(in.varint());
        const uint32_t first = layout_.rows;
        layout_.rows += in.varint_below(value.size - first);
        runs_.push_back({degree, connections, first, layout_.rows});
    }

    const bool narrow = segment.row_count() <= kMostNarrowRows;
    const Extent rows =
        value.part(head_at + head_size, size() * (narrow ? sizeof(uint16_t) : sizeof(uint32_t)));
    narrow ? read_rows(segment, rows, narrow_rows_) : read_rows(segment, rows, wide_rows_);
    slices_ = value.part(head_at + head_size + rows.size, layout_.bytes());
    if (layout_.packed()) packed_slices_ = read_slices(segment);
}

void Posting::read_slice(const Segment& segment, uint32_t position, uint64_t* into) const {
    if (size() == 0) return;
    if (layout_.packed()) {
        *into = layout_.unpack(packed_slices_.data(), position);
        return;
    }
    const size_t bytes = layout_.words() * sizeof(uint64_t);
    segment.read(slices_.part(position * bytes, bytes), reinterpret_cast<char*>(into));
}

void for_each_entry(const Segment& segment, uint32_t s_bit,
                    const std::function<void(OptionalText, const Run&, std::string_view)>& visit) {
    std::vector<Posting> postings;
    for_each_posting(segment, [&](Extent value) { postings.emplace_back(segment, value, s_bit); });
    cancellable_sort(postings, [](const Posting& a, const Posting& b) { return a.label() < b.label(); });
    for (const Posting& posting : postings) {
        const std::string slices = posting.read_slices(segment);
        for (const Run& run : posting.runs()) {
            NhBitmapBuilder bitmap(s_bit, run.last - run.first);
            for (uint32_t node = run.first; node < run.last; ++node) {
                poll_cancel();
                for (uint32_t bit = 0; bit < s_bit; ++bit) {
                    if (posting.layout().test(slices.data(), node, bit)) bitmap.set(node - run.first, bit);
                }
            }
            visit(posting.label(), run, bitmap.bytes());
        }
    }
}

}  // namespace gm::tale
