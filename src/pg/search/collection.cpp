#include "pg/search/collection.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "pg/bridge/cursor.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/sysattr.h"
#include "catalog/namespace.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_operator.h"
#include "storage/lmgr.h"
#include "utils/syscache.h"
#include "utils/typcache.h"
}

namespace gm::pg {
namespace {

constexpr const char* kKeyHint =
    "Pass the key of a row. To pass a graph itself, cast it: '(a:C)--(b:O)'::graph.";
constexpr const char* kMoleculeHint =
    "Pass the key of a row. To pass a molecule, write graph_molecule('...'), or for sing_match and "
    "sing_count molecule_query('...').";
constexpr const char* kCreateTable = "CREATE TABLE graphs (graph_id text PRIMARY KEY, graph graph);";

Collection::Column column_of(Relation relation, AttrNumber number) {
    const FormData_pg_attribute* attribute = TupleDescAttr(RelationGetDescr(relation), number - 1);
    return {NameStr(attribute->attname), number, guarded([&] { return getBaseType(attribute->atttypid); })};
}

}  // namespace

Oid collection_argument(const Arguments& arguments) {
    if (!arguments.is_null("collection")) return arguments.oid("collection");
    const Oid oid = guarded([] { return RelnameGetRelid("graphs"); });
    if (OidIsValid(oid)) return oid;
    const char* message = "no collection was named, and there is no table \"graphs\" on the search path";
    if (InSecurityRestrictedOperation() || guarded([] { return fetch_search_path(false); }) == NIL) {
        throw Error(sqlstate::kUndefinedTable, message,
                    "Pass collection => 'graphs', in the definition of the view if this is one.",
                    "A restore has no search path, nor has a materialized view from PostgreSQL 17 on.");
    }
    throw Error(sqlstate::kUndefinedTable, message,
                std::string("Pass collection => 'my_table', or run: ") + kCreateTable);
}

std::vector<Oid> family_of(Oid relation, LOCKMODE mode) {
    const List* list = guarded([&] { return find_all_inheritors(relation, mode, nullptr); });
    std::vector<Oid> family(list_length(list));
    for (int i = 0; i < list_length(list); ++i) family[i] = list_nth_oid(list, i);
    return family;
}

double estimated_rows(Oid collection) {
    double rows = 0;
    for (const Oid table : family_of(collection, AccessShareLock)) {
        rows += guarded([&] {
            HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
            if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for relation %u", table);
            const auto* form = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
            const float4 own = form->relkind == RELKIND_PARTITIONED_TABLE ? 0 : form->reltuples;
            ReleaseSysCache(tuple);
            return std::max(own, 0.0F);
        });
    }
    return rows;
}

int64_t count_graphs_in(Oid collection, AttrNumber key, AttrNumber graph) {
    const auto name = [&](AttrNumber column) {
        return quoted_identifier(guarded([&] { return get_attname(collection, column, false); }));
    };
    int64_t count = 0;
    for (Cursor rows("SELECT pg_catalog.count(" + name(graph) + ") FROM " +
                     qualified_relation_name(collection) + " WHERE " + name(key) + " IS NOT NULL");
         rows.next();) {
        count = DatumGetInt64(rows.datum(0).value_or(0));
    }
    return count;
}

void lock_named_relation(Oid relation, LOCKMODE mode) {
    const bool exists = guarded([&] {
        LockRelationOid(relation, mode);
        return SearchSysCacheExists1(RELOID, ObjectIdGetDatum(relation));
    });
    if (!exists)
        throw Error(sqlstate::kUndefinedTable,
                    "relation with OID " + std::to_string(relation) + " does not exist");
}

Collection::Collection(const Arguments& arguments) : oid_(collection_argument(arguments)) {
    lock_named_relation(oid_);
    Relation relation = guarded([&] { return relation_open(oid_, NoLock); });
    const Release close([&] { relation_close(relation, NoLock); });
    relkind_ = relation->rd_rel->relkind;
    if (relkind_ != RELKIND_RELATION && relkind_ != RELKIND_PARTITIONED_TABLE && relkind_ != RELKIND_VIEW &&
        relkind_ != RELKIND_MATVIEW && relkind_ != RELKIND_FOREIGN_TABLE) {
        throw Error(sqlstate::kWrongObjectType, in_quotes(relation_name(oid_)) + " is not a table or view",
                    "A collection is a table or view with a graph column.");
    }
    find_graph_column(relation, graph_type_in(arguments.extension_schema()));
    find_key_column(relation);
}

void Collection::find_graph_column(Relation relation, Oid graph_type) {
    // A generated column, such as a molecule's parent, counts only if there is no other.
    int found = 0;
    for (const bool generated : {false, true}) {
        if (found > 0) break;
        for (AttrNumber number = 1; number <= RelationGetNumberOfAttributes(relation); ++number) {
            const auto* attribute = TupleDescAttr(RelationGetDescr(relation), number - 1);
            if (attribute->attisdropped || (attribute->attgenerated != '\0') != generated) continue;
            Column column = column_of(relation, number);
            if (column.type != graph_type) continue;
            graph_ = std::move(column);
            ++found;
        }
    }
    if (found == 1) return;
    const std::string subject = "collection " + in_quotes(relation_name(oid_));
    if (found == 0) {
        throw Error(sqlstate::kUndefinedColumn, subject + " has no column of type graph",
                    std::string("Add one, or make a table such as: ") + kCreateTable);
    }
    throw Error(sqlstate::kAmbiguousColumn,
                subject + " has " + std::to_string(found) + " columns of type graph",
                "Search a view that has graph_id and just one of them.");
}

void Collection::find_key_column(Relation relation) {
    const AttrNumber number = guarded([&]() -> AttrNumber {
        Oid constraint = InvalidOid;
        const Bitmapset* primary_key = get_primary_key_attnos(oid_, true, &constraint);
        int member = 0;
        if (!bms_get_singleton_member(primary_key, &member)) return get_attnum(oid_, "graph_id");
        // A primary key covers partitions, but not tables that inherit.
        key_is_unique_ = relkind_ == RELKIND_PARTITIONED_TABLE || !relation->rd_rel->relhassubclass;
        return member + FirstLowInvalidHeapAttributeNumber;
    });
    if (number <= 0) {
        throw Error(sqlstate::kUndefinedColumn,
                    "collection " + in_quotes(relation_name(oid_)) + " has no key",
                    "Give it a primary key of one column, or a column named graph_id.");
    }
    key_ = column_of(relation, number);
}

std::string Collection::select_all(const char* more_columns) const {
    return "SELECT " + quoted_identifier(key_.name.c_str()) + ", " + quoted_identifier(graph_.name.c_str()) +
           more_columns + " FROM " + qualified_relation_name(oid_);
}

std::string Collection::key_equality() const {
    const Oid type = key_.type;
    return guarded([&] {
        const Oid oid = lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr;
        if (!OidIsValid(oid)) {
            ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                    errmsg("could not identify an equality operator for the key's type %s",
                           format_type_be(type)));
        }
        HeapTuple tuple = SearchSysCache1(OPEROID, ObjectIdGetDatum(oid));
        if (!HeapTupleIsValid(tuple)) elog(ERROR, "cache lookup failed for operator %u", oid);
        const auto* form = reinterpret_cast<Form_pg_operator>(GETSTRUCT(tuple));
        const char* name =
            psprintf("OPERATOR(%s.%s)", quote_identifier(get_namespace_name(form->oprnamespace)),
                     NameStr(form->oprname));
        ReleaseSysCache(tuple);
        return name;
    });
}

Collection::Entry Collection::find(Datum key_text) const {
    const std::string_view wanted = text_from(key_text);
    const std::string subject = "graph " + in_quotes(wanted);
    const std::string place = " in collection " + in_quotes(relation_name(oid_));
    const char* context = to_server_encoding("while reading the query as a key" + place);
    const Datum key = guarded([&] {
        const auto explain = [](void* text) {
            errcontext_msg("%s", static_cast<const char*>(text));
            if (geterrcode() != ERRCODE_QUERY_CANCELED) errhint("%s", kKeyHint);
        };
        ErrorContextCallback callback{error_context_stack, explain, const_cast<char*>(context)};
        error_context_stack = &callback;
        Oid input = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(key_.type, &input, &parameter);
        const Datum value = OidInputFunctionCall(input, TextDatumGetCString(key_text), parameter, -1);
        error_context_stack = callback.previous;
        return value;
    });
    Cursor rows(
        select_all() + " WHERE " + quoted_identifier(key_.name.c_str()) + " " + key_equality() + " $1",
        {{key_.type, key}});
    if (!rows.next()) {
        throw Error(sqlstate::kUndefinedObject, "there is no " + subject + place,
                    formats::resembles_molecule(wanted) ? kMoleculeHint : kKeyHint);
    }
    Entry found{std::string(rows.text(0).value_or("")), std::nullopt};
    if (const std::optional<Datum> graph = rows.datum(1)) found.graph = Graph::copy_of(bytes_from(*graph));
    if (rows.next()) {
        throw Error(sqlstate::kTooManyRows, "there is more than one " + subject + place,
                    "Give each row its own key.");
    }
    return found;
}

}  // namespace gm::pg
