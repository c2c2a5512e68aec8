#include "pg/bridge/privileges.hpp"

#include "pg/bridge/cursor.hpp"

extern "C" {
#include "catalog/objectaddress.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "executor/executor.h"
#include "utils/acl.h"
#include "utils/rls.h"
}

namespace gm::pg {

bool may_select(Oid table, AttrNumber column) {
    return guarded([&] {
        const Oid user = GetUserId();
        // A regclass can be given as a number, which no look-up of a name has checked.
#if PG_VERSION_NUM >= 160000
        const AclResult schema =
            object_aclcheck(NamespaceRelationId, get_rel_namespace(table), user, ACL_USAGE);
#else
        const AclResult schema = pg_namespace_aclcheck(get_rel_namespace(table), user, ACL_USAGE);
#endif
        const bool granted =
            pg_class_aclcheck(table, user, ACL_SELECT) == ACLCHECK_OK ||
            (column != 0 && pg_attribute_aclcheck(table, column, user, ACL_SELECT) == ACLCHECK_OK);
        return schema == ACLCHECK_OK && granted;
    });
}

bool has_policies(Oid table) {
    return guarded([&] { return check_enable_rls(table, InvalidOid, true) == RLS_ENABLED; });
}

bool may_read_every_row(Oid table, AttrNumber column) {
    return may_select(table, column) && !has_policies(table);
}

// Auditing extensions expect their hook to be called as part of a statement. So this runs a real statement,
// which reads no row.
void announce_read(Oid table, std::initializer_list<AttrNumber> columns) {
    if (ExecutorCheckPerms_hook == nullptr) return;
    std::string list;
    for (const AttrNumber column : columns) {
        if (!list.empty()) list += ", ";
        list +=
            column == 0 ? "*" : quoted_identifier(guarded([&] { return get_attname(table, column, false); }));
    }
    Cursor("SELECT " + list + " FROM " + qualified_relation_name(table) + " LIMIT 0").next();
}

bool may_execute(Oid function) {
#if PG_VERSION_NUM >= 160000
    return object_aclcheck(ProcedureRelationId, function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
#else
    return pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

bool owns(Oid relation) {
#if PG_VERSION_NUM >= 160000
    return guarded([&] { return object_ownercheck(RelationRelationId, relation, GetUserId()); });
#else
    return guarded([&] { return pg_class_ownercheck(relation, GetUserId()); });
#endif
}

void require_ownership(Oid relation) {
    if (owns(relation)) return;
    guarded([&] {
        aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(get_rel_relkind(relation)),
                       get_rel_name(relation));
    });
}

}  // namespace gm::pg
