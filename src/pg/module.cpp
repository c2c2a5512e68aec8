// What happens when a backend loads the library.
#include "pg/bridge/bridge.hpp"
#include "pg/bridge/settings.hpp"
#include "pg/index/options.hpp"
#include "pg/index/ordered_scan.hpp"

extern "C" {
PG_MODULE_MAGIC;
PGDLLEXPORT void _PG_init();  // NOLINT(bugprone-reserved-identifier)
}

void _PG_init() {  // NOLINT(bugprone-reserved-identifier)
    gm::pg::define_settings();
    gm::pg::define_index_options();
    gm::pg::install_planner_hook();
    gm::pg::connect_core_to_backend();
}
