#include "pg/bridge/settings.hpp"

#include <climits>

#include "base/memory.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/bridge/postgres.hpp"

extern "C" {
#include "postmaster/autovacuum.h"
#include "utils/guc.h"
}

namespace gm::pg {
namespace {

constexpr int kDefaultWorkMemKb = 1024 * 1024;

int work_mem_kb = kDefaultWorkMemKb;
int thread_count = 2;
bool enable_index = true;
size_t maintenance_bytes = 0;
int waivers = 0;  // of the memory limit

void apply_memory_limit(int kilobytes) {
    set_memory_limit(waivers > 0 ? SIZE_MAX : static_cast<size_t>(kilobytes) * 1024 + maintenance_bytes);
}

void assign_work_mem(int kilobytes, void*) {
    if (kilobytes < work_mem_kb) drop_kept_graph();
    apply_memory_limit(kilobytes);
}

size_t maintenance_allowance() {
#if PG_VERSION_NUM >= 170000
    const bool autovacuum = AmAutoVacuumWorkerProcess();
#else
    const bool autovacuum = IsAutoVacuumWorkerProcess();
#endif
    return size_t{1024} *
           (autovacuum && autovacuum_work_mem != -1 ? autovacuum_work_mem : maintenance_work_mem);
}

}  // namespace

void define_settings() {
    DefineCustomIntVariable("graphmatch.work_mem", "Sets the most memory that one search or reader may use.",
                            nullptr, &work_mem_kb, work_mem_kb, 64, MAX_KILOBYTES, PGC_USERSET, GUC_UNIT_KB,
                            nullptr, assign_work_mem, nullptr);
    DefineCustomIntVariable("graphmatch.max_threads",
                            "Sets the most threads that one search computes on, the backend's included.",
                            nullptr, &thread_count, thread_count, 1, 64, PGC_USERSET, 0, nullptr, nullptr,
                            nullptr);
    DefineCustomBoolVariable("graphmatch.enable_index", "Lets the search functions use indexes.", nullptr,
                             &enable_index, enable_index, PGC_USERSET, 0, nullptr, nullptr, nullptr);
    MarkGUCPrefixReserved("graphmatch");
}

unsigned threads_allowed() {
    return thread_count;
}

bool indexes_enabled() {
    return enable_index;
}

MaintenanceMemory::MaintenanceMemory() : bytes_(maintenance_allowance()) {
    maintenance_bytes += bytes_;
    apply_memory_limit(work_mem_kb);
}

MaintenanceMemory::~MaintenanceMemory() {
    maintenance_bytes -= bytes_;
    apply_memory_limit(work_mem_kb);
}

NoMemoryLimit::NoMemoryLimit(bool in_force) : in_force_(in_force) {
    waivers += in_force_ ? 1 : 0;
    apply_memory_limit(work_mem_kb);
}

NoMemoryLimit::~NoMemoryLimit() {
    waivers -= in_force_ ? 1 : 0;
    apply_memory_limit(work_mem_kb);
}

NoMemoryLimit memory_for_input() {
    return NoMemoryLimit(work_mem_kb >= kDefaultWorkMemKb);
}

}  // namespace gm::pg
