// A stream: a run of bytes on data pages anywhere in the index, listed in order by a chain of map pages.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "pg/index/page.hpp"
#include "segment/segment.hpp"

namespace gm::pg {

struct StreamRef {
    uint64_t id = 0;
    uint64_t size = 0;
    BlockNumber first_map = InvalidBlockNumber;
    uint32_t rows = 0;  // of a segment or a pending list

    uint64_t page_count() const;  // map pages included
};

struct StreamPages {
    StreamPages(Relation index, const StreamRef& stream);

    std::vector<BlockNumber> maps;
    std::vector<BlockNumber> data;
};

class StreamReader final : public ByteSource {
public:
    // The reader sees the stream from the byte `start` on.
    StreamReader(Relation index, const StreamRef& stream, uint64_t start = 0);

    uint64_t size() const override { return stream_.size - start_; }
    void read(uint64_t offset, std::span<char> into) const override;
    std::string read_all() const;

private:
    struct ToSpares {
        void operator()(PageContent* page) const;
    };
    using CachedPage = std::unique_ptr<PageContent, ToSpares>;

    static CachedPage take_spare();
    const PageContent& page(uint32_t ordinal) const;

    Relation index_;
    StreamRef stream_;
    uint64_t start_;
    StreamPages pages_;
    mutable std::array<CachedPage, 32> cache_;  // by ordinal, modulo its size
};

// Writes a page into any free place, and says where.
using PagePlacer = std::function<BlockNumber(const PageIdentity&, std::string_view payload)>;

// Appends to a stream, which may be empty. Nothing shows until the result of finish() is in the meta page.
class StreamWriter {
public:
    StreamWriter(Relation index, const StreamRef& stream, PagePlacer place);

    void append(std::string_view bytes);
    StreamRef finish(uint32_t rows);

private:
    void write_tail();
    void write_maps();

    Relation index_;
    StreamRef stream_;
    PagePlacer place_;
    StreamPages pages_;
    size_t pages_mapped_;
    std::string tail_;  // what the last data page holds
    uint32_t tail_ordinal_;
};

}  // namespace gm::pg
