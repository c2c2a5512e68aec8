#include "pg/index/stored_segment.hpp"

#include <algorithm>
#include <cstring>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "pg/index/directory.hpp"

namespace gm::pg {
namespace {

constexpr uint64_t kTidBytes = sizeof(ItemPointerData);
constexpr uint32_t kTidsPerRun = 256;

std::vector<ItemPointerData> read_run(const StreamReader& reader, uint32_t first, uint32_t count) {
    std::vector<ItemPointerData> tids(count);
    reader.read(first * kTidBytes, {reinterpret_cast<char*>(tids.data()), count * kTidBytes});
    return tids;
}

}  // namespace

StoredSegment::StoredSegment(Relation index, const StreamRef& stream)
    : whole_(index, stream), body_(index, stream, stream.rows * kTidBytes), segment_(body_) {
    if (segment_.row_count() != stream.rows) index_damaged(index, "a segment has the wrong number of rows");
}

ItemPointerData StoredSegment::tid(uint32_t row) const {
    if (row - run_start_ >= run_.size()) {
        if (row >= segment_.row_count())
            throw Error(sqlstate::kDamagedIndex, "index names a row that it lacks");
        run_ = read_run(whole_, row, std::min(kTidsPerRun, segment_.row_count() - row));
        run_start_ = row;
    }
    return run_[row - run_start_];
}

std::vector<ItemPointerData> read_tids(Relation index, const StreamRef& stream) {
    return read_run(StreamReader(index, stream), 0, stream.rows);
}

uint32_t count_live_rows(Relation index, const StreamRef& stream) {
    const std::vector<ItemPointerData> tids = read_tids(index, stream);
    return std::count_if(tids.begin(), tids.end(), is_live);
}

uint32_t mark_dead_rows(Relation index, const StreamRef& stream,
                        const std::function<bool(ItemPointerData)>& is_dead) {
    // A TID may straddle two pages, but its offset does not, so each mark is one atomic change.
    static_assert(PageContent::kCapacity % sizeof(OffsetNumber) == 0);
    std::vector<uint64_t> marks;
    const std::vector<ItemPointerData> tids = read_tids(index, stream);
    for (uint32_t row = 0; row < tids.size(); ++row) {
        poll_cancel();
        if (!is_live(tids[row]) || !is_dead(tids[row])) continue;
        marks.push_back(row * kTidBytes + offsetof(ItemPointerData, ip_posid));
    }

    if (marks.empty()) return 0;
    Directory::touch(index);

    const StreamPages pages(index, stream);
    PageContent page;
    for (auto mark = marks.begin(); mark != marks.end();) {
        const auto ordinal = static_cast<uint32_t>(*mark / PageContent::kCapacity);
        read_page(index, pages.data[ordinal], {stream.id, ordinal, PageRole::Data}, page);
        for (; mark != marks.end() && *mark / PageContent::kCapacity == ordinal; ++mark) {
            std::memset(&page.bytes[*mark % PageContent::kCapacity], 0, sizeof(OffsetNumber));
        }
        change_page(index, pages.data[ordinal], page.identity, page.payload());
    }
    return marks.size();
}

}  // namespace gm::pg
