// PostgreSQL calls this directly and errors jump out of it, so nothing here may need a destructor.
#include "pg/index/validate.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "pg/index/strategies.hpp"

extern "C" {
#include "access/amvalidate.h"
#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_amproc.h"
#include "catalog/pg_opclass.h"
#include "utils/regproc.h"
#include "utils/syscache.h"
}

namespace gm::pg {
namespace {

std::span<const IndexKind* const> index_kinds;

// What a scan takes the operator of a strategy to be. Its left side is always a graph.
struct StrategyOperator {
    uint16 strategy;
    const char* symbol;  // of its function in this library
    const char* right_type;
    bool is_ordering;  // it gives a float8 for ORDER BY, and the others a bool for WHERE
};

constexpr std::array<StrategyOperator, kLastStrategy> kStrategyOperators = {{
    {kContainsStrategy, "graph_contains", "graph", false},
    {kDistanceStrategy, "graph_distance", "graph", true},
    {kPatternStrategy, "graph_matches", "graphquery", false},
    {kContainedStrategy, "graph_contained", "graph", false},
    {kDistanceBallStrategy, "graph_in_distance_ball", "graph_distance_ball", false},
    {kEditBallStrategy, "graph_in_edit_ball", "graph_edit_ball", false},
}};

template <class Form>
Form catalog_row(SysCacheIdentifier cache, Oid oid) {
    HeapTuple tuple = SearchSysCache1(cache, ObjectIdGetDatum(oid));
    if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for object %u", oid);
    const Form form = *reinterpret_cast<const Form*>(GETSTRUCT(tuple));
    ReleaseSysCache(tuple);
    return form;
}

template <class Form, class Visit>
void for_each_member(SysCacheIdentifier cache, Oid family, Visit visit) {
    CatCList* list = SearchSysCacheList1(cache, ObjectIdGetDatum(family));
    for (int i = 0; i < list->n_members; ++i)
        visit(*reinterpret_cast<const Form*>(GETSTRUCT(&list->members[i]->tuple)));
    ReleaseCatCacheList(list);
}

class Validator {
public:
    explicit Validator(Oid operator_class)
        : class_(catalog_row<FormData_pg_opclass>(CLAOID, operator_class)),
          handler_(catalog_row<FormData_pg_am>(AMOID, class_.opcmethod).amhandler),
          graph_(type_named("graph")) {}

    bool run() {
        if (class_.opcintype != graph_) fault("is not for the type graph");
        for_each_member<FormData_pg_amproc>(AMPROCNUM, class_.opcfamily,
                                            [&](const FormData_pg_amproc& function) { check(function); });
        if (!OidIsValid(get_opfamily_proc(class_.opcfamily, class_.opcintype, class_.opcintype,
                                          kKindSupportFunction)))
            fault(psprintf("is missing support function %d", kKindSupportFunction));
        for_each_member<FormData_pg_amop>(AMOPSTRATEGY, class_.opcfamily,
                                          [&](const FormData_pg_amop& member) { check(member); });
        return is_valid_;
    }

private:
    void fault(const char* what) {
        ereport(
            INFO, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
            errmsg("operator class \"%s\" of access method graphmatch %s", NameStr(class_.opcname), what));
        is_valid_ = false;
    }

    Oid type_named(const char* name) const {
        return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                               ObjectIdGetDatum(get_func_namespace(handler_)));
    }

    // It goes by the catalog, because calling a function of the wrong sort could crash.
    bool is_from_library(Oid function, const char* wanted_symbol) const {
        char *our_library = nullptr, *library = nullptr, *symbol = nullptr;
        fmgr_symbol(handler_, &our_library, &symbol);
        fmgr_symbol(function, &library, &symbol);
        return library != nullptr && our_library != nullptr && std::strcmp(library, our_library) == 0 &&
               std::strcmp(symbol, wanted_symbol) == 0;
    }

    void check(const FormData_pg_amproc& function) {
        const auto has = [&](const char* what) {
            fault(psprintf("has the support function %s %s", format_procedure(function.amproc), what));
        };
        if (function.amprocnum != kKindSupportFunction) return has("under an invalid number");
        if (function.amproclefttype != graph_ || function.amprocrighttype != graph_)
            return has("for a type other than graph");
        if (!check_amproc_signature(function.amproc, INTERNALOID, true, 1, 1, INTERNALOID))
            return has("with a wrong signature");
        for (const IndexKind* kind : index_kinds) {
            if (is_from_library(function.amproc, psprintf("graph_%s_support", kind->name))) kind_ = kind;
        }
        if (kind_ == nullptr) has("that names no kind of index");
    }

    // A class need not have every operator that its kind can serve. Those of earlier versions do not.
    void check(const FormData_pg_amop& member) {
        const auto has = [&](const char* what) {
            fault(psprintf("has the operator %s as strategy %d, %s", format_operator(member.amopopr),
                           member.amopstrategy, what));
        };
        const auto* wanted =
            std::ranges::find(kStrategyOperators, member.amopstrategy, &StrategyOperator::strategy);
        if (wanted == kStrategyOperators.end()) return has("which is an invalid number");
        if (!check_amop_signature(member.amopopr, wanted->is_ordering ? FLOAT8OID : BOOLOID, graph_,
                                  type_named(wanted->right_type)))
            return has("with a wrong signature");
        if (!is_from_library(get_opcode(member.amopopr), wanted->symbol))
            return has(psprintf("which must be the operator of %s", wanted->symbol));
        if (wanted->is_ordering != (member.amoppurpose == AMOP_ORDER) ||
            (wanted->is_ordering && !opfamily_can_sort_type(member.amopsortfamily, FLOAT8OID)))
            return has("with a wrong ORDER BY specification");
        if (kind_ != nullptr &&
            (is_substructure_strategy(wanted->strategy) ? kind_->containment_filter == nullptr
                                                        : !kind_->has_features))
            has("which its kind of index cannot serve");
    }

    const FormData_pg_opclass class_;
    const Oid handler_;
    const Oid graph_;
    const IndexKind* kind_ = nullptr;
    bool is_valid_ = true;
};

}  // namespace

void set_index_kinds(std::span<const IndexKind* const> kinds) {
    index_kinds = kinds;
}

bool validate_operator_class(Oid operator_class) {
    return Validator(operator_class).run();
}

}  // namespace gm::pg
