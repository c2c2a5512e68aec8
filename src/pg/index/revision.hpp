// One atomic change to an index's segments. New streams are drafts that nobody sees until commit() rewrites
// the meta page. If it never does, their pages are simply free. The caller holds the maintenance lock.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "pg/bridge/settings.hpp"
#include "pg/index/free_space.hpp"
#include "pg/index/pending.hpp"
#include "pg/index/stored_segment.hpp"

namespace gm::pg {

// A segment's builder takes up to about this many times the size of the segment that it absorbs.
inline constexpr uint64_t kBuilderExpansion = 6;

// A segment that was built with more memory than there is now is absorbed in this many parts.
inline uint64_t parts_to_absorb(const StreamRef& segment, const MaintenanceMemory& memory) {
    return std::min<uint64_t>(segment.rows, 1 + segment.size * kBuilderExpansion / memory.bytes());
}

// Runs `work`, and returns what it threw if that was for want of memory or for a fixed limit. Otherwise null.
std::exception_ptr limit_passed_by(const std::function<void()>& work);

class Revision {
public:
    explicit Revision(Relation index);

    FreeSpace& free_space() { return *space_; }

    // Rows go into new segments, each as large as maintenance_work_mem allows. A graph that cannot be indexed
    // within the limits is set aside, in a bare segment.
    void add_row(ItemPointerData tid, const Graph& graph);
    void add_row(const PendingList& list, const PendingRow& row);
    void set_aside(ItemPointerData tid) { set_aside_.push_back(tid); }
    size_t rows_set_aside() const { return set_aside_.size(); }
    // If this row cannot be indexed, that is an error instead.
    void insist_on(ItemPointerData tid) { insisted_on_ = tid; }

    // Passing a limit here is an error, since the rows are better off where they are.
    void move_rows_of_segment(const StreamRef& segment);

    void drop(const StreamRef& stream) { dropped_.push_back(stream.id); }

    // Writes a segment again, unchanged, on other pages.
    void relocate(const StreamRef& segment);

    void commit();

private:
    StreamWriter start_stream();
    StreamWriter start_segment(const std::vector<ItemPointerData>& tids);
    void add_graph(ItemPointerData tid, size_t graph_bytes, const std::function<void()>& add);
    void build_or_set_aside(const std::function<void()>& build);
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
    std::vector<ItemPointerData> tids_;  // of the builder's rows
    std::vector<ItemPointerData> set_aside_;
    std::optional<ItemPointerData> insisted_on_;
    bool is_merge_ = false;
};

}  // namespace gm::pg
