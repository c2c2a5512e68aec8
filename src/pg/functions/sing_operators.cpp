// `target @> query` and `query <@ target`, and the planner's estimate of how many rows they keep.
#include <cmath>
#include <optional>
#include <utility>

#include "exact/matcher.hpp"
#include "pg/bridge/datum.hpp"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "nodes/nodeFuncs.h"
#include "utils/selfuncs.h"
}

namespace gm::pg {
namespace {

// A query that is ready for any number of targets.
class Containment {
public:
    explicit Containment(std::string_view query, uint64_t step_budget = exact::kUnlimited)
        : query_(Graph::copy_of(query)), matcher_(query_, {.step_budget = step_budget}) {}

    bool is_for(std::string_view query) const { return query == query_.graph().bytes(); }
    bool holds_in(std::string_view target) {
        target_.open(target);
        return matcher_.count(target_, 1) == 1;
    }

private:
    Query query_;
    exact::Matcher matcher_;
    Graph target_;
};

// Lives with the call site, so that a query is prepared once and not for each row.
struct CallSite {
    MemoryContextCallback on_reset;
    Containment* containment;

    void forget() { delete std::exchange(containment, nullptr); }

    static CallSite& of(FmgrInfo* function) {
        if (function->fn_extra == nullptr) {
            guarded([&] {
                auto* site =
                    static_cast<CallSite*>(MemoryContextAllocZero(function->fn_mcxt, sizeof(CallSite)));
                site->on_reset.func = [](void* self) { static_cast<CallSite*>(self)->forget(); };
                site->on_reset.arg = site;
                MemoryContextRegisterResetCallback(function->fn_mcxt, &site->on_reset);
                function->fn_extra = site;
            });
        }
        return *static_cast<CallSite*>(function->fn_extra);
    }
};

Datum contains(FunctionCallInfo fcinfo, Datum target, Datum query) {
    CallSite& site = CallSite::of(fcinfo->flinfo);
    const std::string_view query_bytes = bytes_from(query);
    if (site.containment == nullptr || !site.containment->is_for(query_bytes)) {
        site.forget();
        site.containment = new Containment(query_bytes);
    }
    return BoolGetDatum(site.containment->holds_in(bytes_from(target)));
}

// Runs the operator on the graphs that ANALYZE kept of a column. A test that runs out of steps counts as
// false.
class Estimator {
public:
    Estimator(Datum constant, bool column_is_target)
        : constant_(graph_from(constant)), column_is_target_(column_is_target) {}

    // Without statistics: each node and edge of a query makes a match somewhat less likely.
    double guess() const {
        if (!column_is_target_) return kUnknownSelectivity;
        return std::max(kLeastGuess,
                        std::pow(kSharePerElement, constant_.node_count() + constant_.edge_count()));
    }

    double from_statistics(HeapTuple statistics) {
        const double not_null = 1 - reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics))->stanullfrac;
        double common = 0;
        double common_matches = 0;
        for_each_value(statistics, STATISTIC_KIND_MCV, [&](bool holds, double frequency) {
            common += frequency;
            common_matches += holds ? frequency : 0;
        });
        // The guess counts as one more sample, which decides where there are few or none of them match.
        double samples = 1;
        double matches = guess();
        for_each_value(statistics, STATISTIC_KIND_HISTOGRAM, [&](bool holds, double) {
            ++samples;
            matches += holds ? 1 : 0;
        });
        const double share = std::max(matches / samples, std::min(guess(), 0.1 / samples));
        return std::clamp(common_matches + std::max(0.0, not_null - common) * share, 0.0, 1.0);
    }

    static constexpr double kUnknownSelectivity = 0.005;

private:
    static constexpr double kSharePerElement = 0.8;
    static constexpr double kLeastGuess = 0.0005;
    static constexpr uint64_t kStepsPerSample = 10000;

    template <class Visit>
    void for_each_value(HeapTuple statistics, int kind, Visit visit) {
        const int parts = ATTSTATSSLOT_VALUES | (kind == STATISTIC_KIND_MCV ? ATTSTATSSLOT_NUMBERS : 0);
        AttStatsSlot slot;
        if (!guarded([&] { return get_attstatsslot(&slot, statistics, kind, InvalidOid, parts); })) return;
        const Release free([&] { free_attstatsslot(&slot); });
        for (int i = 0; i < slot.nvalues; ++i) {
            visit(holds_for(graph_from(slot.values[i])), i < slot.nnumbers ? slot.numbers[i] : 0);
        }
    }

    // An empty query is an error, but that is for the executor to raise.
    bool holds_for(const Graph& sample) {
        const Graph& query = column_is_target_ ? constant_ : sample;
        if (query.node_count() == 0) return false;
        if (!containment_ || !column_is_target_) containment_.emplace(query.bytes(), kStepsPerSample);
        return containment_->holds_in((column_is_target_ ? sample : constant_).bytes());
    }

    Graph constant_;
    bool column_is_target_;
    std::optional<Containment> containment_;
};

double selectivity(FunctionCallInfo fcinfo, bool target_is_left) {
    using Node = ::Node;  // for IsA()
    auto* root = reinterpret_cast<PlannerInfo*>(PG_GETARG_POINTER(0));
    auto* operands = reinterpret_cast<List*>(PG_GETARG_POINTER(2));
    VariableStatData column;
    Node* other = nullptr;
    bool column_is_left = false;
    if (!guarded([&] {
            return get_restriction_variable(root, operands, PG_GETARG_INT32(3), &column, &other,
                                            &column_is_left);
        })) {
        return Estimator::kUnknownSelectivity;
    }
    const Release release([&] { ReleaseVariableStats(column); });
    // The estimator can be attached to any operator.
    const Oid type = graph_type_in(guarded([&] { return get_func_namespace(fcinfo->flinfo->fn_oid); }));
    const bool of_graphs =
        guarded([&] { return getBaseType(exprType(other)) == type && getBaseType(column.atttype) == type; });
    if (!of_graphs || !IsA(other, Const)) return Estimator::kUnknownSelectivity;
    const auto* constant = reinterpret_cast<const Const*>(other);
    if (constant->constisnull) return 0;

    Estimator estimator(constant->constvalue, column_is_left == target_is_left);
    // The estimate would tell something of rows that the user may not see.
    const bool may_look = HeapTupleIsValid(column.statsTuple) && guarded([&] {
                              return statistic_proc_security_check(&column, get_opcode(PG_GETARG_OID(1)));
                          });
    return may_look ? estimator.from_statistics(column.statsTuple) : estimator.guess();
}

}  // namespace

GM_FUNCTION(graph_contains) {
    return contains(fcinfo, PG_GETARG_DATUM(0), PG_GETARG_DATUM(1));
}

GM_FUNCTION(graph_contained) {
    return contains(fcinfo, PG_GETARG_DATUM(1), PG_GETARG_DATUM(0));
}

GM_FUNCTION(graph_contains_sel) {
    PG_RETURN_FLOAT8(selectivity(fcinfo, true));
}

GM_FUNCTION(graph_contained_sel) {
    PG_RETURN_FLOAT8(selectivity(fcinfo, false));
}

}  // namespace gm::pg
