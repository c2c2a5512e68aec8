// Counts every C++ allocation of this library against graphmatch.work_mem. exports.map keeps these private.
#include <new>

#include "base/memory.hpp"

void* operator new(size_t bytes) {
    return gm::counted_allocate(bytes);
}

void* operator new[](size_t bytes) {
    return gm::counted_allocate(bytes);
}

void* operator new(size_t bytes, const std::nothrow_t&) noexcept {
    try {
        return gm::counted_allocate(bytes);
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void* operator new[](size_t bytes, const std::nothrow_t& tag) noexcept {
    return operator new(bytes, tag);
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
