#include "pg/index/planning.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pg/index/lookup.hpp"
#include "pg/index/scan.hpp"
#include "pg/index/thresholds.hpp"
#include "similarity/feature_index.hpp"

extern "C" {
#include "access/genam.h"
#include "access/xact.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"
}

namespace gm::pg {
namespace {

// What the planner's statistics do not tell.
struct IndexFacts {
    bool has_features = false;
    double segments = 1;
    double unindexed_rows = 0;
    double outdated_rows = 0;
};

IndexFacts facts_of(Oid index_oid) {
    Relation index = guarded([&] { return index_open(index_oid, NoLock); });
    const Release close([&] { index_close(index, NoLock); });
    IndexFacts facts;
    read_consistently(index, [&](const Directory& directory) {
        const std::vector<StreamRef> segments = directory.segments(index);
        facts = {kind_of(index)->has_features, std::max(1.0, static_cast<double>(segments.size()))};
        for (const StreamRef& list : directory.pending) facts.unindexed_rows += list.rows;
        for (const StreamRef& segment : segments) {
            if (is_bare(segment)) {
                facts.unindexed_rows += segment.rows;
            } else if (facts.has_features) {
                facts.outdated_rows +=
                    similarity::FeatureIndex::rows_without_features(StoredSegment(index, segment).segment());
            }
        }
    });
    return facts;
}

// The planner may cost one index many times.
void notice_once_a_statement(Oid index) {
    static std::pair<TimestampTz, Oid> last;
    const std::pair now(GetCurrentStatementStartTimestamp(), index);
    if (std::exchange(last, now) != now) notice_outdated_index(index);
}

// What one condition or ORDER BY reads and works out, however many rows match.
struct Effort {
    double share_of_pages;
    double operators_to_prepare;
    double operators_per_row;
};
constexpr Effort kForSubstructure{0.02, 500, 0.5};
constexpr Effort kForThreshold{0.005, 500, 0.1};
constexpr Effort kForOrder{0.03, 0, 2};

// The estimates of the clauses as they were written, which the planner has already made and kept.
Selectivity share_of_matches(PlannerInfo* root, IndexPath* path) {
    List* clauses = NIL;
    for (int i = 0; i < list_length(path->indexclauses); ++i)
        clauses = lappend(clauses, static_cast<IndexClause*>(list_nth(path->indexclauses, i))->rinfo);
    return clauselist_selectivity(root, add_predicate_to_index_quals(path->indexinfo, clauses),
                                  static_cast<int>(path->indexinfo->rel->relid), JOIN_INNER, nullptr);
}

get_relation_info_hook_type next_relation_info_hook = nullptr;

void describe_indexes(PlannerInfo* root, Oid relation, bool is_parent, RelOptInfo* info) {
    if (next_relation_info_hook != nullptr) next_relation_info_hook(root, relation, is_parent, info);
    for (int i = 0; i < list_length(info->indexlist); ++i) {
        auto* index = static_cast<IndexOptInfo*>(list_nth(info->indexlist, i));
        if (index->hypothetical || !index->amcanorderbyop) continue;
        Relation opened = index_open(index->indexoid, NoLock);
        const IndexKind* kind = enter([&] { return kind_of(opened); });
        index_close(opened, NoLock);
        if (kind == nullptr) continue;
        // The planner forgets that an index scan rechecks its rows, and would often prefer it to a bitmap
        // scan for that reason alone. For a substructure it is only quicker if the query may stop early.
        const bool may_stop_early = root->tuple_fraction > 0 || !enable_bitmapscan;
        index->amhasgettuple = kind->has_features || may_stop_early;
        index->amoptionalkey = kind->has_features;
        if (kind->has_features) expose_thresholds(root, info, index);
    }
}

}  // namespace

// The index never runs the operator, whose cost the planner adds for each row that comes back.
void estimate_scan_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                        Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages) {
    constexpr double kCandidatesPerMatch = 1.5;
    // The planner uses the square of the correlation. With this value, a page costs about what it does in a
    // sequential scan.
    constexpr double kCorrelationInHeapOrder = 0.85;
    const IndexOptInfo* index = path->indexinfo;
    const int keys = list_length(path->indexclauses);
    // With two distances, the executor would not order by the second where the first is NULL.
    if (list_length(path->indexorderbys) > 1) {
        path->indexorderbys = path->indexorderbycols = path->path.pathkeys = NIL;
    }
    const bool is_ordered = path->indexorderbys != NIL;
    const IndexFacts facts =
        index->hypothetical ? IndexFacts{is_ordered} : enter([&] { return facts_of(index->indexoid); });
    const Effort effort = keys == 0 ? kForOrder : facts.has_features ? kForThreshold : kForSubstructure;
    const double readings = std::max(keys, 1);
    const double matches = share_of_matches(root, path);
    *selectivity = keys == 0 ? matches : std::min(matches * kCandidatesPerMatch, (1 + matches) / 2);
    *correlation = is_ordered || facts.has_features ? 0 : kCorrelationInHeapOrder;
    *pages = std::ceil(index->pages * std::min(1.0, readings * effort.share_of_pages));

    if (facts.outdated_rows > 0) enter([&] { notice_once_a_statement(index->indexoid); });
    if ((keys == 0 && !is_ordered) || facts.outdated_rows > 0) {
        // So the cost is set high enough that a sequential scan wins, even with enable_seqscan off.
        *startup_cost = *total_cost = 100 * disable_cost;
#if PG_VERSION_NUM >= 180000
        path->path.disabled_nodes = 2;  // one more than a sequential scan that is turned off
#endif
        return;
    }

    double random_cost = 0, sequential_cost = 0;
    get_tablespace_page_costs(index->reltablespace, &random_cost, &sequential_cost);
    List* conditions = get_quals_from_indexclauses(path->indexclauses);
    QualCost recheck;
    cost_qual_eval(&recheck, is_ordered ? path->indexorderbys : conditions, root);
    // The pages of one key lie together, and those of repeated scans stay in the cache.
    const Cost to_start = index_other_operands_eval_cost(root, conditions) + random_cost / loop_count +
                          readings * effort.operators_to_prepare * cpu_operator_cost;
    const Cost to_filter = std::min(*pages, index->pages / loop_count) * sequential_cost +
                           readings * index->tuples * effort.operators_per_row * cpu_operator_cost;
    *total_cost = to_start + to_filter;
    if (!is_ordered) {
        const double window = facts.has_features ? 1 : kRowsInFirstWindow / std::max(1.0, index->tuples);
        *startup_cost = to_start + to_filter * std::min(window, 1 / facts.segments);
        return;
    }
    *startup_cost = *total_cost + facts.unindexed_rows * (recheck.per_tuple + cpu_tuple_cost);
    *total_cost = *startup_cost + (keys == 0 ? 1 : *selectivity) * index->tuples *
                                      (cpu_index_tuple_cost + (keys == 0 ? recheck.per_tuple : 0));
}

void install_planner_hook() {
    next_relation_info_hook = std::exchange(get_relation_info_hook, describe_indexes);
}

}  // namespace gm::pg
