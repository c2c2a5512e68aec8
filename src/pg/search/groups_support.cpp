// What the planner is told of the functions of one pair. It keeps one that takes `groups` out of parallel
// plans where a worker could not read that relation, and expects rows of one that takes `max_matches`.
#include <algorithm>
#include <string_view>

#include "pg/bridge/bridge.hpp"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/syscache.h"
}

namespace gm::pg {
namespace {

// A worker cannot read a temporary table. A view, a policy, a foreign table or a child may bring one in, or
// code that is not parallel safe. A plan depends on its regclass constants, so it is made anew if they
// change.
bool workers_can_read(const ::Node* argument) {
    if (argument->type != T_Const) return false;
    const auto* constant = reinterpret_cast<const Const*>(argument);
    if (constant->constisnull) return true;
    HeapTuple tuple = SearchSysCache1(RELOID, constant->constvalue);
    if (!HeapTupleIsValid(tuple)) return false;
    const auto* relation = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
    const bool plain = (relation->relkind == RELKIND_RELATION || relation->relkind == RELKIND_MATVIEW) &&
                       relation->relpersistence != RELPERSISTENCE_TEMP && !relation->relrowsecurity &&
                       !relation->relhassubclass;
    ReleaseSysCache(tuple);
    return plain;
}

// Nothing can be known of how often a query occurs, so without a limit this is PostgreSQL's own guess for a
// function's rows. Returns false if the function has no such argument.
bool estimate_rows(SupportRequestRows& request) {
    constexpr double kUnknownRows = 1000;
    if (request.node == nullptr || request.node->type != T_FuncExpr) return false;
    const List* arguments = reinterpret_cast<const FuncExpr*>(request.node)->args;
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(request.funcid));
    if (!HeapTupleIsValid(function)) return false;
    Oid* types = nullptr;
    char** names = nullptr;
    char* modes = nullptr;
    const int count = std::min(get_func_arg_info(function, &types, &names, &modes), list_length(arguments));
    ReleaseSysCache(function);
    for (int i = 0; names != nullptr && i < count; ++i) {
        if (std::string_view(names[i]) != "max_matches" || types[i] != INT8OID) continue;
        auto* given = static_cast<::Node*>(list_nth(arguments, i));
        const auto* limit = reinterpret_cast<const Const*>(
            request.root != nullptr ? estimate_expression_value(request.root, given) : given);
        const bool is_known = limit->xpr.type == T_Const && !limit->constisnull;
        request.rows =
            is_known ? std::clamp(static_cast<double>(DatumGetInt64(limit->constvalue)), 1.0, kUnknownRows)
                     : kUnknownRows;
        return true;
    }
    return false;
}

}  // namespace

// PARALLEL SAFE is said of a function whatever its arguments. The planner offers each call for simplification
// before it considers workers for it, which is the moment to take that back.
GM_FUNCTION(graphmatch_groups_support) {
    const auto* request = reinterpret_cast<const SupportRequestSimplify*>(PG_GETARG_POINTER(0));
    if (request->type == T_SupportRequestRows) {
        auto* rows = reinterpret_cast<SupportRequestRows*>(PG_GETARG_POINTER(0));
        PG_RETURN_POINTER(guarded([&] { return estimate_rows(*rows); }) ? rows : nullptr);
    }
    if (request->type != T_SupportRequestSimplify || request->root == nullptr ||
        request->root->glob == nullptr) {
        PG_RETURN_POINTER(nullptr);
    }
    guarded([&] {
        for (int i = 0; i < list_length(request->fcall->args); ++i) {
            const auto* argument = static_cast<const ::Node*>(list_nth(request->fcall->args, i));
            if (exprType(argument) == REGCLASSOID && !workers_can_read(argument))
                request->root->glob->parallelModeOK = false;
        }
    });
    PG_RETURN_POINTER(nullptr);
}

}  // namespace gm::pg
