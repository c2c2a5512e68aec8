#include "pg/index/index_copy.hpp"

#include <bit>

#include "base/memory.hpp"
#include "pg/index/revision.hpp"

namespace gm::pg {

bool IndexCopy::is_worthwhile(Relation index, uint64_t scans) {
    constexpr uint64_t kLeastScans = 16;
    constexpr uint64_t kPagesPerScan = 32;
    constexpr size_t kMemoryParts =
        4;  // of graphmatch.work_mem, one of which all of a backend's copies share
    // Asking for the size of a file is a system call, so it is done ever more seldom.
    if (scans < kLeastScans || !std::has_single_bit(scans)) return false;
    const uint64_t pages = page_count(index);
    return pages <= scans * kPagesPerScan &&
           memory_in_use() + pages * BLCKSZ <= memory_limit() / kMemoryParts;
}

std::unique_ptr<IndexCopy> IndexCopy::of(Relation index) {
    std::unique_ptr<IndexCopy> copy;
    const auto read = [&](const Directory& directory) {
        copy = std::make_unique<IndexCopy>();
        copy->read(index, directory);
    };
    if (limit_passed_by([&] { read_consistently(index, read); })) return nullptr;
    return copy;
}

// The pending rows become a segment, as each repeat would otherwise have to check them all.
void IndexCopy::read(Relation index, const Directory& directory) {
    option_ = directory.fixed.option;
    const std::unique_ptr<SegmentBuilder> builder = kind_of(index)->make_builder(option_);
    std::vector<ItemPointerData> pending;
    Graph graph;
    for (const StreamRef& stream : directory.pending) {
        const PendingList list(index, stream);
        for (const PendingRow& row : list.rows()) {
            if (row.graph.size > kFullListBytes) {
                set_aside_.push_back(address_of(row.tid));
                continue;
            }
            const std::string bytes = list.graph(row);
            graph.open(bytes);
            builder->add(pending.size(), graph);
            pending.push_back(row.tid);
        }
    }
    if (!pending.empty()) parts_.emplace_back(pending, finish_in_memory(*builder, pending.size()));

    for (const StreamRef& stream : directory.segments(index)) {
        if (is_bare(stream)) {
            add_live_rows(index, stream, set_aside_);
            continue;
        }
        const StreamReader body(index, stream, stream.rows * sizeof(ItemPointerData));
        const Part& part = parts_.emplace_back(read_tids(index, stream), StringSource(body.read_all()));
        if (part.segment.row_count() != stream.rows)
            index_damaged(index, "a segment has the wrong number of rows");
    }
}

Lookup<double> IndexCopy::look_up(const SegmentFilter<double>& filter) const {
    Lookup<double> found{{}, {set_aside_}};
    for (const Part& part : parts_) {
        const auto tid_of = [&](uint32_t row) { return part.tids.at(row); };
        add_live_rows(filter(part.segment, option_), tid_of, found.passed, found.unjudged);
    }
    return found;
}

}  // namespace gm::pg
