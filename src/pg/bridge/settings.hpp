// The extension's settings.
#pragma once

#include <cstddef>

namespace gm::pg {

void define_settings();

unsigned threads_allowed();  // graphmatch.max_threads
bool indexes_enabled();      // graphmatch.enable_index

// While it lives, the core may use maintenance_work_mem on top of graphmatch.work_mem.
class MaintenanceMemory {
public:
    MaintenanceMemory();
    MaintenanceMemory(const MaintenanceMemory&) = delete;
    MaintenanceMemory& operator=(const MaintenanceMemory&) = delete;
    ~MaintenanceMemory();

    size_t bytes() const { return bytes_; }

private:
    size_t bytes_;
};

// While it lives, the core's memory has no limit. It is for work that must not fail, and whose size is
// bounded in another way.
class NoMemoryLimit {
public:
    explicit NoMemoryLimit(bool in_force = true);
    NoMemoryLimit(const NoMemoryLimit&) = delete;
    NoMemoryLimit& operator=(const NoMemoryLimit&) = delete;
    ~NoMemoryLimit();

private:
    bool in_force_;
};

// For a type's input functions. A dump must restore with default settings, so only a graphmatch.work_mem that
// was lowered holds for them.
NoMemoryLimit memory_for_input();

}  // namespace gm::pg
