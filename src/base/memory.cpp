#include "base/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>

namespace gm {
namespace {

// Threads report in steps of this size, so that they do not fight over one cache line.
constexpr int64_t kReportStep = 64 * 1024;
constexpr size_t kNoLimit = size_t{1} << 60U;

std::atomic<int64_t> limit = kNoLimit;
alignas(64) std::atomic<int64_t> reported = 0;
#ifdef __GLIBC__
[[gnu::tls_model("initial-exec")]]
#endif
thread_local int64_t unreported = 0;

}  // namespace

void set_memory_limit(size_t bytes) {
    limit.store(static_cast<int64_t>(std::min(bytes, kNoLimit)), std::memory_order_relaxed);
}

size_t memory_limit() {
    return limit.load(std::memory_order_relaxed);
}

size_t memory_in_use() {
    return std::max<int64_t>(0, reported.load() + unreported);
}

void settle_memory() noexcept {
    reported += unreported;
    unreported = 0;
}

void charge_memory(size_t bytes) {
    if (bytes >= kNoLimit) throw MemoryLimitExceeded();
    unreported += static_cast<int64_t>(bytes);
    if (unreported < kReportStep) return;
    settle_memory();
    if (reported.load() > limit.load()) {
        reported -= static_cast<int64_t>(bytes);
        throw MemoryLimitExceeded();
    }
}

void refund_memory(size_t bytes) noexcept {
    unreported -= static_cast<int64_t>(bytes);
    if (unreported < -kReportStep) settle_memory();
}

void prefer_huge_pages(void* block, size_t bytes) noexcept {
    constexpr uintptr_t kHugePage = uintptr_t{2} << 20U;
    if (bytes < 2 * kHugePage) return;
    const uintptr_t first = (reinterpret_cast<uintptr_t>(block) + kHugePage - 1) / kHugePage * kHugePage;
    const uintptr_t last = (reinterpret_cast<uintptr_t>(block) + bytes) / kHugePage * kHugePage;
    madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
}

void* counted_allocate(size_t bytes, std::align_val_t alignment) {
    charge_memory(bytes);
    const auto boundary = static_cast<size_t>(alignment);
    void* block = boundary <= alignof(std::max_align_t)
                      ? std::malloc(std::max<size_t>(bytes, 1))
                      : std::aligned_alloc(boundary, (bytes / boundary + 1) * boundary);
    if (block == nullptr) {
        refund_memory(bytes);
        throw std::bad_alloc();
    }
    prefer_huge_pages(block, bytes);
    // The refund will be of the block's real size.
    unreported += static_cast<int64_t>(malloc_usable_size(block) - bytes);
    return block;
}

void counted_free(void* block) noexcept {
    if (block == nullptr) return;
    refund_memory(malloc_usable_size(block));
    std::free(block);
}

}  // namespace gm
