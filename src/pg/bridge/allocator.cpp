// Counts every C++ allocation of this library against graphmatch.work_mem. exports.map keeps these private.
// Every form must be here, as the standard library's own would go round the count.
#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "base/memory.hpp"
#include "pg/bridge/postgres.hpp"

namespace {

#ifdef __GLIBC__
[[gnu::tls_model("initial-exec")]]
#endif
constinit thread_local bool on_backend_thread = false;

// The backend's thread is the one that loads the library.
[[gnu::constructor]] void note_backend_thread() {
    on_backend_thread = true;
}

// Small blocks that the backend's thread has freed, by their size. Preparing a query takes hundreds, and
// malloc() with the count took as long as all the rest. They stay counted while they wait here.
class SpareBlocks {
public:
    // Valgrind must see each block freed.
#ifdef USE_VALGRIND
    static constexpr size_t kLargest = 0;
#else
    static constexpr size_t kLargest = 1024;
#endif

    static bool suits(size_t bytes) {
        return bytes - 1 < kLargest && on_backend_thread;
    }

    void* take(size_t bytes) {
        Block* block = lists_[bytes];
        if (block == nullptr) return gm::counted_allocate(std::max(bytes, sizeof(Block)));
        lists_[bytes] = block->next;
        total_ -= bytes + kOverhead;
        return block;
    }

    void give(void* block, size_t bytes) noexcept {
        if (total_ > kMostBytes) free_all();
        lists_[bytes] = new (block) Block{lists_[bytes]};
        total_ += bytes + kOverhead;
    }

private:
    static constexpr size_t kMostBytes = size_t{64} * 1024;
    static constexpr size_t kOverhead = 16;  // about what malloc() adds to a block

    struct Block {
        Block* next;
    };

    void free_all() noexcept {
        for (Block*& list : lists_) {
            while (list != nullptr) gm::counted_free(std::exchange(list, list->next));
        }
        total_ = 0;
    }

    std::array<Block*, kLargest + 1> lists_{};
    size_t total_ = 0;
};

constinit SpareBlocks spare_blocks;

}  // namespace

void* operator new(size_t bytes) {
    return SpareBlocks::suits(bytes) ? spare_blocks.take(bytes)
                                     : gm::counted_allocate(std::max(bytes, sizeof(void*)));
}

void* operator new(size_t bytes, const std::nothrow_t&) noexcept {
    try {
        return operator new(bytes);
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

void operator delete(void* block, size_t bytes) noexcept {
    if (block != nullptr && SpareBlocks::suits(bytes)) return spare_blocks.give(block, bytes);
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
