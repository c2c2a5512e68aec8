// Counts every C++ allocation of this library against graphmatch.work_mem. exports.map keeps these private.
// Every form must be here, as the standard library's own would go round the count.
#include <new>

#include "base/memory.hpp"

void* operator new(size_t bytes) {
    return gm::counted_allocate(bytes);
}

void* operator new(size_t bytes, const std::nothrow_t&) noexcept {
    try {
        return gm::counted_allocate(bytes);
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void* operator new[](size_t bytes) {
    return operator new(bytes);
}

void* operator new[](size_t bytes, const std::nothrow_t& tag) noexcept {
    return operator new(bytes, tag);
}

void* operator new(size_t bytes, std::align_val_t alignment) {
    return gm::counted_allocate(bytes, alignment);
}

void* operator new(size_t bytes, std::align_val_t alignment, const std::nothrow_t&) noexcept {
    try {
        return gm::counted_allocate(bytes, alignment);
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void* operator new[](size_t bytes, std::align_val_t alignment) {
    return operator new(bytes, alignment);
}

void* operator new[](size_t bytes, std::align_val_t alignment, const std::nothrow_t& tag) noexcept {
    return operator new(bytes, alignment, tag);
}

void operator delete(void* block) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block) noexcept {
    gm::counted_free(block);
}

void operator delete(void* block, size_t) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block, size_t) noexcept {
    gm::counted_free(block);
}

void operator delete(void* block, const std::nothrow_t&) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block, const std::nothrow_t&) noexcept {
    gm::counted_free(block);
}

void operator delete(void* block, std::align_val_t) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block, std::align_val_t) noexcept {
    gm::counted_free(block);
}

void operator delete(void* block, size_t, std::align_val_t) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block, size_t, std::align_val_t) noexcept {
    gm::counted_free(block);
}

void operator delete(void* block, std::align_val_t, const std::nothrow_t&) noexcept {
    gm::counted_free(block);
}

void operator delete[](void* block, std::align_val_t, const std::nothrow_t&) noexcept {
    gm::counted_free(block);
}
