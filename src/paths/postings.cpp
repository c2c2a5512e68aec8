#include "paths/postings.hpp"

#include <bit>
#include <utility>

#include "base/bytes.hpp"
#include "paths/tuning.hpp"
#include "segment/row_set.hpp"

namespace gm::paths {
namespace {

// Below this, Roaring's header would outweigh the rows.
constexpr size_t kLeastRoaringRows = 32;
// From one row in this many on, Roaring would itself use a bit for each row. The filter needs a row's rank in
// such a set, which plain bits give up to 20 times as fast as CRoaring does.
constexpr size_t kRowsPerPlainPosting = 16;
constexpr unsigned kPlainBitsFlag = 8;
constexpr uint64_t kMostHeaderBytes = 11;

// A table, since not every processor that the build is for has an instruction.
constexpr std::array<uint8_t, 256> kBitsInByte = [] {
    std::array<uint8_t, 256> bits{};
    for (unsigned byte = 0; byte < bits.size(); ++byte) bits[byte] = std::popcount(byte);
    return bits;
}();

bool suits_plain_bits(std::span<const uint32_t> rows) {
    return rows.size() >= kLeastRoaringRows && rows.size() * kRowsPerPlainPosting > rows.back();
}

void set_bits(std::span<const uint32_t> rows, std::vector<uint8_t>& bitmap) {
    uint8_t* const bytes = bitmap.data();
    for (const uint32_t row : rows) bytes[row / 8] |= 1U << (row % 8);
}

std::string encode_rows(std::span<const uint32_t> rows) {
    if (suits_plain_bits(rows)) {
        std::vector<uint8_t> bitmap((rows.back() / 64 + 1) * sizeof(uint64_t));
        set_bits(rows, bitmap);
        return {bitmap.begin(), bitmap.end()};
    }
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
    const std::string bytes = segment.read(column.part(0, starts.size() * sizeof(Narrow)));
    const char* __restrict from = bytes.data();
    StartSet* __restrict to = starts.data();
    for (size_t i = 0, size = starts.size(); i < size; ++i) to[i] = load<Narrow>(from + i * sizeof(Narrow));
}

}  // namespace

std::string encode_postings(const PostingColumns& columns) {
    const std::array widths = {width_of(columns.starts[0]), width_of(columns.starts[1])};
    std::string value;
    append_varint(value, columns.rows.size());
    append_fixed<uint8_t>(
        value, widths[0] | widths[1] << 4U | (suits_plain_bits(columns.rows) ? kPlainBitsFlag : 0));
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
    has_plain_bits_ = (widths & kPlainBitsFlag) != 0;
    rows_ = next(row_bytes);
    counts_ = next(size_);
    starts_[0] = next(uint64_t{size_} * (widths & 7U));
    starts_[1] = next(uint64_t{size_} * (widths >> 4U));
}

void Postings::read_rows(std::vector<uint32_t>& rows) const {
    poll_cancel();
    const std::string bytes = segment_->read(rows_);
    ByteReader in(bytes);
    rows.resize(size_);
    if (has_plain_bits_) {
        uint32_t count = 0;
        for (uint32_t first = 0; !in.done(); first += 64) {
            for (auto word = in.fixed<uint64_t>(); word != 0 && count < size_; word &= word - 1)
                rows[count++] = first + std::countr_zero(word);
        }
        rows.resize(count);
    } else if (size_ < kLeastRoaringRows) {
        uint32_t previous = 0;
        for (uint32_t& row : rows) row = previous += in.varint();
    } else {
        RowSet(bytes).copy_to(rows);
    }
    if (rows.size() != size_) in.fail("a set of rows has the wrong size");
    const uint32_t row_count = segment_->row_count();
    uint32_t strays = 0;
    for (const uint32_t row : rows) strays |= row >= row_count ? 1 : 0;
    if (strays != 0) in.fail("a row is out of range");
}

void Postings::find_rows(std::span<const uint32_t> rows, SharedRows& shared) const {
    // One spare place is added, since entries are written before it is known whether they are kept.
    const size_t room = std::min<size_t>(rows.size(), size_) + 1;
    if (shared.room.size() < room) shared.room.resize(room);
    if (rows.empty() || size_ < kLeastRoaringRows || is_quicker_to_search(size_, rows.size(), rows.back())) {
        find_by_search(rows, shared);
    } else {
        find_by_bitmap(rows, shared);
    }
}

void Postings::find_by_search(std::span<const uint32_t> rows, SharedRows& shared) const {
    read_rows(shared.numbers);
    shared.count = 0;
    for (uint32_t place = 0; place < size_ && shared.count < rows.size(); ++place) {
        const uint32_t row = shared.numbers[place];
        const uint32_t at = Graph::first_not_below(rows, row) - rows.data();
        shared.room[shared.count] = {at, place};
        shared.count += at < rows.size() && rows[at] == row ? 1 : 0;
    }
}

// A row's place is the number of bits before its own. No branch depends on whether a row is there, which
// would be mispredicted.
void Postings::find_by_bitmap(std::span<const uint32_t> rows, SharedRows& shared) const {
    poll_cancel();
    // The postings after the last row play no part.
    shared.bitmap.assign(rows.back() / 8 + 1, 0);
    if (has_plain_bits_) {
        segment_->read(rows_.part(0, std::min<uint64_t>(rows_.size, shared.bitmap.size())),
                       reinterpret_cast<char*>(shared.bitmap.data()));
    } else {
        read_rows(shared.numbers);
        std::erase_if(shared.numbers, [last = rows.back()](uint32_t row) { return row > last; });
        set_bits(shared.numbers, shared.bitmap);
    }
    shared.numbers.resize(shared.bitmap.size());
    const std::span<const uint8_t> bitmap = shared.bitmap;
    uint32_t* const bits_before = shared.numbers.data();
    uint32_t bits = 0;
    for (size_t byte = 0; byte < bitmap.size(); ++byte) {
        bits_before[byte] = bits;
        bits += kBitsInByte[bitmap[byte]];
    }
    if (bits > size_) ByteReader("").fail("a set of rows has the wrong size");

    SharedRows::Places* const places = shared.room.data();
    size_t count = 0;
    for (uint32_t at = 0; at < rows.size(); ++at) {
        const uint32_t row = rows[at];
        const unsigned byte = bitmap[row / 8];
        places[count] = {at, bits_before[row / 8] + kBitsInByte[byte & ((1U << (row % 8)) - 1)]};
        count += byte >> (row % 8) & 1U;
    }
    shared.count = count;
}

void Postings::read_counts(std::vector<PathCount>& counts, uint32_t most) const {
    counts.resize(std::min(size_, most));
    segment_->read(counts_.part(0, counts.size()), reinterpret_cast<char*>(counts.data()));
}

void Postings::read_starts(unsigned side, std::vector<StartSet>& starts, uint32_t most) const {
    const Extent column = starts_[side];
    starts.resize(std::min(size_, most));
    if (column.size == size_ * sizeof(StartSet)) {
        segment_->read(column.part(0, starts.size() * sizeof(StartSet)),
                       reinterpret_cast<char*>(starts.data()));
    } else if (column.size == size_ * sizeof(uint16_t)) {
        read_widening<uint16_t>(*segment_, column, starts);
    } else if (column.size == size_) {
        read_widening<uint8_t>(*segment_, column, starts);
    } else {
        std::fill(starts.begin(), starts.end(), 0);
    }
}

}  // namespace gm::paths
