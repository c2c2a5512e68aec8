// Keeps a function that takes `groups` out of parallel plans where a worker could not read that relation.
#include "pg/bridge/bridge.hpp"

extern "C" {
#include "access/htup_details.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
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

}  // namespace

// PARALLEL SAFE is said of a function whatever its arguments. The planner offers each call for simplification
// before it considers workers for it, which is the moment to take that back.
GM_FUNCTION(graphmatch_groups_support) {
    const auto* request = reinterpret_cast<const SupportRequestSimplify*>(PG_GETARG_POINTER(0));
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
