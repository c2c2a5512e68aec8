#include "pg/index/truncation.hpp"

#include <cstring>
#include <optional>

#include "pg/bridge/bridge.hpp"

extern "C" {
#include "access/table.h"
#include "commands/defrem.h"
#include "commands/vacuum.h"
#include "tcop/pquery.h"
}

namespace gm::pg {
namespace {

// An index is not told VACUUM's options. But VACUUM only runs as a statement of its own, so the active portal
// holds them. Autovacuum has no portal.
std::optional<bool> truncate_option_of_command() {
    if (ActivePortal == nullptr || list_length(ActivePortal->stmts) != 1) return std::nullopt;
    const ::Node* command = static_cast<PlannedStmt*>(linitial(ActivePortal->stmts))->utilityStmt;
    if (command == nullptr || command->type != T_VacuumStmt) return std::nullopt;
    const List* options = reinterpret_cast<const VacuumStmt*>(command)->options;
    for (int i = list_length(options); i-- > 0;) {
        auto* option = static_cast<DefElem*>(list_nth(options, i));
        if (std::strcmp(option->defname, "truncate") == 0) return defGetBoolean(option);
    }
    return std::nullopt;
}

bool truncate_option_of_table(Oid table_oid) {
    Relation table = table_open(table_oid, NoLock);
    const auto* options = reinterpret_cast<const StdRdOptions*>(table->rd_options);
#if PG_VERSION_NUM >= 180000
    const bool allowed =
        options != nullptr && options->vacuum_truncate_set ? options->vacuum_truncate : vacuum_truncate;
#else
    const bool allowed = options == nullptr || options->vacuum_truncate;
#endif
    table_close(table, NoLock);
    return allowed;
}

}  // namespace

bool vacuum_may_truncate(Relation index) {
    return guarded([&] {
        return truncate_option_of_command().value_or(truncate_option_of_table(index->rd_index->indrelid));
    });
}

}  // namespace gm::pg
