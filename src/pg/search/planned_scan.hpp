// How the planner would read a collection. An extension such as Citus may keep a table's rows elsewhere, or
// change them on the way, and then reading the table's own pages would give wrong answers.
#pragma once

#include <vector>

#include "pg/search/collection.hpp"

namespace gm::pg {

struct PlannedScan {
    // The plan is PostgreSQL's own scans of tables, which give their columns as they are stored.
    bool is_ordinary = true;
    bool is_filtered = false;
    bool has_sequential_scan = false;
    std::vector<Oid> tables;  // ascending
    double rows = 0;
};

// Whether any loaded extension could have a say in the plan.
bool planner_has_hooks();

PlannedScan plan_scan(const Collection& collection);

}  // namespace gm::pg
