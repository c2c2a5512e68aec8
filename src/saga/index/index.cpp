#include "saga/index/index.hpp"

#include <vector>

#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "saga/index/near_labels.hpp"

namespace gm::saga {
namespace {

class FragmentBuilder final : public SegmentBuilder {
public:
    explicit FragmentBuilder(int d_max) : d_max_(d_max) {}

    void add(uint32_t row, const Graph& graph) override {
        std::vector<uint64_t> hashes(graph.label_count());
        for (Label label = 1; label < graph.label_count(); ++label) {
            poll_cancel();
            hashes[label] = hash_text(graph.label_text(label));
        }
        NearLabels near_labels(graph);
        std::string words;
        for (Label label = 1; label < graph.label_count(); ++label) {
            const auto near = near_labels.around(label, d_max_);
            words.clear();
            for (const NearLabel& each : near.value_or(std::span<const NearLabel>()))
                append_fixed(words, label_tag(hashes[each.label]) | each.distance);
            keep(hashes[label], {row, graph.nodes_with(label).size(), !near, words});
        }
    }

    void absorb(const Segment& segment, std::span<const uint32_t> new_rows) override {
        segment.for_each([&](uint64_t key, Extent extent) {
            const std::string value = segment.read(extent);
            LabelEntry entry;
            for (ByteReader reader(value); !reader.done();) {
                read_next(reader, segment.row_count(), entry);
                const uint32_t row = new_rows[entry.row];
                if (row != kDroppedRow) keep(key, {row, entry.nodes, entry.near_all, entry.near});
            }
        });
    }

    // Either container may be about to double, and the writer holds 12 bytes for each key.
    size_t memory_needed() const override {
        return 3 * (bodies_.size() + items_.size() * (sizeof(Item) + 12));
    }

    void finish(SegmentWriter& writer) override {
        // Rows arrived in order, so their bodies lie in order too.
        cancellable_sort(items_, [](const Item& a, const Item& b) {
            return std::pair(a.key, a.start) < std::pair(b.key, b.start);
        });
        std::string bytes;
        for (size_t i = 0; i < items_.size(); ++i) {
            const Item& item = items_[i];
            const bool first = i == 0 || items_[i - 1].key != item.key;
            bytes.clear();
            append_varint(bytes, item.row - (first ? 0 : items_[i - 1].row));
            bytes.append(bodies_, item.start, item.size);
            first ? writer.put(item.key, bytes) : writer.extend(bytes);
        }
    }

private:
    struct Item {
        uint64_t key;
        size_t start;
        uint32_t size;
        uint32_t row;
    };

    void keep(uint64_t key, const LabelEntry& entry) {
        poll_cancel();
        const size_t start = bodies_.size();
        append_varint(bodies_, entry.nodes);
        append_varint(bodies_, entry.near_all ? 0 : 1 + entry.near.size() / sizeof(uint32_t));
        bodies_ += entry.near;
        items_.push_back({key, start, static_cast<uint32_t>(bodies_.size() - start), entry.row});
    }

    uint32_t d_max_;
    std::vector<Item> items_;
    std::string bodies_;  // each entry but for its row
};

}  // namespace

void read_next(ByteReader& reader, uint32_t row_count, LabelEntry& entry) {
    entry.row += reader.varint_below(row_count - entry.row);
    entry.nodes = reader.varint_below(UINT32_MAX);
    const uint64_t near = reader.varint_below(NearLabels::kMostLabels + 2);
    entry.near_all = near == 0;
    entry.near = reader.bytes(entry.near_all ? 0 : (near - 1) * sizeof(uint32_t));
}

std::unique_ptr<SegmentBuilder> make_index_builder(int d_max) {
    return std::make_unique<FragmentBuilder>(d_max);
}

}  // namespace gm::saga
