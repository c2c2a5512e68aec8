#include "paths/postings.hpp"

#include <roaring/roaring.h>

#include <bit>
#include <memory>
#include <utility>

#include "base/bytes.hpp"
#include "base/memory.hpp"

namespace gm::paths {
namespace {

// Below this, Roaring's header would outweigh the rows.
constexpr size_t kLeastRoaringRows = 32;
constexpr uint64_t kMostHeaderBytes = 11;

// CRoaring allocates with malloc(), so its memory is counted here. Sets are not run-optimised: the runs would
// be short, and slower to read than a bitset.
class RowSet {
public:
    explicit RowSet(std::span<const uint32_t> rows) {
        charge_.add(rows.size_bytes());
        set_.reset(roaring_bitmap_of_ptr(rows.size(), rows.data()));
        if (set_ == nullptr) throw std::bad_alloc();
    }
    explicit RowSet(std::string_view bytes) {
        charge_.add(bytes.size());
        set_.reset(roaring_bitmap_portable_deserialize_safe(bytes.data(), bytes.size()));
        if (set_ == nullptr) ByteReader(bytes).fail("a set of rows is malformed");
    }

    std::string bytes() const {
        std::string bytes(roaring_bitmap_portable_size_in_bytes(set_.get()), '\0');
        roaring_bitmap_portable_serialize(set_.get(), bytes.data());
        return bytes;
    }

    // Returns whether the set had just that many.
    bool copy_to(std::span<uint32_t> rows) const {
        if (roaring_bitmap_get_cardinality(set_.get()) != rows.size()) return false;
        roaring_bitmap_to_uint32_array(set_.get(), rows.data());
        return true;
    }

private:
    struct Free {
        void operator()(roaring_bitmap_t* set) const { roaring_bitmap_free(set); }
    };

    MemoryCharge charge_;
    std::unique_ptr<roaring_bitmap_t, Free> set_;
};

std::string encode_rows(std::span<const uint32_t> rows) {
    if (rows.size() >= kLeastRoaringRows) return RowSet(rows).bytes();
    std::string gaps;
    uint32_t previous = 0;
    for (const uint32_t row : rows) append_varint(gaps, row - std::exchange(previous, row));
    return gaps;
}

// 0, 1, 2 or 4 bytes.
unsigned width_of(std::span<const StartSet> starts) {
    StartSet all = 0;
    for (const StartSet set : starts) all |= set;
    return all == 0 ? 0 : std::bit_ceil((static_cast<unsigned>(std::bit_width(all)) + 7) / 8);
}

template <class Narrow>
void read_widening(const Segment& segment, Extent column, std::vector<StartSet>& starts) {
    const std::string bytes = segment.read(column);
    for (size_t i = 0; i < starts.size(); ++i) starts[i] = load<Narrow>(&bytes[i * sizeof(Narrow)]);
}

}  // namespace

std::string encode_postings(const PostingColumns& columns) {
    const std::array widths = {width_of(columns.starts[0]), width_of(columns.starts[1])};
    std::string value;
    append_varint(value, columns.rows.size());
    append_fixed<uint8_t>(value, widths[0] | widths[1] << 4U);
    append_text(value, encode_rows(columns.rows));
    value.append(columns.counts.begin(), columns.counts.end());
    for (unsigned side = 0; side < 2; ++side) {
        for (const StartSet& set : columns.starts[side]) {
            value.append(reinterpret_cast<const char*>(&set), widths[side]);
        }
    }
    return value;
}

Postings::Postings(const Segment& segment, Extent value) : segment_(&segment) {
    const std::string header = segment.read(value.part(0, std::min(value.size, kMostHeaderBytes)));
    ByteReader in(header);
    size_ = in.varint_below(uint64_t{segment.row_count()} + 1);
    const unsigned widths = in.fixed<uint8_t>();
    const uint64_t row_bytes = in.varint();

    uint64_t at = header.size() - in.rest().size();
    const auto next = [&](uint64_t bytes) { return value.part(std::exchange(at, at + bytes), bytes); };
    rows_ = next(row_bytes);
    counts_ = next(size_);
    starts_[0] = next(uint64_t{size_} * (widths & 15U));
    starts_[1] = next(uint64_t{size_} * (widths >> 4U));
}

void Postings::read_rows(std::vector<uint32_t>& rows) const {
    poll_cancel();
    const std::string bytes = segment_->read(rows_);
    ByteReader in(bytes);
    rows.resize(size_);
    if (size_ < kLeastRoaringRows) {
        uint32_t previous = 0;
        for (uint32_t& row : rows) row = previous += in.varint();
    } else if (!RowSet(bytes).copy_to(rows)) {
        in.fail("a set of rows has the wrong size");
    }
    const uint32_t row_count = segment_->row_count();
    uint32_t strays = 0;
    for (const uint32_t row : rows) strays |= row >= row_count ? 1 : 0;
    if (strays != 0) in.fail("a row is out of range");
}

void Postings::read_counts(std::vector<PathCount>& counts) const {
    counts.resize(size_);
    segment_->read(counts_, reinterpret_cast<char*>(counts.data()));
}

void Postings::read_starts(unsigned side, std::vector<StartSet>& starts) const {
    const Extent column = starts_[side];
    starts.resize(size_);
    if (column.size == size_ * sizeof(StartSet)) {
        segment_->read(column, reinterpret_cast<char*>(starts.data()));
    } else if (column.size == size_ * sizeof(uint16_t)) {
        read_widening<uint16_t>(*segment_, column, starts);
    } else if (column.size == size_) {
        read_widening<uint8_t>(*segment_, column, starts);
    } else {
        std::fill(starts.begin(), starts.end(), 0);
    }
}

}  // namespace gm::paths
