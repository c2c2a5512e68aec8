// The planner's estimate of how many rows @>, <@ and @@ keep.
#include <cmath>
#include <optional>

#include "pg/bridge/datum.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "pg/functions/column_samples.hpp"
#include "pg/functions/prepared_match.hpp"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "nodes/nodeFuncs.h"
#include "utils/selfuncs.h"
}

namespace gm::pg {
namespace {

// Runs the operator on the graphs that ANALYZE kept of a column. A test that runs out of steps counts as
// false.
class Estimator {
public:
    Estimator(Datum constant, bool column_is_target, QueryType type)
        : constant_(bytes_from(constant)), column_is_target_(column_is_target), type_(type) {
        if (column_is_target) {
            prepare(constant_);
        } else {
            target_.open(constant_);
        }
    }

    // Without statistics: each node and edge of a query makes a match somewhat less likely.
    double guess() const {
        if (!column_is_target_) return kUnknownSelectivity;
        if (!match_) return 1;
        const Graph& query = match_->query().graph();
        return std::max(kLeastGuess, std::pow(kSharePerElement, query.node_count() + query.edge_count()));
    }

    double from_statistics(HeapTuple statistics) {
        const double not_null = 1 - reinterpret_cast<Form_pg_statistic>(GETSTRUCT(statistics))->stanullfrac;
        double common = 0;
        double common_matches = 0;
        for_each_sample(statistics, STATISTIC_KIND_MCV, [&](std::string_view sample, double frequency) {
            common += frequency;
            common_matches += holds_for(sample) ? frequency : 0;
        });
        // The guess counts as one more sample. So it decides the estimate if there are few samples, or if
        // none matches.
        double samples = 1;
        double matches = guess();
        for_each_sample(statistics, STATISTIC_KIND_HISTOGRAM, [&](std::string_view sample, double) {
            ++samples;
            matches += holds_for(sample) ? 1 : 0;
        });
        // The notice is raised here too, since an index may rule out every row, and the operator then never
        // runs.
        if (column_is_target_ && match_) match_->needs().tell();
        const double share = std::max(matches / samples, std::min(guess(), 0.1 / samples));
        return std::clamp(common_matches + std::max(0.0, not_null - common) * share, 0.0, 1.0);
    }

    static constexpr double kUnknownSelectivity = 0.005;

private:
    static constexpr double kSharePerElement = 0.8;
    static constexpr double kLeastGuess = 0.0005;
    static constexpr uint64_t kStepsPerSample = 10000;

    // An empty query is an error, but that is for the executor to raise.
    void prepare(std::string_view query) {
        match_.reset();
        if (type_ == QueryType::Pattern || Graph::copy_of(query).node_count() > 0)
            match_.emplace(query, type_, kStepsPerSample);
    }

    bool holds_for(std::string_view sample) {
        if (column_is_target_) {
            target_.open(sample);
        } else {
            // Preparing takes far longer than this test.
            if (type_ == QueryType::Graph && Graph::copy_of(sample).node_count() > target_.node_count())
                return false;
            prepare(sample);
        }
        return match_ && match_->holds_in(target_);
    }

    std::string_view constant_;
    bool column_is_target_;
    QueryType type_;
    Graph target_;
    std::optional<PreparedMatch> match_;
};

double selectivity(FunctionCallInfo fcinfo, QueryType query_type, bool target_is_left = true) {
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
    const Oid schema = guarded([&] { return get_func_namespace(fcinfo->flinfo->fn_oid); });
    const Oid of_target = graph_type_in(schema);
    const Oid of_query = query_type == QueryType::Graph ? of_target : graphquery_type_in(schema);
    const Oid of_column = guarded([&] { return getBaseType(column.atttype); });
    const Oid of_other = guarded([&] { return getBaseType(exprType(other)); });
    const bool column_is_target =
        query_type == QueryType::Graph ? column_is_left == target_is_left : of_column == of_target;
    const bool types_fit = of_column == (column_is_target ? of_target : of_query) &&
                           of_other == (column_is_target ? of_query : of_target);
    if (!types_fit || !IsA(other, Const)) return Estimator::kUnknownSelectivity;
    const auto* constant = reinterpret_cast<const Const*>(other);
    if (constant->constisnull) return 0;

    Estimator estimator(constant->constvalue, column_is_target, query_type);
    // The estimate would tell something of rows that the user may not see.
    const bool may_look = HeapTupleIsValid(column.statsTuple) && guarded([&] {
                              return statistic_proc_security_check(&column, get_opcode(PG_GETARG_OID(1)));
                          });
    return may_look ? estimator.from_statistics(column.statsTuple) : estimator.guess();
}

}  // namespace

GM_FUNCTION(graph_contains_sel) {
    PG_RETURN_FLOAT8(selectivity(fcinfo, QueryType::Graph));
}

GM_FUNCTION(graph_contained_sel) {
    PG_RETURN_FLOAT8(selectivity(fcinfo, QueryType::Graph, false));
}

GM_FUNCTION(graph_matches_sel) {
    PG_RETURN_FLOAT8(selectivity(fcinfo, QueryType::Pattern));
}

}  // namespace gm::pg
