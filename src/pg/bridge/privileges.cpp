#include "pg/bridge/privileges.hpp"

#include "pg/bridge/bridge.hpp"

extern "C" {
#include "catalog/objectaddress.h"
#include "catalog/pg_namespace.h"
#include "utils/acl.h"
#include "utils/rls.h"
}

namespace gm::pg {

bool may_read_every_row(Oid table, AttrNumber column) {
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
        return schema == ACLCHECK_OK && granted && check_enable_rls(table, InvalidOid, true) != RLS_ENABLED;
    });
}

void require_ownership(Oid relation) {
    guarded([&] {
#if PG_VERSION_NUM >= 160000
        const bool owns = object_ownercheck(RelationRelationId, relation, GetUserId());
#else
        const bool owns = pg_class_ownercheck(relation, GetUserId());
#endif
        if (!owns)
            aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(get_rel_relkind(relation)),
                           get_rel_name(relation));
    });
}

}  // namespace gm::pg
