#include "paths/path_index.hpp"

#include <unordered_map>

#include "base/bytes.hpp"
#include "paths/edge_contexts.hpp"

namespace gm::paths {
namespace {

constexpr PathKey kLengthsKey = 0;
constexpr PathKey kHasContextsKey = 2;

class PathBuilder final : public SegmentBuilder {
public:
    explicit PathBuilder(unsigned path_length) : path_length_(path_length) {}

    void add(uint32_t row, const Graph& graph) override {
        profile_.compute(graph, path_length_);
        set_length(row, profile_.length());
        for (const PathTally& tally : profile_.tallies()) {
            poll_cancel();
            append(lists_[tally.key], row, tally);
        }
    }

    void absorb(const Segment& segment, std::span<const uint32_t> new_rows) override {
        const PathIndex index(segment);
        const bool has_contexts = index.has_edge_contexts();
        for (uint32_t row = 0; row < index.row_count(); ++row) {
            if (new_rows[row] == kDroppedRow) continue;
            set_length(new_rows[row], index.lengths()[row]);
            if (!has_contexts) append(lists_[kNoContextsKey], new_rows[row], kNoContexts);
        }
        PostingColumns old;
        const auto absorb_key = [&](PathKey key, Extent value) {
            if (key == kHasContextsKey) return;
            const Postings postings(segment, value);
            postings.read_rows(old.rows);
            postings.read_counts(old.counts);
            for (unsigned side = 0; side < 2; ++side) postings.read_starts(side, old.starts[side]);
            List* list = nullptr;
            for (size_t i = 0; i < old.rows.size(); ++i) {
                const uint32_t row = new_rows[old.rows[i]];
                if (row == kDroppedRow) continue;
                if (list == nullptr) list = &lists_[key];
                append(*list, row, {key, {old.starts[0][i], old.starts[1][i]}, old.counts[i]});
            }
        };
        segment.for_each(absorb_key, kLengthsKey + 1);
    }

    size_t memory_needed() const override {
        return list_bytes_ + lists_.size() * kBytesPerKey + lengths_.size() * kBytesPerRow;
    }

    void finish(SegmentWriter& writer) override {
        writer.put(kLengthsKey, lengths_);
        std::vector<std::pair<PathKey, const List*>> sorted;
        sorted.reserve(lists_.size() + 1);
        for (const auto& [key, list] : lists_) sorted.emplace_back(key, &list);
        sorted.emplace_back(kHasContextsKey, nullptr);
        cancellable_sort(sorted);
        for (const auto& [key, list] : sorted)
            writer.put(key, list != nullptr ? encode_postings(columns_of(*list)) : "");
    }

private:
    // A key's postings so far, packed: the gap from the previous row, the count and the two start sets.
    struct List {
        std::string bytes;
        uint32_t last_row = 0;
    };

    // The memory for each key: the hash table's node and bucket, and its place in finish()'s sort and in the
    // writer's table.
    static constexpr size_t kBytesPerKey = 136;
    // The memory for each row, to build the columns and the value of a key that every row has.
    static constexpr size_t kBytesPerRow = 56;

    void set_length(uint32_t row, unsigned length) {
        lengths_.resize(row + 1);
        lengths_[row] = static_cast<char>(length);
    }

    void append(List& list, uint32_t row, const PathTally& tally) {
        const size_t before = list.bytes.capacity();
        append_varint(list.bytes, row - list.last_row);
        append_fixed(list.bytes, tally.count);
        for (const StartSet starts : tally.starts) append_varint(list.bytes, starts);
        list.last_row = row;
        list_bytes_ += list.bytes.capacity() - before;
    }

    static PostingColumns columns_of(const List& list) {
        PostingColumns columns;
        uint32_t row = 0;
        for (ByteReader in(list.bytes); !in.done();) {
            columns.rows.push_back(row += in.varint());
            columns.counts.push_back(in.fixed<PathCount>());
            for (std::vector<StartSet>& starts : columns.starts) starts.push_back(in.varint());
        }
        return columns;
    }

    unsigned path_length_;
    PathProfile profile_;
    std::string lengths_;
    std::unordered_map<PathKey, List> lists_;
    size_t list_bytes_ = 0;
};

}  // namespace

std::unique_ptr<SegmentBuilder> make_path_builder(int path_length) {
    return std::make_unique<PathBuilder>(path_length);
}

PathIndex::PathIndex(const Segment& segment) : segment_(segment), lengths_(segment.row_count()) {
    const Extent value = segment.find(kLengthsKey).value_or(Extent{});
    segment.read(value.part(0, lengths_.size()), reinterpret_cast<char*>(lengths_.data()));
    uint8_t shortest = kMostPathLength;
    uint8_t longest = 0;
    for (const uint8_t length : lengths_) {
        shortest = std::min(shortest, length);
        longest = std::max(longest, length);
    }
    if (longest > kMostPathLength) ByteReader("").fail("a path length is out of range");
    shortest_ = shortest;
    longest_ = longest;
}

bool PathIndex::has_edge_contexts() const {
    return segment_.find(kHasContextsKey).has_value();
}

std::optional<Postings> PathIndex::find(PathKey key) const {
    poll_cancel();
    const std::optional<Extent> value = segment_.find(key);
    if (!value) return std::nullopt;
    return Postings(segment_, *value);
}

void PathIndex::count(const QueryFeature& feature, std::vector<PathCount>& counts) const {
    const uint8_t length = feature.length;
    counts.resize(row_count());
    std::transform(lengths_.begin(), lengths_.end(), counts.begin(),
                   [length](uint8_t indexed) { return indexed < length ? kManyPaths : 0; });
    for (const PathVariant& variant : feature.variants) {
        const std::optional<Postings> postings = find(variant.key);
        if (!postings) continue;
        postings->read_rows(found_.rows);
        postings->read_counts(found_.counts);
        // Plain pointers, or each store of a byte would make the compiler read the vectors' anew.
        PathCount* const totals = counts.data();
        const PathCount* more = found_.counts.data();
        for (const uint32_t row : found_.rows) totals[row] = path_count(totals[row] + *more++);
    }
}

}  // namespace gm::paths
