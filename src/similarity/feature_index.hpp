// The features of a segment's rows, as an inverted index: for each key, the rows that have it and how often.
// docs/storage.md describes the bytes.
//
// Within it a row is known by its *place* in the order of size, so that a search can read just the sizes that
// may qualify. Most keys occur in a single row, and a few in nearly all. So the keys are kept in sorted
// buckets as differences, a single row stands right beside its key, and a common key has a byte for every
// row, which vector code can add up.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "segment/segment.hpp"
#include "similarity/feature_table.hpp"

namespace gm::similarity {

// The key of a segment under which all of it lies.
inline constexpr uint64_t kFeatureIndexKey = 1;

// Rows at adjacent places that agree in all that is known of them beside their features. Version 0.2.0 did
// not order its rows, and each of those is a class of its own.
struct SizeClass {
    RowFacts facts;
    uint32_t end : 30 = 0;            // one past the last place
    uint32_t has_tallies : 1 = 0;     // its edge labels are counted, which version 0.2.0 did not do
    uint32_t fully_labelled : 1 = 0;  // every node has a label, and so has every edge unless it is plain
};
static_assert(sizeof(SizeClass) == 12);

using PlaceRange = RowRange;

class FeatureIndex {
public:
    enum class Form : uint8_t { Single, Sparse, Packed, Dense };
    // Where the rows that have a key are listed.
    struct Entry {
        Key key;
        Form form;
        uint32_t place;  // if it is single, which means once in one row
        Extent list;
    };

    explicit FeatureIndex(const Segment& segment);

    uint32_t row_count() const { return segment_.row_count(); }
    std::span<const SizeClass> classes() const { return classes_; }
    PlaceRange places_of(size_t size_class) const {
        return {size_class == 0 ? 0U : classes_[size_class - 1].end, classes_[size_class].end};
    }
    uint32_t row_at(uint32_t place) const;
    std::vector<uint32_t> rows_by_place() const;

    // Look-ups in ascending order of key read the fewest pages.
    std::optional<Entry> find(Key key);
    // Adds the count of each row in the range, or `most` if that is less. `sums` starts at its first place.
    // Sum is an unsigned type of 8, 16 or 32 bits, in which the totals must fit.
    template <class Sum>
    void add_counts(const Entry& entry, uint32_t most, PlaceRange range, Sum* sums);
    // Of a dense entry.
    uint32_t count_at(const Entry& entry, uint32_t place) const;

    // How many rows lack features because 0.1.0 indexed them. It reads only the start of the index.
    static uint32_t rows_without_features(const Segment& segment);

private:
    friend class FeatureIndexBuilder;
    friend class IndexedFeatures;

    struct Header {
        uint32_t rows_without_features;
        uint16_t bucket_bits;
        uint16_t is_ordered;  // not so if version 0.2.0 wrote it
    };
    struct Bucket {
        uint32_t entries_at;
        uint32_t lists_at;
    };

    // Visits a bucket's entries in order, until `visit` returns false.
    template <class Visit>
    void for_each_entry(uint32_t bucket, Visit visit);
    // Calls visit(place, count) for the places below `last`.
    template <class Visit>
    void for_each_place(const Entry& entry, uint32_t last, Visit visit);
    std::string_view read(Extent extent, std::string& buffer) const;

    const Segment& segment_;
    std::vector<SizeClass> classes_;
    unsigned bucket_bits_ = 0;
    bool has_packed_lists_ = false;
    Extent rows_;  // empty if each row is at the place of its own number
    Extent buckets_, entries_, lists_;
    std::string entry_buffer_, list_buffer_;
};

// All rows of an index, in the order of their places.
class IndexedFeatures final : public FeatureTable {
public:
    explicit IndexedFeatures(const Segment& segment);

    uint32_t place_of(uint32_t row) const { return places_[row]; }

    std::span<const RowFacts> rows() const override { return facts_; }
    void add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) override;

private:
    FeatureIndex index_;
    std::vector<RowFacts> facts_;
    std::vector<uint32_t> places_;
    std::vector<uint32_t> counts_, counted_places_;
};

class FeatureIndexBuilder final : public SegmentBuilder {
public:
    explicit FeatureIndexBuilder(Views views) : views_(views) {}

    void add(uint32_t row, const Graph& graph) override;
    void absorb(const Segment& segment, std::span<const uint32_t> new_rows) override;
    size_t memory_needed() const override;
    void finish(SegmentWriter& writer) override;

private:
    void add_posting(Key key, uint32_t row, uint32_t count);
    std::vector<uint32_t> rows_by_size() const;
    std::vector<uint64_t> take_sorted_postings(std::span<const uint32_t> rows_by_place);

    Views views_;
    GraphFeatures graph_;
    std::vector<SizeClass> rows_;    // without their `end`
    std::deque<uint64_t> postings_;  // key, row and count in one number, which sorts by key and then row
};

}  // namespace gm::similarity
