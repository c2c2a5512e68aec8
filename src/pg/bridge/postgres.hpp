// The PostgreSQL headers that the whole of src/pg uses. Include this before any other of them.
#pragma once

extern "C" {
#include "postgres.h"

#include "catalog/pg_type.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
}

// PostgreSQL 19 replaces get_relation_info_hook, which pg/index/planning.cpp needs.
#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 190000
#error "graphmatch supports PostgreSQL 15 to 18"
#endif
