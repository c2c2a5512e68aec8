// The two graphs of a symmetric function, of which one is often the same from call to call: a constant, a
// parameter, or the outer row of a join. That one is fetched and prepared once.
#pragma once

#include <array>
#include <string>

#include "base/memory.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/functions/query_needs.hpp"

extern "C" {
#include "nodes/primnodes.h"
}

namespace gm::pg {

// Prepared::read(graph) takes in the kept graph, which stays open until the next read().
template <class Prepared>
class RepeatedPair {
public:
    // `a` and `b` are the function's first two arguments, or parts of them.
    static RepeatedPair& of(FunctionCallInfo fcinfo, Datum a, Datum b) {
        auto& pair = call_site_state<RepeatedPair>(fcinfo);
        pair.take(fcinfo, {a, b});
        check_comparable(pair.is_checked_, pair.kept_, pair.other_);
        return pair;
    }

    Prepared& prepared() { return prepared_; }
    const Graph& kept() const { return kept_; }
    const Graph& other() const { return other_; }

private:
    static constexpr int kNeither = -1;
    // Preparing takes up to ten times a graph's size, and each place in a query keeps its own.
    static constexpr size_t kMemoryParts = 32;

    // As it was passed, which may be compressed or just the address of a TOAST value. Empty for a pointer
    // into memory, whose target may change.
    static std::string_view raw_bytes(Datum value) {
        const char* start = DatumGetPointer(value);
        if (VARATT_IS_EXTERNAL(start) && !VARATT_IS_EXTERNAL_ONDISK(start)) return {};
        return {start, VARSIZE_ANY(start)};
    }

    // A parameter does not count, as PL/pgSQL changes those between calls.
    static bool is_constant_argument(FunctionCallInfo fcinfo, int number) {
        const ::Node* call = fcinfo->flinfo->fn_expr;
        const List* arguments = call == nullptr            ? NIL
                                : call->type == T_OpExpr   ? reinterpret_cast<const OpExpr*>(call)->args
                                : call->type == T_FuncExpr ? reinterpret_cast<const FuncExpr*>(call)->args
                                                           : NIL;
        return number < list_length(arguments) &&
               static_cast<const ::Node*>(list_nth(arguments, number))->type == T_Const;
    }

    bool repeats(int side, Datum value) const {
        return !last_[side].empty() && last_[side] == raw_bytes(value);
    }

    static bool fits(std::string_view bytes) { return bytes.size() <= memory_limit() / kMemoryParts; }

    // Whether the side is as it was at the last call of this.
    bool note(int side, Datum value, std::string_view bytes) {
        if (repeats(side, value)) return true;
        last_[side] = fits(bytes) ? raw_bytes(value) : std::string_view();
        return false;
    }

    void take(FunctionCallInfo fcinfo, std::array<Datum, 2> values) {
        if (side_ != kNeither && (is_constant_ || repeats(side_, values[side_]))) {
            const int other = 1 - side_;
            const std::string_view bytes = bytes_from(values[other]);
            // Where both repeat, more is saved by keeping the larger.
            if (bytes.size() <= 2 * kept_bytes_.size() || !note(other, values[other], bytes))
                return other_.open(bytes);
        }

        const int last_side = std::exchange(side_, kNeither);
        const std::array bytes = {bytes_from(values[0]), bytes_from(values[1])};
        // If neither side has repeated, the smaller is cheaper to prepare. But the side that was kept last
        // may be a join's outer side, which is likely to repeat next.
        const int smaller = bytes[0].size() < bytes[1].size() ? 0 : 1;
        int side = last_side != kNeither && bytes[last_side].size() <= 2 * bytes[smaller].size() ? last_side
                                                                                                 : smaller;
        for (const int each : {smaller, 1 - smaller}) {
            if (note(each, values[each], bytes[each])) side = each;
        }
        other_.open(bytes[1 - side]);
        if (fits(bytes[side])) kept_bytes_ = bytes[side];
        kept_.open(fits(bytes[side]) ? kept_bytes_ : bytes[side]);
        prepared_.read(kept_);
        if (!fits(bytes[side])) return;
        side_ = side;
        is_constant_ = is_constant_argument(fcinfo, side);
    }

    std::array<std::string, 2> last_;
    int side_ = kNeither;  // of the kept graph, if that can be used again
    bool is_constant_ = false;
    bool is_checked_ = false;
    std::string kept_bytes_;
    Graph kept_, other_;
    Prepared prepared_;
};

}  // namespace gm::pg
