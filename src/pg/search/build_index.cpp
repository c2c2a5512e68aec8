#include "pg/search/build_index.hpp"

#include "base/error.hpp"
#include "pg/bridge/privileges.hpp"
#include "pg/index/directory.hpp"
#include "pg/search/search.hpp"

extern "C" {
#include "catalog/namespace.h"
#include "commands/defrem.h"
#include "commands/tablespace.h"
}

namespace gm::pg {
namespace {

int option_in_force(Relation index, const IndexKind& kind) {
    if (index->rd_rel->relkind != RELKIND_INDEX) return declared_option(index, kind.option);
    return Directory::read(index).fixed.option;
}

bool may_index(Oid table) {
    return owns(table) && guarded([&] {
               return get_rel_relkind(table) == RELKIND_RELATION &&
                      !isOtherTempNamespace(get_rel_namespace(table));
           });
}

// Finds, creates or replaces the index of one table. `schema` is the extension's.
Oid ensure_index(Oid table, const char* column, const IndexKind& kind, int option, Oid schema) {
    const AttrNumber number = guarded([&] { return get_attnum(table, column); });
    const auto find = [&](const std::function<bool(Relation)>& accept) {
        return find_index(table, number, kind, accept);
    };
    const auto as_asked = [&](Relation index) {
        return index->rd_index->indisvalid && option_in_force(index, kind) == option;
    };
    if (const Oid index = find(as_asked)) return index;

    // An index that is replaced keeps its name and its tablespace.
    std::string name;
    std::string tablespace;
    if (const Oid old = find([](Relation) { return true; })) {
        name = quoted_identifier(guarded([&] { return get_rel_name(old); }));
        if (const Oid space = guarded([&] { return get_rel_tablespace(old); })) {
            tablespace =
                " TABLESPACE " + quoted_identifier(guarded([&] { return get_tablespace_name(space); }));
        }
        execute("DROP INDEX " + qualified_relation_name(old));
    } else {
        name = quoted_identifier(guarded([&] {
            return ChooseRelationName(get_rel_name(table), kind.name, "idx", get_rel_namespace(table), false);
        }));
    }
    execute("CREATE INDEX " + name + " ON " + qualified_relation_name(table) + " USING graphmatch (" +
            quoted_identifier(column) + " " + qualified_name(schema, kind.operator_class) + ") WITH (" +
            kind.option.name + " = " + std::to_string(option) + ")" + tablespace);
    return find(as_asked);
}

}  // namespace

Datum build_index(FunctionCallInfo fcinfo, const IndexKind& kind) {
    const Arguments arguments(fcinfo);
    const int option = kind.option.checked(arguments.integer(kind.option.name));
    // The lock that CREATE INDEX takes, made exclusive so that two callers do not both create one. It comes
    // before any weaker one, which would be in the way of the other caller's DROP INDEX.
    const Oid table = collection_argument(arguments);
    require_ownership(table);
    lock_named_relation(table, ShareRowExclusiveLock);
    const Collection collection(arguments);
    if (collection.relkind() == RELKIND_VIEW || collection.relkind() == RELKIND_FOREIGN_TABLE) {
        throw Error(
            sqlstate::kWrongObjectType, "cannot index " + in_quotes(relation_name(collection.oid())),
            "Views and foreign tables are searched without an index. A materialized view can have one.");
    }

    const auto build_on = [&](Oid each) {
        return ensure_index(each, collection.graph().name.c_str(), kind, option,
                            arguments.extension_schema());
    };
    const Oid index = build_on(table);
    if (collection.relkind() == RELKIND_RELATION) {
        // CREATE INDEX reaches partitions, but not the tables that inherit, which are searched all the same.
        for (const Oid child : family_of(table, AccessShareLock)) {
            if (child == table || !may_index(child)) continue;
            lock_named_relation(child, ShareRowExclusiveLock);
            build_on(child);
        }
    }
    return ObjectIdGetDatum(index);
}

}  // namespace gm::pg
