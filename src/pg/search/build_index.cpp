#include "pg/search/build_index.hpp"

#include "base/error.hpp"
#include "pg/bridge/privileges.hpp"
#include "pg/index/directory.hpp"
#include "pg/search/search.hpp"

extern "C" {
#include "commands/defrem.h"
#include "commands/tablespace.h"
}

namespace gm::pg {
namespace {

int option_in_force(Relation index, const IndexKind& kind) {
    if (index->rd_rel->relkind != RELKIND_INDEX) return declared_option(index, kind.option);
    return Directory::read(index).fixed.option;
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

    const auto find = [&](const std::function<bool(Relation)>& accept) {
        return find_index(collection.oid(), collection.graph().number, kind, accept);
    };
    const auto as_asked = [&](Relation index) {
        return index->rd_index->indisvalid && option_in_force(index, kind) == option;
    };
    if (const Oid index = find(as_asked)) return ObjectIdGetDatum(index);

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
            return ChooseRelationName(get_rel_name(collection.oid()), kind.name, "idx",
                                      get_rel_namespace(collection.oid()), false);
        }));
    }
    execute("CREATE INDEX " + name + " ON " + qualified_relation_name(collection.oid()) +
            " USING graphmatch (" + quoted_identifier(collection.graph().name.c_str()) + " " +
            qualified_name(arguments.extension_schema(), kind.operator_class) + ") WITH (" +
            kind.option.name + " = " + std::to_string(option) + ")" + tablespace);
    return ObjectIdGetDatum(find(as_asked));
}

}  // namespace gm::pg
