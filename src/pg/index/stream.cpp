#include "pg/index/stream.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "base/bytes.hpp"

namespace gm::pg {
namespace {

constexpr size_t kCapacity = PageContent::kCapacity;
// A map page holds the block of the next one, and then those of its data pages.
constexpr size_t kBlocksPerMap = kCapacity / sizeof(BlockNumber) - 1;

// Memory that is fresh from the system is slow to touch, which would be a sixth of a short search. So a
// backend keeps some pages from one search to the next. They do not count against graphmatch.work_mem, as
// few readers are open at a time.
std::array<PageContent*, 64> spare_pages;
size_t spare_count = 0;

uint64_t divide_up(uint64_t amount, uint64_t unit) {
    return (amount + unit - 1) / unit;
}

}  // namespace

uint64_t StreamRef::page_count() const {
    const uint64_t data_pages = divide_up(size, kCapacity);
    return data_pages + divide_up(data_pages, kBlocksPerMap);
}

// A map may list more pages than the size calls for, after an append that is unfinished or that failed.
StreamPages::StreamPages(Relation index, const StreamRef& stream) {
    const uint64_t wanted = divide_up(stream.size, kCapacity);
    PageContent page;
    for (BlockNumber next = stream.first_map; data.size() < wanted;) {
        read_page(index, next, {stream.id, static_cast<uint32_t>(maps.size()), PageRole::Map}, page);
        maps.push_back(next);
        ByteReader in(page.payload());
        next = in.fixed<BlockNumber>();
        const size_t count = std::min<uint64_t>(kBlocksPerMap, wanted - data.size());
        const std::string_view blocks = in.bytes(count * sizeof(BlockNumber));
        data.resize(data.size() + count);
        std::memcpy(&data[data.size() - count], blocks.data(), blocks.size());
    }
}

StreamReader::StreamReader(Relation index, const StreamRef& stream, uint64_t start)
    : index_(index), stream_(stream), start_(start), pages_(index, stream) {
    if (start > stream.size) index_damaged(index, "a stream is too short");
}

void StreamReader::ToSpares::operator()(PageContent* page) const {
    if (spare_count < spare_pages.size()) {
        spare_pages[spare_count++] = page;
    } else {
        std::free(page);
    }
}

StreamReader::CachedPage StreamReader::take_spare() {
    void* page = spare_count > 0 ? spare_pages[--spare_count] : std::malloc(sizeof(PageContent));
    if (page == nullptr) throw std::bad_alloc();
    return CachedPage(static_cast<PageContent*>(page));
}

const PageContent& StreamReader::page(uint32_t ordinal) const {
    const PageIdentity identity{stream_.id, ordinal, PageRole::Data};
    CachedPage& slot = cache_[ordinal % cache_.size()];
    if (slot == nullptr || slot->identity != identity) {
        CachedPage fresh = slot ? std::move(slot) : take_spare();
        read_page(index_, pages_.data[ordinal], identity, *fresh);
        slot = std::move(fresh);
    }
    return *slot;
}

void StreamReader::read(uint64_t offset, std::span<char> into) const {
    if (offset > size() || into.size() > size() - offset) index_damaged(index_, "a stream is too short");
    for (offset += start_; !into.empty();) {
        const size_t within = offset % kCapacity;
        const size_t count = std::min(into.size(), kCapacity - within);
        const PageContent& content = page(offset / kCapacity);
        if (within + count > content.size) index_damaged(index_, "a page is too short");
        std::memcpy(into.data(), &content.bytes[within], count);
        into = into.subspan(count);
        offset += count;
    }
}

std::string StreamReader::read_all() const {
    std::string bytes(size(), '\0');
    read(0, bytes);
    return bytes;
}

StreamWriter::StreamWriter(Relation index, const StreamRef& stream, PagePlacer place)
    : index_(index),
      stream_(stream),
      place_(std::move(place)),
      pages_(index, stream),
      pages_mapped_(pages_.data.size()),
      tail_ordinal_(stream.size / kCapacity) {
    if (stream.size % kCapacity == 0) return;
    PageContent page;
    read_page(index, pages_.data.back(), {stream.id, tail_ordinal_, PageRole::Data}, page);
    tail_ = ByteReader(page.payload()).bytes(stream.size % kCapacity);
}

void StreamWriter::append(std::string_view bytes) {
    stream_.size += bytes.size();
    while (!bytes.empty()) {
        const size_t count = std::min(bytes.size(), kCapacity - tail_.size());
        tail_ += bytes.substr(0, count);
        bytes.remove_prefix(count);
        if (tail_.size() < kCapacity) break;
        write_tail();
        tail_.clear();
        ++tail_ordinal_;
    }
}

void StreamWriter::write_tail() {
    const PageIdentity identity{stream_.id, tail_ordinal_, PageRole::Data};
    if (tail_ordinal_ < pages_.data.size()) {
        change_page(index_, pages_.data[tail_ordinal_], identity, tail_);
    } else {
        pages_.data.push_back(place_(identity, tail_));
    }
}

// From the last map backwards, since each names the next.
void StreamWriter::write_maps() {
    const size_t existing = pages_.maps.size();
    pages_.maps.resize(divide_up(pages_.data.size(), kBlocksPerMap));
    BlockNumber next = InvalidBlockNumber;
    for (size_t ordinal = pages_.maps.size(); ordinal-- > 0 && ordinal + 1 >= existing;) {
        const size_t first = ordinal * kBlocksPerMap;
        std::string payload;
        append_fixed(payload, next);
        payload.append(reinterpret_cast<const char*>(&pages_.data[first]),
                       std::min(kBlocksPerMap, pages_.data.size() - first) * sizeof(BlockNumber));
        const PageIdentity identity{stream_.id, static_cast<uint32_t>(ordinal), PageRole::Map};
        if (ordinal < existing) {
            change_page(index_, pages_.maps[ordinal], identity, payload);
        } else {
            pages_.maps[ordinal] = place_(identity, payload);
        }
        next = pages_.maps[ordinal];
    }
    stream_.first_map = pages_.maps[0];
}

StreamRef StreamWriter::finish(uint32_t rows) {
    if (!tail_.empty()) write_tail();
    if (pages_.data.size() > pages_mapped_) write_maps();
    stream_.rows = rows;
    return stream_;
}

}  // namespace gm::pg
