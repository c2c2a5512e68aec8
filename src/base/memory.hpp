// The count of the core's memory. The extension routes operator new through it (pg/bridge/allocator.cpp), so
// standard containers are counted with no effort from the code that uses them.
#pragma once

#include <cstddef>
#include <new>

namespace gm {

class MemoryLimitExceeded : public std::bad_alloc {
public:
    const char* what() const noexcept override { return "memory limit exceeded"; }
};

void set_memory_limit(size_t bytes);
size_t memory_limit();

// Exact for the calling thread's own allocations; each other thread may be off by 64 kB.
size_t memory_in_use();

// Throws MemoryLimitExceeded, and counts nothing, if `bytes` more would pass the limit.
void charge_memory(size_t bytes);
void refund_memory(size_t bytes) noexcept;

// Adds the calling thread's share to the total. A thread calls it last.
void settle_memory() noexcept;

// Touching a large fresh block a small page at a time can take longer than the search that it is for.
void prefer_huge_pages(void* block, size_t bytes) noexcept;

// malloc() and free(), counted.
void* counted_allocate(size_t bytes, std::align_val_t alignment = {});
void counted_free(void* block) noexcept;

// Counts memory that is held elsewhere, such as by a C library, for as long as the object lives.
class MemoryCharge {
public:
    MemoryCharge() = default;
    MemoryCharge(const MemoryCharge&) = delete;
    MemoryCharge& operator=(const MemoryCharge&) = delete;
    ~MemoryCharge() { refund_memory(bytes_); }

    void add(size_t bytes) {
        charge_memory(bytes);
        bytes_ += bytes;
    }

private:
    size_t bytes_ = 0;
};

}  // namespace gm
