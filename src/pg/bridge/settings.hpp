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

}  // namespace gm::pg
