#include "pg/search/planned_scan.hpp"

#include <algorithm>

extern "C" {
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "parser/analyze.h"
#include "tcop/tcopprot.h"
}

namespace gm::pg {
namespace {

bool gives_plain_columns(const Plan& plan) {
    for (int i = 0; i < list_length(plan.targetlist); ++i) {
        if (static_cast<const TargetEntry*>(list_nth(plan.targetlist, i))->expr->type != T_Var) return false;
    }
    return true;
}

bool has_condition(const Plan& plan) {
    return plan.qual != NIL || plan.type == T_BitmapHeapScan ||
           (plan.type == T_Result && reinterpret_cast<const Result&>(plan).resconstantqual != nullptr) ||
           (plan.type == T_IndexScan && reinterpret_cast<const IndexScan&>(plan).indexqual != NIL) ||
           (plan.type == T_IndexOnlyScan && reinterpret_cast<const IndexOnlyScan&>(plan).indexqual != NIL);
}

void look_at_plan(const PlannedStmt& statement, const Plan& plan, PlannedScan& scan) {
    scan.is_ordinary &= gives_plain_columns(plan);
    scan.is_filtered |= has_condition(plan);
    scan.has_sequential_scan |= plan.type == T_SeqScan;
    switch (plan.type) {
        case T_Result:
        case T_Gather:
            if (plan.lefttree != nullptr) look_at_plan(statement, *plan.lefttree, scan);
            break;
        case T_Append: {
            const List* parts = reinterpret_cast<const Append&>(plan).appendplans;
            for (int i = 0; i < list_length(parts); ++i)
                look_at_plan(statement, *static_cast<const Plan*>(list_nth(parts, i)), scan);
            break;
        }
        case T_SeqScan:
        case T_IndexScan:
        case T_IndexOnlyScan:
        case T_BitmapHeapScan: {
            const auto entry = static_cast<int>(reinterpret_cast<const Scan&>(plan).scanrelid) - 1;
            scan.tables.push_back(
                static_cast<const RangeTblEntry*>(list_nth(statement.rtable, entry))->relid);
            break;
        }
        default:
            scan.is_ordinary = false;
    }
}

}  // namespace

bool planner_has_hooks() {
    return planner_hook != nullptr || set_rel_pathlist_hook != nullptr || post_parse_analyze_hook != nullptr;
}

PlannedScan plan_scan(const Collection& collection) {
    const std::string sql = collection.select_all();
    const ScratchContext scratch;
    const PlannedStmt* statement = nullptr;
    scratch.run([&] {
        auto* parsed = static_cast<RawStmt*>(linitial(pg_parse_query(sql.c_str())));
        const List* queries = pg_analyze_and_rewrite_fixedparams(parsed, sql.c_str(), nullptr, 0, nullptr);
        statement = pg_plan_query(static_cast<::Query*>(linitial(queries)), sql.c_str(), 0, nullptr);
    });
    PlannedScan scan;
    look_at_plan(*statement, *statement->planTree, scan);
    scan.rows = statement->planTree->plan_rows;
    std::ranges::sort(scan.tables);
    return scan;
}

}  // namespace gm::pg
