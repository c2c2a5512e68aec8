// One atomic change to an index's segments. New streams are drafts that nobody sees until commit() rewrites
// the meta page. If it never does, their pages are simply free. The caller holds the maintenance lock.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "pg/bridge/settings.hpp"
#include "pg/index/free_space.hpp"
#include "pg/index/stored_segment.hpp"

namespace gm::pg {

// A segment's builder takes up to about this many times the size of the segment that it absorbs.
inline constexpr uint64_t kBuilderExpansion = 6;

// A segment that was built with more memory than there is now is absorbed in this many parts.
inline uint64_t parts_to_absorb(const StreamRef& segment, const MaintenanceMemory& memory) {
    return std::min<uint64_t>(segment.rows, 1 + segment.size * kBuilderExpansion / memory.bytes());
}

class Revision {
public:
    explicit Revision(Relation index);

    FreeSpace& free_space() { return *space_; }

    // Rows go into new segments, each as large as maintenance_work_mem allows.
    void add_row(ItemPointerData tid, const Graph& graph);
    void move_rows_of_list(const StreamRef& list);
    void move_rows_of_segment(const StreamRef& segment);

    // Writes a segment again, unchanged, on other pages.
    void relocate(const StreamRef& segment);

    void commit();

private:
    StreamWriter start_stream();
    void finish_segment_if_full(size_t bytes_to_come = 0);
    void finish_segment();
    SegmentBuilder& builder();

    Relation index_;
    MaintenanceMemory memory_;
    int option_ = 0;
    std::optional<FreeSpace> space_;
    std::vector<StreamRef> segments_;
    std::vector<uint64_t> dropped_;
    std::unique_ptr<SegmentBuilder> builder_;
    std::vector<ItemPointerData> tids_;
};

}  // namespace gm::pg
