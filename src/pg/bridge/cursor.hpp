// Reads the rows of an SQL query through the executor, with the caller's privileges and snapshot.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "pg/bridge/datum.hpp"

extern "C" {
#include "executor/spi.h"
}

namespace gm::pg {

// SQL and these names are in the server's encoding.
std::string quoted_identifier(const char* name);
std::string qualified_name(Oid schema, const char* name);
std::string qualified_relation_name(Oid relation);

// A relation's name for a message: in UTF-8, and with its schema if the search path needs it.
std::string relation_name(Oid relation);

// Prints values of one type in UTF-8, as a cast to text does: char(n) loses its padding.
class TextOutput {
public:
    explicit TextOutput(Oid type);
    // The text lives in the value or in the current memory context. Call it inside guarded().
    std::string_view operator()(Datum value) const;

private:
    Oid type_;
    mutable FmgrInfo function_{};
};

class Cursor {
public:
    struct Parameter {
        Oid type;
        Datum value;
    };

    // The query must be read-only. Read each cursor to its end, which closes it, before opening another.
    explicit Cursor(const std::string& sql, std::initializer_list<Parameter> parameters = {});

    int column_count() const { return portal_->tupDesc->natts; }
    // In the server's encoding.
    const char* name(int column) const { return NameStr(TupleDescAttr(portal_->tupDesc, column)->attname); }
    std::optional<int> find_column(std::string_view name) const;
    Oid type(int column) const { return TupleDescAttr(portal_->tupDesc, column)->atttypid; }

    // Moves to the next row. What the getters gave for the last one is gone.
    bool next();
    std::optional<Datum> datum(int column) const;
    OptionalText text(int column) const;  // of a value of any type

private:
    MemoryContext row_memory_ = nullptr;
    Portal portal_ = nullptr;
    std::vector<TextOutput> outputs_;
    SPITupleTable* fetched_ = nullptr;
    uint64_t next_row_ = 0;
};

// Runs a command that changes things.
void execute(const std::string& sql);

}  // namespace gm::pg
