#include "pg/index/revision.hpp"

#include <algorithm>

#include "pg/index/pending.hpp"

namespace gm::pg {
namespace {

// Offsets within a segment have 32 bits.
constexpr size_t kMostBuilderBytes = size_t{1} << 30U;

}  // namespace

Revision::Revision(Relation index) : index_(index) {
    const IndexLock lock(index, IndexLock::kDirectory);
    Directory directory = Directory::read(index);
    // This also gives up the drafts of any earlier revision that failed.
    directory.fixed.first_draft = directory.fixed.next_stream;
    directory.write(index);
    option_ = directory.fixed.option;
    segments_ = directory.segments(index);
    space_.emplace(index, directory);
}

StreamWriter Revision::start_stream() {
    const IndexLock lock(index_, IndexLock::kDirectory);
    Directory directory = Directory::read(index_);
    const StreamRef stream{.id = directory.fixed.next_stream++};
    directory.write(index_);
    return {index_, stream, [this](const PageIdentity& identity, std::string_view payload) {
                return space_->place(identity, payload);
            }};
}

SegmentBuilder& Revision::builder() {
    if (builder_ == nullptr) builder_ = kind_of(index_)->make_builder(option_);
    return *builder_;
}

void Revision::add_row(ItemPointerData tid, const Graph& graph) {
    builder().add(tids_.size(), graph);
    tids_.push_back(tid);
    finish_segment_if_full();
}

void Revision::move_rows_of_list(const StreamRef& list) {
    Graph graph;
    read_pending(index_, list, true, [&](ItemPointerData tid, std::string_view bytes) {
        graph.open(bytes);
        add_row(tid, graph);
    });
    dropped_.push_back(list.id);
}

void Revision::move_rows_of_segment(const StreamRef& segment) {
    dropped_.push_back(segment.id);
    const StoredSegment stored(index_, segment);
    const uint64_t parts = parts_to_absorb(segment, memory_);
    for (uint64_t part = 0; part < parts; ++part) {
        finish_segment_if_full(segment.size * kBuilderExpansion / parts);
        const size_t rows_before = tids_.size();
        std::vector<uint32_t> new_rows(segment.rows, kDroppedRow);
        for (uint64_t row = segment.rows * part / parts; row < segment.rows * (part + 1) / parts; ++row) {
            if (!is_live(stored.tid(row))) continue;
            new_rows[row] = tids_.size();
            tids_.push_back(stored.tid(row));
        }
        if (tids_.size() > rows_before) builder().absorb(stored.segment(), new_rows);
    }
}

void Revision::relocate(const StreamRef& segment) {
    const StreamReader reader(index_, segment);
    StreamWriter writer = start_stream();
    std::string bytes;
    for (uint64_t at = 0; at < reader.size(); at += bytes.size()) {
        bytes.resize(std::min<uint64_t>(PageContent::kCapacity, reader.size() - at));
        reader.read(at, bytes);
        writer.append(bytes);
    }
    segments_.push_back(writer.finish(segment.rows));
    dropped_.push_back(segment.id);
}

void Revision::finish_segment_if_full(size_t bytes_to_come) {
    if (tids_.empty()) return;
    const size_t needed =
        builder().memory_needed() + tids_.capacity() * sizeof(ItemPointerData) + bytes_to_come;
    if (needed >= std::min(memory_.bytes(), kMostBuilderBytes)) finish_segment();
}

void Revision::finish_segment() {
    if (tids_.empty()) return;
    StreamWriter stream = start_stream();
    stream.append({reinterpret_cast<const char*>(tids_.data()), tids_.size() * sizeof(ItemPointerData)});
    SegmentWriter writer([&](std::string_view bytes) { stream.append(bytes); });
    builder().finish(writer);
    writer.finish(tids_.size());
    segments_.push_back(stream.finish(tids_.size()));
    builder_.reset();
    tids_.clear();
}

void Revision::commit() {
    finish_segment();
    const auto is_dropped = [&](const StreamRef& stream) {
        return std::find(dropped_.begin(), dropped_.end(), stream.id) != dropped_.end();
    };
    std::erase_if(segments_, is_dropped);
    StreamWriter catalog = start_stream();
    catalog.append({reinterpret_cast<const char*>(segments_.data()), segments_.size() * sizeof(StreamRef)});
    const StreamRef written = catalog.finish(0);

    const IndexLock lock(index_, IndexLock::kDirectory);
    Directory directory = Directory::read(index_);
    directory.fixed.catalog = written;
    directory.fixed.first_draft = Directory::kNoDraft;
    std::erase_if(directory.pending, is_dropped);
    directory.write(index_);
}

}  // namespace gm::pg
