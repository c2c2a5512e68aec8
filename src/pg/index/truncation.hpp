// Whether the VACUUM that is running may give an index's free pages back to the file system.
#pragma once

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

// Decides as PostgreSQL does for the table: by the command's TRUNCATE option, or else by vacuum_truncate.
bool vacuum_may_truncate(Relation index);

}  // namespace gm::pg
