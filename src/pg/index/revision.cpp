#include "pg/index/revision.hpp"

#include <algorithm>
#include <iterator>

#include "base/error.hpp"
#include "base/memory.hpp"

namespace gm::pg {
namespace {

// Offsets within a segment have 32 bits.
constexpr size_t kMostBuilderBytes = size_t{1} << 30U;

// Indexing a graph seldom takes more than this many times its size.
constexpr size_t kGraphExpansion = 256;

}  // namespace

std::exception_ptr limit_passed_by(const std::function<void()>& work) {
    try {
        work();
        return nullptr;
    } catch (const std::bad_alloc&) {
        return std::current_exception();
    } catch (const Error& error) {
        const std::string_view code = error.code;
        if (code != sqlstate::kLimitExceeded && code != sqlstate::kMemoryLimit) throw;
        return std::current_exception();
    }
}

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

StreamWriter Revision::start_segment(const std::vector<ItemPointerData>& tids) {
    StreamWriter stream = start_stream();
    stream.append({reinterpret_cast<const char*>(tids.data()), tids.size() * sizeof(ItemPointerData)});
    return stream;
}

SegmentBuilder& Revision::builder() {
    if (builder_ == nullptr) builder_ = kind_of(index_)->make_builder(option_);
    return *builder_;
}

void Revision::add_row(ItemPointerData tid, const Graph& graph) {
    add_graph(tid, graph.bytes().size(), [&] { builder().add(tids_.size() - 1, graph); });
}

void Revision::add_row(const PendingList& list, const PendingRow& row) {
    add_graph(row.tid, row.graph.size, [&] {
        const std::string bytes = list.graph(row);
        Graph graph;
        graph.open(bytes);
        builder().add(tids_.size() - 1, graph);
    });
}

void Revision::add_graph(ItemPointerData tid, size_t graph_bytes, const std::function<void()>& add) {
    // A graph that might not fit starts a segment, so that it has all the memory and fails alone.
    if (memory_in_use() + graph_bytes * kGraphExpansion > memory_limit())
        build_or_set_aside([&] { finish_segment(); });
    tids_.push_back(tid);
    build_or_set_aside([&] {
        add();
        finish_segment_if_full();
    });
}

// A builder that has failed is of no more use, so all of its rows are set aside.
void Revision::build_or_set_aside(const std::function<void()>& build) {
    const std::exception_ptr failure = limit_passed_by(build);
    if (!failure) return;
    builder_.reset();
    const bool insisted =
        insisted_on_ && tids_.size() == 1 && address_of(tids_[0]) == address_of(*insisted_on_);
    if (insisted || is_merge_) std::rethrow_exception(failure);
    set_aside_.insert(set_aside_.end(), tids_.begin(), tids_.end());
    tids_.clear();
}

void Revision::move_rows_of_segment(const StreamRef& segment) {
    is_merge_ = true;
    drop(segment);
    if (is_bare(segment)) {
        std::ranges::copy_if(read_tids(index_, segment), std::back_inserter(set_aside_), is_live);
        return;
    }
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
    drop(segment);
}

void Revision::finish_segment_if_full(size_t bytes_to_come) {
    if (tids_.empty()) return;
    const size_t needed =
        builder().memory_needed() + tids_.capacity() * sizeof(ItemPointerData) + bytes_to_come;
    if (needed >= std::min(memory_.bytes(), kMostBuilderBytes)) finish_segment();
}

void Revision::finish_segment() {
    if (tids_.empty()) return;
    StreamWriter stream = start_segment(tids_);
    SegmentWriter writer([&](std::string_view bytes) { stream.append(bytes); });
    builder().finish(writer);
    writer.finish(tids_.size());
    segments_.push_back(stream.finish(tids_.size()));
    builder_.reset();
    tids_.clear();
}

void Revision::commit() {
    build_or_set_aside([&] { finish_segment(); });
    if (!set_aside_.empty()) segments_.push_back(start_segment(set_aside_).finish(set_aside_.size()));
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
