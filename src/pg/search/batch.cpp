#include "pg/search/batch.hpp"

#include <algorithm>
#include <cstring>

extern "C" {
#include "storage/bufmgr.h"
}

namespace gm::pg {

// Two batches stay within this backend's fair share of the buffers. Batches smaller than that would not pay.
size_t Batch::pin_allowance() {
    constexpr size_t kLeast = 32;
    constexpr size_t kMost = 512;
    const size_t share = NBuffers / MaxBackends / 2;
    return share < kLeast ? 0 : std::min(share, kMost);
}

// For one thread, a batch is small enough to stay in the cache between the fetch and the search. For workers
// it is large enough that they seldom wait for each other.
void Batch::set_size(bool for_workers) {
    constexpr size_t kMostRows = 4096;
    const size_t bytes = std::min<size_t>(for_workers ? 2048 * 1024 : 128 * 1024, memory_limit() / 16);
    if (bytes != most_bytes_) block_ = std::make_unique_for_overwrite<char[]>(bytes);
    for_workers_ = for_workers;
    most_bytes_ = bytes;
    most_rows_ = std::min(bytes / 256 + 1, kMostRows);
}

void Batch::pin(Buffer buffer) {
    if (most_pins_ == 0 || BufferIsLocal(buffer) || (!pins_.empty() && pins_.back() == buffer)) return;
    IncrBufferRefCount(buffer);
    pins_.push_back(buffer);
}

bool Batch::is_pinned(std::string_view bytes) const {
    const auto address = [](const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); };
    return !pins_.empty() && address(bytes.data()) - address(BufferGetPage(pins_.back())) < BLCKSZ;
}

std::string_view Batch::copy(std::string_view bytes) {
    const size_t room = INTALIGN(bytes.size());
    const bool fits = room <= most_bytes_ - block_used_;
    char* to = fits ? &block_[block_used_] : static_cast<char*>(palloc(room));
    block_used_ += fits ? room : 0;
    return {to, bytes.copy(to, bytes.size())};
}

KeptGraph* Batch::keep(Datum graph) {
    return kept_.emplace_back(kept_graph(graph)).get();
}

void Batch::add(NullableDatum key, NullableDatum graph, size_t place) {
    // An error for a null key would depend on whether an index had filtered the row out.
    if (graph.isnull || key.isnull) return;
    const std::string_view key_text = copy(print_key_(key.value));
    if (key_text == excluded_) return;

    if (is_worth_keeping(graph.value)) {
        KeptGraph* kept = enter([&] { return keep(graph.value); });
        rows_.push_back({key_text, kept->graph.bytes(), place, kept});
        bytes_ += key_text.size() + kept->graph.bytes().size();
        return;
    }
    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(graph.value));
    const varlena* plain = detoast(graph.value);
    const std::string_view bytes(VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain));
    rows_.push_back({key_text, plain == stored && !is_pinned(bytes) ? copy(bytes) : bytes, place});
    bytes_ += key_text.size() + bytes.size();
}

void Batch::clear() {
    rows_.clear();
    kept_.clear();
    guarded([&] { std::ranges::for_each(pins_, ReleaseBuffer); });
    pins_.clear();
    memory_.reset();
    charge_.emplace();
    bytes_ = 0;
    block_used_ = 0;
}

}  // namespace gm::pg
