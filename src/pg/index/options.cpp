#include "pg/index/options.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/error.hpp"
#include "pg/bridge/bridge.hpp"
#include "pg/index/kind.hpp"

extern "C" {
#include "access/genam.h"
#include "access/reloptions.h"
#include "access/table.h"
#include "catalog/objectaccess.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"
}

namespace gm::pg {

const IndexOption kNoOption{};
const IndexOption kArrayBitsOption{"s_bit", "Bits in a neighbour array", 64, 1, 4096};
const IndexOption kPathLengthOption{"path_length", "Most edges in an indexed path", 4, 1, 10};
const IndexOption kMaxDistanceOption{"d_max", "Greatest distance between the nodes of an indexed pair", 3, 1,
                                     64};

namespace {

constexpr int kUnset = -1;
constexpr std::array kOptions = {&kArrayBitsOption, &kPathLengthOption, &kMaxDistanceOption};

struct ParsedOptions {
    int32 varlena_header;
    std::array<int, kOptions.size()> values;
};

relopt_kind option_kind;
object_access_hook_type next_object_access_hook = nullptr;
// Set when PostgreSQL asks us to validate options. While it is false, the hook can ignore changes to the
// catalog.
bool options_may_have_changed = false;

int value_in(const bytea* options, size_t number) {
    return options != nullptr ? reinterpret_cast<const ParsedOptions*>(options)->values[number] : kUnset;
}

// Raises an error if `options` set another class's option, unless `before` had it so already.
void refuse_foreign_options(const bytea* options, const bytea* before, const IndexOption& own) {
    for (size_t i = 0; i < kOptions.size(); ++i) {
        const int value = value_in(options, i);
        if (kOptions[i] == &own || value == kUnset || value == value_in(before, i)) continue;
        throw Error(
            sqlstate::kInvalidParameter,
            "parameter " + in_quotes(kOptions[i]->name) + " does not apply to this operator class",
            &own == &kNoOption ? "It has no parameter." : std::string("Its parameter is ") + own.name + ".");
    }
}

// The options that the running command has just stored, which the caches do not show yet.
const bytea* options_just_stored(Oid index) {
    Relation catalog = table_open(RelationRelationId, AccessShareLock);
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(index));
    SysScanDesc scan = systable_beginscan(catalog, ClassOidIndexId, true, SnapshotSelf, 1, &key);
    HeapTuple tuple = systable_getnext(scan);
    const bytea* options =
        tuple != nullptr ? extractRelOptions(tuple, RelationGetDescr(catalog), parse_index_options) : nullptr;
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return options;
}

// PostgreSQL validates options without saying for which index, so ALTER INDEX is checked once it has run.
void check_altered_index(ObjectAccessType access, Oid catalog, Oid object, int column, void* argument) {
    if (next_object_access_hook != nullptr)
        next_object_access_hook(access, catalog, object, column, argument);
    if (access != OAT_POST_ALTER || catalog != RelationRelationId || column != 0) return;
    if (!std::exchange(options_may_have_changed, false) || get_rel_relkind(object) != RELKIND_INDEX) return;
    Relation index = RelationIdGetRelation(object);
    enter([&] {
        if (const IndexKind* kind = kind_of(index)) {
            const bytea* stored = guarded([&] { return options_just_stored(object); });
            refuse_foreign_options(stored, index->rd_options, kind->option);
        }
    });
    RelationClose(index);
}

}  // namespace

int IndexOption::checked(int64_t value) const {
    require_argument(value >= least && value <= most, name,
                     "between " + std::to_string(least) + " and " + std::to_string(most),
                     static_cast<double>(value));
    return static_cast<int>(value);
}

void define_index_options() {
    option_kind = add_reloption_kind();
    for (const IndexOption* option : kOptions) {
        add_int_reloption(option_kind, option->name, option->description, kUnset, option->least, option->most,
                          AccessExclusiveLock);
    }
    next_object_access_hook = std::exchange(object_access_hook, check_altered_index);
}

bytea* parse_index_options(Datum options, bool validate) {
    if (validate) options_may_have_changed = true;
    std::array<relopt_parse_elt, kOptions.size()> table{};
    for (size_t i = 0; i < table.size(); ++i) {
        table[i].optname = kOptions[i]->name;
        table[i].opttype = RELOPT_TYPE_INT;
        table[i].offset = static_cast<int>(offsetof(ParsedOptions, values) + i * sizeof(int));
    }
    return static_cast<bytea*>(
        build_reloptions(options, validate, option_kind, sizeof(ParsedOptions), table.data(), table.size()));
}

int declared_option(Relation index, const IndexOption& option) {
    // ALTER INDEX of 0.1.0 accepted any class's option, and that must not stop a rebuild. A concurrent
    // build runs in a later transaction than the one that made the index.
    const bool is_new = index->rd_createSubid != InvalidSubTransactionId || !index->rd_index->indisvalid;
    if (is_new) refuse_foreign_options(index->rd_options, nullptr, option);
    if (&option == &kNoOption) return 0;
    const int value = value_in(index->rd_options, std::ranges::find(kOptions, &option) - kOptions.begin());
    return value != kUnset ? value : option.fallback;
}

}  // namespace gm::pg
