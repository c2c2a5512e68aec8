// What the planner asks of graph_within() and graph_edit_within(): an index condition, and the share of rows
// that they keep.
#include <algorithm>
#include <cmath>
#include <optional>

#include "pg/bridge/privileges.hpp"
#include "pg/functions/column_samples.hpp"
#include "pg/index/ball.hpp"
#include "similarity/distance.hpp"

extern "C" {
#include "access/htup_details.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/selfuncs.h"
}

namespace gm::pg {
namespace {

// For a radius that is not known until the query runs.
constexpr double kUnknownShare = 0.001;

// Among molecules, the number of graphs within a small distance grows about as this power of it.
constexpr double kPowerOfDistance = 9;
// Likewise for the number of edits, as a share of half the query's nodes and edges.
constexpr double kPowerOfEdits = 5;
constexpr double kTypicalGraphSize = 50;
// With fewer samples than this inside the radius, the estimate is scaled down from that many.
constexpr size_t kLeastSamplesInside = 5;

// Runs inside guarded().
List* ball_condition(SupportRequestIndexCondition& request, const BallType& type) {
    using Node = ::Node;  // for IsA() and makeNode()
    if (!IsA(request.node, FuncExpr) || request.indexarg > 1) return NIL;
    const List* arguments = reinterpret_cast<FuncExpr*>(request.node)->args;
    const Oid in_ball = ball_operator(request.opfamily, request.index->opcintype[request.indexcol], type);
    if (list_length(arguments) != 3 || !OidIsValid(in_ball) || !may_execute(get_opcode(in_ball))) return NIL;

    RowExpr* row = makeNode(RowExpr);
    Oid graph_type = InvalidOid;
    op_input_types(in_ball, &graph_type, &row->row_typeid);
    row->args = lappend(lappend(NIL, list_nth(arguments, 1 - request.indexarg)), list_nth(arguments, 2));
    row->row_format = COERCE_EXPLICIT_CAST;
    row->location = -1;
    auto* ball = reinterpret_cast<Node*>(row);
    if (!is_pseudo_constant_for_index(request.root, ball, request.index)) return NIL;
    if (IsA(linitial(row->args), Const) && IsA(lsecond(row->args), Const))
        ball = eval_const_expressions(request.root, ball);
    request.lossy = false;
    return lappend(
        NIL, make_opclause(in_ball, BOOLOID, false, static_cast<Expr*>(list_nth(arguments, request.indexarg)),
                           reinterpret_cast<Expr*>(ball), InvalidOid, InvalidOid));
}

// What is known of a call's arguments while it is planned.
struct KnownArguments {
    std::optional<Graph> query;
    HeapTuple statistics = nullptr;  // of the other graph's column, if there is a query and the user may look
    std::optional<Datum> radius;
};

double share_within_distance(const KnownArguments& known) {
    if (!known.radius) return kUnknownShare;
    const double radius = DatumGetFloat8(*known.radius);
    if (radius < 0) return 0;
    if (!(radius < 1)) return 1;
    if (known.statistics == nullptr || !known.query) return std::pow(radius, kPowerOfDistance);

    similarity::DistanceFrom query;
    query.read(*known.query);
    Graph sample;
    const auto distance_to = [&](std::string_view bytes) {
        sample.open(bytes);
        return query.to(sample);
    };
    double rest = 1 - reinterpret_cast<Form_pg_statistic>(GETSTRUCT(known.statistics))->stanullfrac;
    double common = 0;
    for_each_sample(known.statistics, STATISTIC_KIND_MCV, [&](std::string_view bytes, double frequency) {
        rest -= frequency;
        common += distance_to(bytes) <= radius ? frequency : 0;
    });
    std::vector<double> distances;
    for_each_sample(known.statistics, STATISTIC_KIND_HISTOGRAM,
                    [&](std::string_view bytes, double) { distances.push_back(distance_to(bytes)); });
    if (distances.empty()) return common + rest * std::pow(radius, kPowerOfDistance);
    std::ranges::sort(distances);
    const size_t inside = std::ranges::upper_bound(distances, radius) - distances.begin();
    const size_t used = std::max(inside, std::min(kLeastSamplesInside, distances.size()));
    const double scale = used == inside ? 1 : std::pow(radius / distances[used - 1], kPowerOfDistance);
    return common + rest * scale * static_cast<double>(used) / static_cast<double>(distances.size());
}

// Edit distances are too slow to work out for the samples.
double share_within_edits(const KnownArguments& known) {
    if (!known.radius) return kUnknownShare;
    const double size =
        known.query ? 1.0 + known.query->node_count() + known.query->edge_count() : kTypicalGraphSize;
    return std::pow(2 * std::max(0.0, 1.0 * DatumGetInt32(*known.radius)) / size, kPowerOfEdits);
}

double estimate_share(const SupportRequestSelectivity& request, double (*share)(const KnownArguments&)) {
    using Node = ::Node;  // for IsA()
    if (list_length(request.args) != 3) return kUnknownShare;
    std::array<std::optional<Datum>, 3> constants;
    for (int i = 0; i < 3; ++i) {
        const Node* argument = guarded([&] {
            return estimate_expression_value(request.root, static_cast<Node*>(list_nth(request.args, i)));
        });
        if (!IsA(argument, Const)) continue;
        if (reinterpret_cast<const Const*>(argument)->constisnull) return 0;
        constants[i] = reinterpret_cast<const Const*>(argument)->constvalue;
    }
    KnownArguments known;
    known.radius = constants[2];
    const int query_side = constants[0] ? 0 : 1;
    if (!constants[query_side]) return share(known);

    known.query = graph_from(constants[query_side].value_or(0));
    VariableStatData column;
    guarded([&] {
        examine_variable(request.root, static_cast<Node*>(list_nth(request.args, 1 - query_side)),
                         request.varRelid, &column);
    });
    const Release release([&] { ReleaseVariableStats(column); });
    // The estimate would tell something of rows that the user may not see.
    if (HeapTupleIsValid(column.statsTuple) &&
        guarded([&] { return statistic_proc_security_check(&column, request.funcid); }))
        known.statistics = column.statsTuple;
    return share(known);
}

Datum answer_planner(FunctionCallInfo fcinfo, const BallType& type, double (*share)(const KnownArguments&)) {
    const NodeTag tag = reinterpret_cast<const ::Node*>(PG_GETARG_POINTER(0))->type;
    if (tag == T_SupportRequestIndexCondition) {
        auto* request = reinterpret_cast<SupportRequestIndexCondition*>(PG_GETARG_POINTER(0));
        PG_RETURN_POINTER(guarded([&] { return ball_condition(*request, type); }));
    }
    if (tag != T_SupportRequestSelectivity) PG_RETURN_POINTER(nullptr);
    auto* request = reinterpret_cast<SupportRequestSelectivity*>(PG_GETARG_POINTER(0));
    request->selectivity = std::clamp(estimate_share(*request, share), 0.0, 1.0);
    PG_RETURN_POINTER(request);
}

}  // namespace

GM_FUNCTION(graph_within_support) {
    return answer_planner(fcinfo, kDistanceBall, share_within_distance);
}

GM_FUNCTION(graph_edit_within_support) {
    return answer_planner(fcinfo, kEditBall, share_within_edits);
}

}  // namespace gm::pg
