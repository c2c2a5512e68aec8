#include "similarity/feature_index.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/bytes.hpp"
#include "base/cancel.hpp"

namespace gm::similarity {
namespace {

// A look-up decodes half a bucket, and each bucket costs 8 bytes.
constexpr size_t kKeysPerBucket = 64;
// A key in one row of this many gets a byte for each row. That is larger than a list, but far quicker to add
// up.
constexpr size_t kRowsPerDensePosting = 5;

// A builder's postings. It is finished long before it has 2^27 rows. A greater count takes several postings.
constexpr unsigned kCountBits = 8;
constexpr unsigned kRowBits = 64 - kKeyBits - kCountBits;
constexpr uint32_t kMostCount = (1U << kCountBits) - 1;

Key key_in(uint64_t posting) {
    return posting >> (kRowBits + kCountBits);
}

uint32_t row_in(uint64_t posting) {
    return posting >> kCountBits & ((1U << kRowBits) - 1);
}

struct RowCount {
    uint32_t row;
    uint32_t count;
};

// Takes the postings of the first key off the front.
void take_key(std::span<const uint64_t>& postings, std::vector<RowCount>& rows) {
    rows.clear();
    for (const Key key = key_in(postings[0]); !postings.empty() && key_in(postings[0]) == key;
         postings = postings.subspan(1)) {
        poll_cancel();
        const uint32_t row = row_in(postings[0]);
        if (rows.empty() || rows.back().row != row) rows.push_back({row, 0});
        rows.back().count += postings[0] & kMostCount;
    }
}

void append_sparse(std::string& out, std::span<const RowCount> rows) {
    uint32_t next = 0;
    for (const auto [row, count] : rows) {
        append_varint(out, uint64_t{row - std::exchange(next, row + 1)} << 1U | (count > 1 ? 1 : 0));
        if (count > 1) append_varint(out, count);
    }
}

// A *packed* list has a byte for most rows, and is read without a branch that would be mispredicted. The byte
// has the step from the last place above the count. A count of 0 marks no row, and only moves on by 32 times
// that step. A count of 7 means that the true count is in the next byte.
constexpr unsigned kPackedCountBits = 3;
constexpr unsigned kPackedStepBits = 5;
constexpr uint32_t kCountFollows = (1U << kPackedCountBits) - 1;
constexpr uint32_t kMostPackedStep = (1U << kPackedStepBits) - 1;
// In a list that is sparser than this, the long steps would take more room than varints do.
constexpr size_t kRowsPerPackedPosting = 512;

void append_packed(std::string& out, std::span<const RowCount> rows) {
    const auto append = [&](uint32_t step, uint32_t count) {
        out += static_cast<char>(step << kPackedCountBits | count);
    };
    uint32_t last = 0;
    for (const auto [row, count] : rows) {
        uint32_t step = row - std::exchange(last, row);
        while (step > kMostPackedStep) {
            const uint32_t strides = std::min(step >> kPackedStepBits, kMostPackedStep);
            append(strides, 0);
            step -= strides << kPackedStepBits;
        }
        append(step, std::min(count, kCountFollows));
        if (count >= kCountFollows) out += static_cast<char>(count);
    }
}

// Some places are visited with the count 0.
template <class Visit>
void for_each_packed(std::string_view bytes, uint32_t last, Visit visit) {
    const auto* at = reinterpret_cast<const uint8_t*>(bytes.data());
    size_t place = 0;
    for (const uint8_t* const end = at + bytes.size(); at < end; ++at) {
        uint32_t count = *at & kCountFollows;
        place += size_t{*at} >> kPackedCountBits << (count == 0 ? kPackedStepBits : 0);
        if (place >= last) return;
        if (count == kCountFollows && at + 1 < end) [[unlikely]]
            count = *++at;
        visit(place, count);
    }
}

// Graphs that a search treats alike come together, and those in order of size.
auto order_of(const SizeClass& row) {
    const RowFacts facts = row.facts;
    const uint32_t sort = facts.has_features << 4U | facts.plain << 3U | facts.directed << 2U |
                          row.has_tallies << 1U | row.fully_labelled;
    return std::tuple(sort, feature_count(facts.nodes, facts.edges), uint32_t{facts.nodes});
}

template <class T>
std::vector<T> read_array(const Segment& segment, Extent extent) {
    std::vector<T> array(extent.size / sizeof(T));
    if (!array.empty()) segment.read(extent, reinterpret_cast<char*>(array.data()));
    return array;
}

template <class T>
std::string_view bytes_of_array(const std::vector<T>& array) {
    return {reinterpret_cast<const char*>(array.data()), array.size() * sizeof(T)};
}

template <class Sum>
void add_bytes(const uint8_t* __restrict counts, size_t size, uint8_t most, Sum* __restrict sums) {
    for (size_t i = 0; i < size; ++i) sums[i] += std::min(counts[i], most);
}

}  // namespace

FeatureIndex::FeatureIndex(const Segment& segment) : segment_(segment) {
    const std::optional<Extent> whole = segment.find(kFeatureIndexKey);
    if (!whole) {
        classes_.push_back({{}, row_count()});
        return;
    }
    uint64_t at = 0;
    const auto next = [&](uint64_t size) { return whole->part(std::exchange(at, at + size), size); };
    const auto header = load<Header>(read(next(sizeof(Header)), entry_buffer_).data());
    bucket_bits_ = header.bucket_bits;
    if (bucket_bits_ > kKeyBits) ByteReader({}).fail("there are too many buckets");
    has_packed_lists_ = header.is_ordered != 0;
    if (header.is_ordered != 0) {
        const uint64_t count = load<uint32_t>(read(next(sizeof(uint32_t)), entry_buffer_).data());
        classes_ = read_array<SizeClass>(segment, next(count * sizeof(SizeClass)));
        rows_ = next(uint64_t{row_count()} * sizeof(uint32_t));
    } else {
        classes_.reserve(row_count());
        for (const RowFacts facts : read_array<RowFacts>(segment, next(row_count() * sizeof(RowFacts))))
            classes_.push_back({facts, static_cast<uint32_t>(classes_.size() + 1)});
    }
    const auto end_of = [](const SizeClass& each) -> uint32_t { return each.end; };
    if ((classes_.empty() ? 0 : end_of(classes_.back())) != row_count() ||
        !std::ranges::is_sorted(classes_, {}, end_of)) {
        ByteReader({}).fail("the sizes do not cover the rows");
    }
    buckets_ = next(((uint64_t{1} << bucket_bits_) + 1) * sizeof(Bucket));
    const auto end = load<Bucket>(
        read(buckets_.part(buckets_.size - sizeof(Bucket), sizeof(Bucket)), entry_buffer_).data());
    entries_ = next(end.entries_at);
    lists_ = next(end.lists_at);
}

uint32_t FeatureIndex::row_at(uint32_t place) const {
    if (rows_.size == 0) return place;
    uint32_t row = 0;
    segment_.read(rows_.part(place * sizeof row, sizeof row), reinterpret_cast<char*>(&row));
    if (row >= row_count()) ByteReader({}).fail("a row is out of range");
    return row;
}

std::vector<uint32_t> FeatureIndex::rows_by_place() const {
    std::vector<uint32_t> rows = read_array<uint32_t>(segment_, rows_);
    if (rows.empty()) {
        rows.resize(row_count());
        std::iota(rows.begin(), rows.end(), 0);
    } else if (std::ranges::max(rows) >= row_count()) {
        ByteReader({}).fail("a row is out of range");
    }
    return rows;
}

uint32_t FeatureIndex::rows_without_features(const Segment& segment) {
    const std::optional<Extent> whole = segment.find(kFeatureIndexKey);
    if (!whole) return segment.row_count();
    return load<Header>(segment.read(whole->part(0, sizeof(Header))).data()).rows_without_features;
}

std::string_view FeatureIndex::read(Extent extent, std::string& buffer) const {
    if (buffer.size() < extent.size) buffer.resize(extent.size);
    segment_.read(extent, buffer.data());
    return {buffer.data(), extent.size};
}

template <class Visit>
void FeatureIndex::for_each_entry(uint32_t number, Visit visit) {
    if (buckets_.size == 0) return;
    poll_cancel();
    ByteReader limits(read(buckets_.part(number * sizeof(Bucket), 2 * sizeof(Bucket)), entry_buffer_));
    const auto bucket = limits.fixed<Bucket>();
    const uint32_t size = limits.fixed<Bucket>().entries_at - bucket.entries_at;
    Entry entry{number << (kKeyBits - bucket_bits_), Form::Single, 0, {}};
    uint64_t list_at = bucket.lists_at;
    for (ByteReader in(read(entries_.part(bucket.entries_at, size), entry_buffer_)); !in.done();) {
        const uint64_t step = in.varint();
        entry.key += step >> 1U;
        if ((step & 1U) == 0) {
            entry.form = Form::Single;
            entry.place = in.varint_below(row_count());
        } else {
            const uint64_t code = in.varint();
            const uint64_t bytes = has_packed_lists_ ? code >> 1U : code;
            entry.form = bytes == 0                           ? Form::Dense
                         : has_packed_lists_ && code % 2 == 1 ? Form::Packed
                                                              : Form::Sparse;
            entry.list = lists_.part(list_at, bytes == 0 ? row_count() : bytes);
            list_at += entry.list.size;
        }
        if (!visit(entry)) return;
    }
}

template <class Visit>
void FeatureIndex::for_each_place(const Entry& entry, uint32_t last, Visit visit) {
    if (entry.form == Form::Single) {
        if (entry.place < last) visit(entry.place, 1);
        return;
    }
    poll_cancel();
    const std::string_view bytes = read(entry.list, list_buffer_);
    if (entry.form == Form::Dense) {
        for (size_t place = 0; place < last; ++place) visit(place, static_cast<uint8_t>(bytes[place]));
        return;
    }
    if (entry.form == Form::Packed) return for_each_packed(bytes, last, visit);
    uint64_t place = 0;
    for (ByteReader in(bytes); !in.done(); ++place) {
        const uint64_t step = in.varint();
        place += step >> 1U;
        if (place >= last) {
            if (place >= row_count()) in.fail("a row is out of range");
            return;
        }
        visit(place, (step & 1U) != 0 ? in.varint() : 1);
    }
}

std::optional<FeatureIndex::Entry> FeatureIndex::find(Key key) {
    std::optional<Entry> found;
    for_each_entry(key >> (kKeyBits - bucket_bits_), [&](const Entry& entry) {
        if (entry.key == key) found = entry;
        return entry.key < key;
    });
    return found;
}

template <class Sum>
void FeatureIndex::add_counts(const Entry& entry, uint32_t most, PlaceRange range, Sum* sums) {
    if (entry.form != Form::Dense) {
        return for_each_place(entry, range.last, [=](size_t place, uint32_t count) {
            if (place >= range.first) sums[place - range.first] += std::min(count, most);
        });
    }
    // A piece at a time stays in the nearest cache.
    constexpr uint32_t kPiece = 8192;
    for (uint32_t at = 0; at < range.size(); at += kPiece) {
        poll_cancel();
        const std::string_view counts =
            read(entry.list.part(range.first + at, std::min(kPiece, range.size() - at)), list_buffer_);
        add_bytes(reinterpret_cast<const uint8_t*>(counts.data()), counts.size(),
                  std::min<uint32_t>(most, UINT8_MAX), sums + at);
    }
}

template void FeatureIndex::add_counts(const Entry&, uint32_t, PlaceRange, uint8_t*);
template void FeatureIndex::add_counts(const Entry&, uint32_t, PlaceRange, uint16_t*);
template void FeatureIndex::add_counts(const Entry&, uint32_t, PlaceRange, uint32_t*);

uint32_t FeatureIndex::count_at(const Entry& entry, uint32_t place) const {
    char count = 0;
    segment_.read(entry.list.part(place, 1), &count);
    return static_cast<uint8_t>(count);
}

IndexedFeatures::IndexedFeatures(const Segment& segment) : index_(segment), places_(segment.row_count()) {
    facts_.reserve(segment.row_count());
    for (const SizeClass& each : index_.classes()) facts_.resize(each.end, each.facts);
    uint32_t place = 0;
    for (const uint32_t row : index_.rows_by_place()) places_[row] = place++;
}

void IndexedFeatures::add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) {
    if (keys.size() == 1) {
        if (const std::optional<FeatureIndex::Entry> entry = index_.find(keys[0]))
            index_.add_counts(*entry, most, {0, index_.row_count()}, sums.data());
        return;
    }
    counts_.resize(facts_.size());
    for (const Key key : keys) {
        const std::optional<FeatureIndex::Entry> entry = index_.find(key);
        if (!entry) continue;
        index_.for_each_place(*entry, index_.row_count(), [&](size_t place, uint32_t count) {
            if (counts_[place] == 0 && count > 0) counted_places_.push_back(place);
            counts_[place] += std::min(count, most - counts_[place]);
        });
    }
    for (const uint32_t place : counted_places_) sums[place] += std::exchange(counts_[place], 0);
    counted_places_.clear();
}

void FeatureIndexBuilder::add_posting(Key key, uint32_t row, uint32_t count) {
    poll_cancel();
    for (; count > 0; count -= std::min(count, kMostCount))
        postings_.push_back((uint64_t{key} << kRowBits | row) << kCountBits | std::min(count, kMostCount));
}

void FeatureIndexBuilder::add(uint32_t row, const Graph& graph) {
    graph_.read(graph, views_);
    for (const auto [key, count] : graph_.keys().entries()) add_posting(key, row, count);
    bool fully_labelled = graph.nodes_with(kNoLabel).size() == 0;
    if (!is_plain(graph)) {
        const std::vector<uint32_t> tallies = edge_tallies(graph);
        for (Label label = 0; label < tallies.size(); ++label)
            add_posting(tally_key(graph.optional_edge_label(label)), row, tallies[label]);
        fully_labelled = fully_labelled && tallies[kNoLabel] == 0;
    }
    rows_.resize(row + 1);
    rows_[row] = {graph_.rows()[0], 0, 1, fully_labelled};
}

void FeatureIndexBuilder::absorb(const Segment& segment, std::span<const uint32_t> new_rows) {
    FeatureIndex index(segment);
    std::vector<uint32_t> row_at = index.rows_by_place();
    uint32_t place = 0;
    for (const SizeClass& each : index.classes()) {
        for (; place < each.end; ++place) {
            const uint32_t row = row_at[place] = new_rows[row_at[place]];
            if (row == kDroppedRow) continue;
            if (row >= rows_.size()) rows_.resize(row + 1);
            rows_[row] = each;
        }
    }
    for (uint32_t bucket = 0; bucket >> index.bucket_bits_ == 0; ++bucket) {
        index.for_each_entry(bucket, [&](const FeatureIndex::Entry& entry) {
            index.for_each_place(entry, index.row_count(), [&](size_t at, uint32_t count) {
                if (row_at[at] != kDroppedRow) add_posting(entry.key, row_at[at], count);
            });
            return true;
        });
    }
}

size_t FeatureIndexBuilder::memory_needed() const {
    // Room for a posting, its sorted copy and the deque's overhead. The output later reuses the room of the
    // unsorted postings.
    constexpr size_t kBytesPerPosting = 2 * sizeof(uint64_t) + 1;
    // Room for a row's size class, at worst twice, and for the maps from row to place and back.
    constexpr size_t kBytesPerRow = 2 * sizeof(SizeClass) + 2 * sizeof(uint32_t);
    return postings_.size() * kBytesPerPosting + rows_.capacity() * kBytesPerRow;
}

std::vector<uint32_t> FeatureIndexBuilder::rows_by_size() const {
    std::vector<uint32_t> rows(rows_.size());
    std::iota(rows.begin(), rows.end(), 0);
    cancellable_sort(rows, [&](uint32_t a, uint32_t b) {
        return std::pair(order_of(rows_[a]), a) < std::pair(order_of(rows_[b]), b);
    });
    return rows;
}

// They come with places instead of rows. Dealing them out by their top bits leaves short runs to sort.
std::vector<uint64_t> FeatureIndexBuilder::take_sorted_postings(std::span<const uint32_t> rows_by_place) {
    std::vector<uint32_t> place_of(rows_by_place.size());
    for (uint32_t place = 0; place < place_of.size(); ++place) place_of[rows_by_place[place]] = place;
    const unsigned bits = std::clamp<unsigned>(std::bit_width(postings_.size() / 16), 1, 16);
    std::vector<size_t> places(size_t{1} << bits);
    for (const uint64_t posting : postings_) ++places[posting >> (64 - bits)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), size_t{0});
    std::vector<uint64_t> sorted(postings_.size());
    for (; !postings_.empty(); postings_.pop_front()) {
        poll_cancel();
        const uint64_t posting = postings_.front();
        const uint32_t row = row_in(posting);
        sorted[places[posting >> (64 - bits)]++] = posting ^ uint64_t { row ^ place_of[row] } << kCountBits;
    }
    size_t first = 0;
    for (const size_t last : places) {
        cancellable_sort(std::span(sorted).subspan(first, last - first));
        first = last;
    }
    return sorted;
}

void FeatureIndexBuilder::finish(SegmentWriter& writer) {
    const std::vector<uint32_t> rows_by_place = rows_by_size();
    const std::vector<uint64_t> sorted = take_sorted_postings(rows_by_place);
    size_t keys = 0;
    for (size_t i = 0; i < sorted.size(); ++i)
        keys += i == 0 || key_in(sorted[i]) != key_in(sorted[i - 1]) ? 1 : 0;
    const unsigned bucket_bits = std::bit_width(keys / kKeysPerBucket);

    std::string buckets, entries, lists;
    const auto mark_bucket = [&] {
        append_fixed(buckets, FeatureIndex::Bucket{static_cast<uint32_t>(entries.size()),
                                                   static_cast<uint32_t>(lists.size())});
    };
    std::vector<RowCount> rows;
    std::span<const uint64_t> rest = sorted;
    for (uint32_t bucket = 0; bucket >> bucket_bits == 0; ++bucket) {
        mark_bucket();
        Key last = bucket << (kKeyBits - bucket_bits);
        while (!rest.empty() && key_in(rest[0]) >> (kKeyBits - bucket_bits) == bucket) {
            const Key key = key_in(rest[0]);
            take_key(rest, rows);
            const bool single = rows.size() == 1 && rows[0].count == 1;
            append_varint(entries, (key - std::exchange(last, key)) << 1U | (single ? 0 : 1));
            const size_t list_at = lists.size();
            const bool fits_bytes = std::ranges::max(rows, {}, &RowCount::count).count <= UINT8_MAX;
            if (single) {
                append_varint(entries, rows[0].row);
            } else if (rows.size() * kRowsPerDensePosting >= rows_.size() && fits_bytes) {
                append_varint(entries, 0);
                lists.resize(list_at + rows_.size());
                for (const auto [row, count] : rows) lists[list_at + row] = static_cast<char>(count);
            } else {
                const bool packed = rows.size() * kRowsPerPackedPosting >= rows_.size() && fits_bytes;
                (packed ? append_packed : append_sparse)(lists, rows);
                append_varint(entries, (lists.size() - list_at) << 1U | (packed ? 1 : 0));
            }
        }
    }
    mark_bucket();

    std::vector<SizeClass> classes;
    for (uint32_t place = 0; place < rows_by_place.size(); ++place) {
        const SizeClass& row = rows_[rows_by_place[place]];
        if (classes.empty() || order_of(classes.back()) != order_of(row)) classes.push_back(row);
        classes.back().end = place + 1;
    }
    const auto lacking = std::ranges::count_if(rows_, &RowFacts::is_outdated, &SizeClass::facts);
    std::string header;
    append_fixed(header,
                 FeatureIndex::Header{static_cast<uint32_t>(lacking), static_cast<uint16_t>(bucket_bits), 1});
    append_fixed<uint32_t>(header, classes.size());
    writer.put(kFeatureIndexKey, header);
    writer.extend(bytes_of_array(classes));
    writer.extend(bytes_of_array(rows_by_place));
    for (const std::string* part : {&buckets, &entries, &lists}) writer.extend(*part);
}

}  // namespace gm::similarity
