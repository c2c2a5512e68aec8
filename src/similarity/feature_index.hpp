// The features of a segment's rows, as an inverted index: for each key, the rows that have it and how often.
// docs/storage.md describes the bytes.
//
// Most keys occur in a single row, and a few in nearly all. So the keys are kept in sorted buckets as
// differences, a single row stands right beside its key, and a common key has a byte for every row, which
// vector code can add up.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "segment/segment.hpp"
#include "similarity/feature_table.hpp"

namespace gm::similarity {

// The key of a segment under which all of it lies.
inline constexpr uint64_t kFeatureIndexKey = 1;

class FeatureIndex final : public FeatureTable {
public:
    explicit FeatureIndex(const Segment& segment);

    std::span<const RowFacts> rows() const override { return rows_; }
    // Look-ups in ascending order of key read the fewest pages.
    void add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) override;

    // How many rows lack features because 0.1.0 indexed them. It reads only the start of the index.
    static uint32_t rows_without_features(const Segment& segment);

private:
    friend class FeatureIndexBuilder;

    struct Header {
        uint32_t rows_without_features;
        uint32_t bucket_bits;
    };
    struct Bucket {
        uint32_t entries_at;
        uint32_t lists_at;
    };
    enum class Form : uint8_t { Single, Sparse, Dense };
    struct Entry {
        Key key;
        Form form;
        uint32_t row;  // if it is single, which means once in one row
        Extent list;
    };

    // Visits a bucket's entries in order, until `visit` returns false.
    template <class Visit>
    void for_each_entry(uint32_t bucket, Visit visit);
    // Calls visit(row, count).
    template <class Visit>
    void for_each_row(const Entry& entry, Visit visit);
    std::optional<Entry> find(Key key);
    std::string_view read(Extent extent, std::string& buffer) const;

    const Segment& segment_;
    std::vector<RowFacts> rows_;
    unsigned bucket_bits_ = 0;
    Extent buckets_, entries_, lists_;
    std::string entry_buffer_, list_buffer_;
    std::vector<uint32_t> counts_, counted_rows_;
};

class FeatureIndexBuilder {
public:
    void add(uint32_t row, const Graph& graph);
    void absorb(const Segment& segment, std::span<const uint32_t> new_rows);
    size_t memory_needed() const;
    void finish(SegmentWriter& writer);

private:
    void add_posting(Key key, uint32_t row, uint32_t count);
    std::vector<uint64_t> take_sorted_postings();

    GraphFeatures graph_;
    std::vector<RowFacts> rows_;
    std::deque<uint64_t> postings_;  // key, row and count in one number, which sorts by key and then row
};

}  // namespace gm::similarity
