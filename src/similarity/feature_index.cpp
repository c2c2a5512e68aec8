#include "similarity/feature_index.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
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
        const uint32_t row = postings[0] >> kCountBits & ((1U << kRowBits) - 1);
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

}  // namespace

FeatureIndex::FeatureIndex(const Segment& segment) : segment_(segment), rows_(segment.row_count()) {
    const std::optional<Extent> whole = segment.find(kFeatureIndexKey);
    if (!whole) return;
    uint64_t at = 0;
    const auto next = [&](uint64_t size) { return whole->part(std::exchange(at, at + size), size); };
    ByteReader header(read(next(sizeof(Header)), entry_buffer_));
    bucket_bits_ = header.fixed<Header>().bucket_bits;
    if (bucket_bits_ > kKeyBits) header.fail("there are too many buckets");
    segment.read(next(rows_.size() * sizeof(RowFacts)), reinterpret_cast<char*>(rows_.data()));
    buckets_ = next(((uint64_t{1} << bucket_bits_) + 1) * sizeof(Bucket));
    const auto end = load<Bucket>(
        read(buckets_.part(buckets_.size - sizeof(Bucket), sizeof(Bucket)), entry_buffer_).data());
    entries_ = next(end.entries_at);
    lists_ = next(end.lists_at);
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
            entry.row = in.varint_below(rows_.size());
        } else {
            const uint64_t bytes = in.varint();
            entry.form = bytes == 0 ? Form::Dense : Form::Sparse;
            entry.list = lists_.part(list_at, bytes == 0 ? rows_.size() : bytes);
            list_at += entry.list.size;
        }
        if (!visit(entry)) return;
    }
}

template <class Visit>
void FeatureIndex::for_each_row(const Entry& entry, Visit visit) {
    if (entry.form == Form::Single) return visit(entry.row, 1);
    poll_cancel();
    const std::string_view bytes = read(entry.list, list_buffer_);
    if (entry.form == Form::Dense) {
        for (size_t row = 0; row < bytes.size(); ++row) visit(row, static_cast<uint8_t>(bytes[row]));
        return;
    }
    uint64_t row = 0;
    for (ByteReader in(bytes); !in.done(); ++row) {
        const uint64_t step = in.varint();
        row += step >> 1U;
        if (row >= rows_.size()) in.fail("a row is out of range");
        visit(row, (step & 1U) != 0 ? in.varint() : 1);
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

void FeatureIndex::add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) {
    if (keys.size() == 1) {
        if (const std::optional<Entry> entry = find(keys[0])) {
            for_each_row(*entry, [to = sums.data(), most](size_t row, uint32_t count) {
                to[row] += std::min(count, most);
            });
        }
        return;
    }
    counts_.resize(rows_.size());
    for (const Key key : keys) {
        const std::optional<Entry> entry = find(key);
        if (!entry) continue;
        for_each_row(*entry, [&](size_t row, uint32_t count) {
            if (counts_[row] == 0 && count > 0) counted_rows_.push_back(row);
            counts_[row] += std::min(count, most - counts_[row]);
        });
    }
    for (const uint32_t row : counted_rows_) sums[row] += std::exchange(counts_[row], 0);
    counted_rows_.clear();
}

void FeatureIndexBuilder::add_posting(Key key, uint32_t row, uint32_t count) {
    poll_cancel();
    for (; count > 0; count -= std::min(count, kMostCount))
        postings_.push_back((uint64_t{key} << kRowBits | row) << kCountBits | std::min(count, kMostCount));
}

void FeatureIndexBuilder::add(uint32_t row, const Graph& graph) {
    graph_.read(graph);
    rows_.resize(row + 1);
    rows_[row] = graph_.rows()[0];
    for (const auto [key, count] : graph_.keys().entries()) add_posting(key, row, count);
}

void FeatureIndexBuilder::absorb(const Segment& segment, std::span<const uint32_t> new_rows) {
    FeatureIndex index(segment);
    for (uint32_t row = 0; row < new_rows.size(); ++row) {
        if (new_rows[row] == kDroppedRow) continue;
        rows_.resize(new_rows[row] + 1);
        rows_.back() = index.rows()[row];
    }
    for (uint32_t bucket = 0; bucket >> index.bucket_bits_ == 0; ++bucket) {
        index.for_each_entry(bucket, [&](const FeatureIndex::Entry& entry) {
            index.for_each_row(entry, [&](size_t row, uint32_t count) {
                if (new_rows[row] != kDroppedRow) add_posting(entry.key, new_rows[row], count);
            });
            return true;
        });
    }
}

size_t FeatureIndexBuilder::memory_needed() const {
    // A posting, its sorted copy and the deque's own use. The bytes to write take the place of the first.
    constexpr size_t kBytesPerPosting = 2 * sizeof(uint64_t) + 1;
    return postings_.size() * kBytesPerPosting + rows_.capacity() * sizeof(RowFacts);
}

// Dealing them out by their top bits leaves short runs to sort, so the whole takes linear time.
std::vector<uint64_t> FeatureIndexBuilder::take_sorted_postings() {
    const unsigned bits = std::clamp<unsigned>(std::bit_width(postings_.size() / 16), 1, 16);
    std::vector<size_t> places(size_t{1} << bits);
    for (const uint64_t posting : postings_) ++places[posting >> (64 - bits)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), size_t{0});
    std::vector<uint64_t> sorted(postings_.size());
    for (; !postings_.empty(); postings_.pop_front()) {
        poll_cancel();
        sorted[places[postings_.front() >> (64 - bits)]++] = postings_.front();
    }
    size_t first = 0;
    for (const size_t last : places) {
        cancellable_sort(std::span(sorted).subspan(first, last - first));
        first = last;
    }
    return sorted;
}

void FeatureIndexBuilder::finish(SegmentWriter& writer) {
    const std::vector<uint64_t> sorted = take_sorted_postings();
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
            if (single) {
                append_varint(entries, rows[0].row);
            } else if (rows.size() * kRowsPerDensePosting >= rows_.size() &&
                       std::ranges::max(rows, {}, &RowCount::count).count <= UINT8_MAX) {
                append_varint(entries, 0);
                lists.resize(list_at + rows_.size());
                for (const auto [row, count] : rows) lists[list_at + row] = static_cast<char>(count);
            } else {
                append_sparse(lists, rows);
                append_varint(entries, lists.size() - list_at);
            }
        }
    }
    mark_bucket();

    const auto lacking = std::ranges::count_if(rows_, [](RowFacts row) { return row.is_outdated(); });
    std::string header;
    append_fixed(header, FeatureIndex::Header{static_cast<uint32_t>(lacking), bucket_bits});
    writer.put(kFeatureIndexKey, header);
    writer.extend({reinterpret_cast<const char*>(rows_.data()), rows_.size() * sizeof(RowFacts)});
    for (const std::string* part : {&buckets, &entries, &lists}) writer.extend(*part);
}

}  // namespace gm::similarity
