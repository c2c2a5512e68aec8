#include "segment/segment.hpp"

#include <array>
#include <stdexcept>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"

namespace gm {
namespace {

constexpr uint64_t kEntryBytes = sizeof(uint64_t) + sizeof(uint32_t);
constexpr uint64_t kKeysPerFence = 512;

struct Footer {
    uint32_t rows;
    uint32_t keys;
};

[[noreturn]] void damaged() {
    throw Error(sqlstate::kDamagedIndex, "index segment points outside itself",
                "Rebuild the index with REINDEX.");
}

uint64_t fence_count(uint64_t keys) {
    return (keys + kKeysPerFence - 1) / kKeysPerFence;
}

}  // namespace

Extent Extent::part(uint64_t from, uint64_t length) const {
    if (from > size || length > size - from) damaged();
    return {offset + from, length};
}

Segment::Segment(const ByteSource& source) : source_(source) {
    Footer footer{};
    read({source.size() - sizeof footer, sizeof footer}, reinterpret_cast<char*>(&footer));
    rows_ = footer.rows;
    keys_ = footer.keys;
    window_ = {0, rows_};
    fences_at_ = source.size() - sizeof footer - fence_count(keys_) * sizeof(uint64_t);
    entries_at_ = fences_at_ - keys_ * kEntryBytes;
    if (entries_at_ > source.size()) damaged();
}

Segment Segment::with_window(RowRange rows) const {
    Segment narrowed = *this;
    narrowed.window_ = rows;
    return narrowed;
}

void Segment::read(Extent extent, char* into) const {
    const Extent checked = Extent{0, source_.size()}.part(extent.offset, extent.size);
    source_.read(checked.offset, {into, checked.size});
}

std::string Segment::read(Extent extent) const {
    if (extent.size > source_.size()) damaged();
    std::string bytes(extent.size, '\0');
    read(extent, bytes.data());
    return bytes;
}

uint64_t Segment::number_at(uint64_t offset) const {
    uint64_t number = 0;
    read({offset, sizeof number}, reinterpret_cast<char*>(&number));
    return number;
}

uint32_t Segment::lower_bound(uint64_t key) const {
    const auto search = [&](uint64_t base, uint64_t stride, uint64_t first, uint64_t last) {
        while (first < last) {
            const uint64_t middle = (first + last) / 2;
            if (number_at(base + middle * stride) < key) {
                first = middle + 1;
            } else {
                last = middle;
            }
        }
        return first;
    };
    const uint64_t fence = search(fences_at_, sizeof(uint64_t), 0, fence_count(keys_));
    if (fence == 0) return 0;
    return search(entries_at_, kEntryBytes, (fence - 1) * kKeysPerFence,
                  std::min<uint64_t>(keys_, fence * kKeysPerFence));
}

std::pair<uint64_t, Extent> Segment::entry(uint32_t number) const {
    // A value ends where the next one starts.
    const bool last = number + 1 == keys_;
    std::array<char, 2 * kEntryBytes> bytes{};
    read({entries_at_ + number * kEntryBytes, last ? kEntryBytes : 2 * kEntryBytes}, bytes.data());
    const uint64_t start = load<uint32_t>(&bytes[sizeof(uint64_t)]);
    const uint64_t end = last ? entries_at_ : load<uint32_t>(&bytes[kEntryBytes + sizeof(uint64_t)]);
    return {load<uint64_t>(bytes.data()), Extent{0, entries_at_}.part(start, end - start)};
}

std::optional<Extent> Segment::find(uint64_t key) const {
    const uint32_t number = lower_bound(key);
    if (number == keys_) return std::nullopt;
    const auto [found, value] = entry(number);
    if (found != key) return std::nullopt;
    return value;
}

void Segment::for_each(const std::function<void(uint64_t, Extent)>& visit, uint64_t first,
                       uint64_t last) const {
    for (uint32_t number = lower_bound(first); number < keys_; ++number) {
        poll_cancel();
        const auto [key, value] = entry(number);
        if (key > last) break;
        visit(key, value);
    }
}

void SegmentWriter::put(uint64_t key, std::string_view value) {
    if (keys_ > 0 && key <= last_key_) throw std::logic_error("segment keys must ascend");
    if (keys_++ % kKeysPerFence == 0) append_fixed(fences_, key);
    last_key_ = key;
    append_fixed(entries_, key);
    append_fixed(entries_, static_cast<uint32_t>(written_));
    extend(value);
}

void SegmentWriter::extend(std::string_view more) {
    poll_cancel();
    written_ += more.size();
    if (written_ > UINT32_MAX) throw Error(sqlstate::kLimitExceeded, "index segment is larger than 4 GB");
    sink_(more);
}

void SegmentWriter::finish(uint32_t rows) {
    append_fixed(fences_, Footer{rows, keys_});
    sink_(entries_);
    sink_(fences_);
}

StringSource finish_in_memory(SegmentBuilder& builder, uint32_t rows) {
    std::string bytes;
    SegmentWriter writer([&](std::string_view more) { bytes += more; });
    builder.finish(writer);
    writer.finish(rows);
    return StringSource(std::move(bytes));
}

}  // namespace gm
