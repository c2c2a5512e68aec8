// PostgreSQL calls this directly and errors jump out of it, so nothing here may need a destructor.
#include "pg/index/thresholds.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pg/bridge/bridge.hpp"
#include "pg/bridge/privileges.hpp"
#include "pg/index/ball.hpp"
#include "pg/index/strategies.hpp"

extern "C" {
#include "catalog/pg_proc.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"
}

namespace gm::pg {
namespace {

// A function that compares a float8, which may be a distance, with a limit above it.
struct Comparison {
    Oid function;
    int distance_side;
    bool is_strict;  // it fails where the two are equal
};

constexpr std::array<Comparison, 8> kComparisons = {{
    {F_FLOAT8LT, 0, true},
    {F_FLOAT8LE, 0, false},
    {F_FLOAT8GT, 1, true},
    {F_FLOAT8GE, 1, false},
    {F_FLOAT84LT, 0, true},
    {F_FLOAT84LE, 0, false},
    {F_FLOAT48GT, 1, true},
    {F_FLOAT48GE, 1, false},
}};

class ThresholdRewriter {
public:
    using Node = ::Node;

    ThresholdRewriter(PlannerInfo* root, const IndexOptInfo* index, Index relation)
        : root_(root), family_(index->opfamily[0]), graph_(index->opcintype[0]), relation_(relation) {}

    // Changes lists and joins in place, and returns what is to stand for the node.
    Node* rewrite(Node* node) {
        if (node == nullptr) return nullptr;
        check_stack_depth();
        if (IsA(node, List)) {
            auto* list = reinterpret_cast<List*>(node);
            for (int i = 0; i < list_length(list); ++i) rewrite_field(lfirst(list_nth_cell(list, i)));
        } else if (IsA(node, FromExpr)) {
            rewrite_field(reinterpret_cast<FromExpr*>(node)->fromlist);
            rewrite_field(reinterpret_cast<FromExpr*>(node)->quals);
        } else if (IsA(node, JoinExpr)) {
            auto* join = reinterpret_cast<JoinExpr*>(node);
            for (Node** part : {&join->larg, &join->rarg, &join->quals}) rewrite_field(*part);
        } else if (IsA(node, RestrictInfo)) {
            rewrite_field(reinterpret_cast<RestrictInfo*>(node)->clause);
            rewrite_field(reinterpret_cast<RestrictInfo*>(node)->orclause);
        } else if (is_andclause(node) || is_orclause(node)) {
            rewrite_field(reinterpret_cast<BoolExpr*>(node)->args);
        } else if (IsA(node, OpExpr)) {
            return rewrite_comparison(reinterpret_cast<OpExpr*>(node));
        }
        return node;
    }

private:
    template <class T>
    void rewrite_field(T*& field) {
        field = reinterpret_cast<T*>(rewrite(reinterpret_cast<Node*>(field)));
    }

    Node* rewrite_comparison(OpExpr* test) {
        auto* const unchanged = reinterpret_cast<Node*>(test);
        set_opfuncid(test);
        const auto* comparison = std::ranges::find(kComparisons, test->opfuncid, &Comparison::function);
        if (comparison == kComparisons.end()) return unchanged;
        List* graphs =
            arguments_of_distance(static_cast<Node*>(list_nth(test->args, comparison->distance_side)));
        if (graphs == NIL || !mentions_relation(graphs) || !find_functions()) return unchanged;

        auto* limit = static_cast<Node*>(list_nth(test->args, 1 - comparison->distance_side));
        if (exprType(limit) == FLOAT4OID) limit = call(F_FLOAT8_FLOAT4, FLOAT8OID, lappend(NIL, limit));
        if (comparison->is_strict) limit = call(just_below_, FLOAT8OID, lappend(NIL, limit));
        if (exprType(limit) != FLOAT8OID) return unchanged;
        if (!contain_var_clause(limit) && !contain_subplans(limit))
            limit = eval_const_expressions(root_, limit);
        return call(within_, BOOLOID, lappend(list_copy(graphs), limit));
    }

    // NIL unless it is `<->` or its function.
    List* arguments_of_distance(Node* node) {
        if (!IsA(node, OpExpr) && !IsA(node, FuncExpr)) return NIL;
        distance_ = get_opcode(get_opfamily_member(family_, graph_, graph_, kDistanceStrategy));
        if (IsA(node, FuncExpr)) {
            const auto* function = reinterpret_cast<FuncExpr*>(node);
            return function->funcid == distance_ ? function->args : NIL;
        }
        const auto* operation = reinterpret_cast<OpExpr*>(node);
        return get_opcode(operation->opno) == distance_ ? operation->args : NIL;
    }

    bool mentions_relation(List* graphs) const {
        return bms_is_member(static_cast<int>(relation_),
                             pull_varnos(root_, reinterpret_cast<Node*>(graphs)));
    }

    // The SQL of an earlier version has neither function, and a user may lack the right to call them.
    bool find_functions() {
        if (!OidIsValid(ball_operator(family_, graph_, kDistanceBall))) return false;
        const auto named = [&](const char* name, std::initializer_list<Oid> types) {
            return GetSysCacheOid3(
                PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                PointerGetDatum(buildoidvector(types.begin(), static_cast<int>(types.size()))),
                ObjectIdGetDatum(get_func_namespace(distance_)));
        };
        within_ = named("graph_within", {graph_, graph_, FLOAT8OID});
        just_below_ = named("graphmatch_just_below", {FLOAT8OID});
        const Oid in_ball = get_opcode(ball_operator(family_, graph_, kDistanceBall));
        return std::ranges::all_of(std::array{distance_, within_, just_below_, in_ball}, [](Oid function) {
            return OidIsValid(function) && may_execute(function);
        });
    }

    static Node* call(Oid function, Oid type, List* arguments) {
        return reinterpret_cast<Node*>(
            makeFuncExpr(function, type, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
    }

    PlannerInfo* root_;
    Oid family_, graph_;
    Index relation_;
    Oid distance_ = InvalidOid, within_ = InvalidOid, just_below_ = InvalidOid;
};

}  // namespace

void expose_thresholds(PlannerInfo* root, RelOptInfo* relation, const IndexOptInfo* index) {
    if (relation->reloptkind == RELOPT_BASEREL) {
        ThresholdRewriter(root, index, relation->relid)
            .rewrite(reinterpret_cast<::Node*>(root->parse->jointree));
        return;
    }
    // A partition, or a branch of a UNION ALL, is yet to copy its conditions from those above it.
    for (Index child = relation->relid;
         root->append_rel_array != nullptr && root->append_rel_array[child] != nullptr;) {
        child = root->append_rel_array[child]->parent_relid;
        const RelOptInfo* parent = root->simple_rel_array[child];
        if (parent == nullptr) return;
        ThresholdRewriter rewriter(root, index, child);
        rewriter.rewrite(reinterpret_cast<::Node*>(parent->baserestrictinfo));
        rewriter.rewrite(reinterpret_cast<::Node*>(parent->joininfo));
    }
}

// The greatest number that is less, in PostgreSQL's order, where NaN comes after infinity.
GM_FUNCTION(graphmatch_just_below) {
    const double limit = PG_GETARG_FLOAT8(0);
    PG_RETURN_FLOAT8(std::isnan(limit) ? HUGE_VAL : std::nextafter(limit, -HUGE_VAL));
}

}  // namespace gm::pg
