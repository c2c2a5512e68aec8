// The nhbitmap type, its aggregate and its range operator.
#include <vector>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/text.hpp"
#include "pg/bridge/datum.hpp"
#include "pg/bridge/settings.hpp"
#include "tale/index/nhbitmap.hpp"

extern "C" {
#include "executor/executor.h"
#include "lib/stringinfo.h"
#include "utils/array.h"
#include "utils/varbit.h"
}

namespace gm::pg {
namespace {

tale::NhBitmap bitmap_from(Datum value) {
    return {bytes_from(value), sqlstate::kDamagedValue};
}

// A new value, unless its text would be too long for a dump.
Datum dumpable_bitmap(std::string_view bytes) {
    const tale::NhBitmap bitmap(bytes, sqlstate::kBadBinary);
    if ((uint64_t{bitmap.bits()} + 1) * bitmap.rows() > kMostDumpedBytes) {
        throw Error(sqlstate::kLimitExceeded,
                    "an nhbitmap of " + counted(bitmap.rows(), "array") + " could not be dumped",
                    "Split the arrays among several values.");
    }
    return to_datum(Bytes{bytes});
}

template <class Visit>
void for_each_one(const bits8* array, uint32_t bits, Visit visit) {
    for (uint32_t bit = 0; bit < bits; ++bit) {
        if ((array[bit / 8] & 0x80U >> bit % 8) != 0) visit(bit);
    }
}

void require_length(const VarBit* array, uint32_t bits) {
    if (static_cast<uint32_t>(VARBITLEN(array)) == bits) return;
    throw Error(sqlstate::kLengthMismatch,
                "bit array has " + std::to_string(VARBITLEN(array)) + " bits, but the bitmap's arrays have " +
                    std::to_string(bits),
                "Give all arrays the same length.");
}

Datum probe(Datum bitmap_datum, Datum query_datum, int32 max_misses) {
    require_argument(max_misses >= 0, "max_misses", "at least 0", max_misses);
    const tale::NhBitmap bitmap = bitmap_from(bitmap_datum);
    const VarBit* query = guarded([&] { return DatumGetVarBitP(query_datum); });
    if (bitmap.rows() > 0) require_length(query, bitmap.bits());
    std::vector<uint32_t> ones;
    for_each_one(VARBITS(query), bitmap.bits(), [&](uint32_t bit) { ones.push_back(bit); });

    std::vector<Datum> rows;
    for (const uint32_t row : bitmap.probe(ones, max_misses)) rows.push_back(UInt32GetDatum(row + 1));
    return guarded([&] {
        return PointerGetDatum(construct_array(rows.data(), static_cast<int>(rows.size()), INT4OID,
                                               sizeof(int32), true, TYPALIGN_INT));
    });
}

// The aggregate's state: the arrays so far, one after another.
struct Arrays {
    uint32_t bits;
    StringInfoData bytes;
};

}  // namespace

GM_FUNCTION(nhbitmap_in) {
    return dumpable_bitmap(tale::parse_nhbitmap(PG_GETARG_CSTRING(0)));
}

GM_FUNCTION(nhbitmap_out) {
    const NoMemoryLimit no_limit;
    return CStringGetDatum(to_server_encoding(bitmap_from(PG_GETARG_DATUM(0)).text()));
}

GM_FUNCTION(nhbitmap_recv) {
    return dumpable_bitmap(rest_of_message(PG_GETARG_DATUM(0)));
}

GM_FUNCTION(nhbitmap_send) {
    return to_datum(Bytes{bytes_from(PG_GETARG_DATUM(0))});
}

GM_FUNCTION(nhbitmap_probe) {
    return probe(PG_GETARG_DATUM(0), PG_GETARG_DATUM(1), PG_GETARG_INT32(2));
}

GM_FUNCTION(nhbitmap_within) {
    const auto field = [&](AttrNumber number) {
        return guarded([&] {
            NullableDatum result{};
            result.value = GetAttributeByNum(PG_GETARG_HEAPTUPLEHEADER(1), number, &result.isnull);
            return result;
        });
    };
    const NullableDatum query = field(1);
    const NullableDatum max_misses = field(2);
    if (query.isnull || max_misses.isnull) PG_RETURN_NULL();
    return probe(PG_GETARG_DATUM(0), query.value, DatumGetInt32(max_misses.value));
}

GM_FUNCTION(nhbitmap_agg_add) {
    MemoryContext context = nullptr;
    if (AggCheckCallContext(fcinfo, &context) == 0)
        throw Error(sqlstate::kUnsupported, "nhbitmap_agg_add is for nhbitmap_agg alone");
    auto* arrays = PG_ARGISNULL(0) ? nullptr : reinterpret_cast<Arrays*>(PG_GETARG_POINTER(0));
    if (PG_ARGISNULL(1)) {
        fcinfo->isnull = arrays == nullptr;
        PG_RETURN_POINTER(arrays);
    }
    const VarBit* array = guarded([&] { return PG_GETARG_VARBIT_P(1); });
    require_argument(VARBITLEN(array) > 0, "a bit array's length", "at least 1", VARBITLEN(array));
    if (arrays != nullptr) require_length(array, arrays->bits);
    guarded([&] {
        if (arrays == nullptr) {
            MemoryContext outer = MemoryContextSwitchTo(context);
            arrays = static_cast<Arrays*>(palloc(sizeof(Arrays)));
            arrays->bits = VARBITLEN(array);
            initStringInfo(&arrays->bytes);
            MemoryContextSwitchTo(outer);
        }
        appendBinaryStringInfo(&arrays->bytes, reinterpret_cast<const char*>(VARBITS(array)),
                               static_cast<int>(VARBITBYTES(array)));
    });
    PG_RETURN_POINTER(arrays);
}

GM_FUNCTION(nhbitmap_agg_finish) {
    const auto* arrays = reinterpret_cast<Arrays*>(PG_GETARG_POINTER(0));
    const size_t array_bytes = (arrays->bits + 7) / 8;
    const size_t rows = arrays->bytes.len / array_bytes;
    tale::NhBitmapBuilder builder(arrays->bits, rows);
    for (uint32_t row = 0; row < rows; ++row) {
        poll_cancel();
        const auto* array = reinterpret_cast<const bits8*>(arrays->bytes.data + row * array_bytes);
        for_each_one(array, arrays->bits, [&](uint32_t bit) { builder.set(row, bit); });
    }
    return dumpable_bitmap(builder.bytes());
}

}  // namespace gm::pg
