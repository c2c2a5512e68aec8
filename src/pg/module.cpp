// What happens when a backend loads the library.
#include <array>

#include "pg/bridge/bridge.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/bridge/settings.hpp"
#include "pg/functions/saga.hpp"
#include "pg/functions/similarity.hpp"
#include "pg/functions/sing.hpp"
#include "pg/functions/tale_index.hpp"
#include "pg/index/options.hpp"
#include "pg/index/planning.hpp"
#include "pg/index/validate.hpp"

extern "C" {
PG_MODULE_MAGIC;
PGDLLEXPORT void _PG_init();  // NOLINT(bugprone-reserved-identifier)
}

void _PG_init() {  // NOLINT(bugprone-reserved-identifier)
    static constexpr std::array kKinds = {&gm::pg::kNeighbourhoodIndex, &gm::pg::kPathIndex,
                                          &gm::pg::kFragmentIndex, &gm::pg::kFeatureIndex};
    gm::pg::set_index_kinds(kKinds);
    gm::pg::define_settings();
    gm::pg::define_index_options();
    gm::pg::install_planner_hook();
    gm::pg::install_discard_hook();
    gm::pg::connect_core_to_backend();
}
