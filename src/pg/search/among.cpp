#include "pg/search/among.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace gm::pg {
namespace {

// A forecast from a graph costs some 10 to 100 times one from an index.
constexpr double kRowsPerKeyWhenSmall = 25;

// SQL for the wanted keys, each once, in the key's own type.
std::string select_wanted(const Collection& collection) {
    const char* type = guarded([&] {
        return format_type_extended(collection.key().type, -1,
                                    FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
    });
    return std::string("SELECT DISTINCT given::") + type + " AS key FROM pg_catalog.unnest($1) given";
}

std::string join_rows(const Collection& collection) {
    return "JOIN (" + collection.select_all() + ") stored (key, graph) ON stored.key " +
           collection.key_equality() + " wanted.key";
}

}  // namespace

Among::Among(const Collection& collection, Datum keys, OptionalText excluded, bool missing_ok)
    : collection_(collection), array_(keys) {
    std::optional<std::string> missing;
    for (Cursor rows("SELECT wanted.key, stored.key, stored.graph IS NOT NULL FROM (" +
                         select_wanted(collection) + ") wanted LEFT " + join_rows(collection),
                     {{TEXTARRAYOID, keys}});
         rows.next();) {
        if (const OptionalText key = rows.text(1)) {
            keys_.intern(*key);
            graphs_ += DatumGetBool(rows.datum(2).value_or(0)) && key != excluded ? 1 : 0;
        } else if (const OptionalText wanted = rows.text(0)) {
            if (!missing || *wanted < *missing) missing = *wanted;
        } else {
            throw Error(sqlstate::kNullValue, "among must not contain a null key");
        }
    }
    if (missing && !missing_ok) {
        throw Error(sqlstate::kUndefinedObject,
                    "there is no graph " + in_quotes(*missing) + " in collection " +
                        in_quotes(relation_name(collection.oid())),
                    "Each element of among must be the key of a row, unless you pass missing_ok => true.");
    }
    const double rows = estimated_rows(collection.oid());
    is_small_ = rows == 0 || keys_.size() * kRowsPerKeyWhenSmall <= rows;
}

Cursor Among::rows() const {
    return Cursor("SELECT stored.key, stored.graph FROM (" + select_wanted(collection_) + ") wanted " +
                      join_rows(collection_),
                  {{TEXTARRAYOID, array_}});
}

}  // namespace gm::pg
