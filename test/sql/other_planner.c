/* A stand-in for an extension such as Citus, which plans the scans of some tables in its own way. */
#include "postgres.h"

#include "catalog/namespace.h"
#include "optimizer/planner.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"

PG_MODULE_MAGIC;
void _PG_init(void);

/* The rows of a table named hollow... are kept in the table `elsewhere`. */
static PlannedStmt *plan(Query *query, const char *text, int options, ParamListInfo parameters) {
    ListCell *cell;
    foreach (cell, query->rtable) {
        RangeTblEntry *entry = lfirst(cell);
        if (entry->rtekind == RTE_SUBQUERY) plan(entry->subquery, NULL, 0, NULL);
        if (entry->rtekind != RTE_RELATION || strncmp(get_rel_name(entry->relid), "hollow", 6) != 0) continue;
        entry->relid = RelnameGetRelid("elsewhere");
        LockRelationOid(entry->relid, AccessShareLock);
#if PG_VERSION_NUM >= 160000
        list_nth_node(RTEPermissionInfo, query->rteperminfos, entry->perminfoindex - 1)->relid = entry->relid;
#endif
    }
    return text != NULL ? standard_planner(query, text, options, parameters) : NULL;
}

void _PG_init(void) {
    planner_hook = plan;
}
