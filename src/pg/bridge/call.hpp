// A call from SQL: its arguments by name, and the rows that it returns.
#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>

#include "pg/bridge/datum.hpp"

extern "C" {
#include "utils/tuplestore.h"
}

namespace gm::pg {

// By name, so that functions share the code for arguments that they have in different places.
// The plain getters raise an error for NULL.
class Arguments {
public:
    explicit Arguments(FunctionCallInfo fcinfo);

    const char* function_name() const { return function_name_; }
    Oid extension_schema() const { return schema_; }

    bool has(std::string_view name) const;
    bool is_null(std::string_view name) const { return fcinfo_->args[position(name)].isnull; }
    Oid type(std::string_view name) const { return types_[position(name)]; }

    Datum datum(std::string_view name) const;
    bool boolean(std::string_view name) const { return DatumGetBool(datum(name)); }
    double real(std::string_view name) const { return DatumGetFloat8(datum(name)); }
    Oid oid(std::string_view name) const { return DatumGetObjectId(datum(name)); }
    std::string_view text(std::string_view name) const { return text_from(datum(name)); }
    Graph graph(std::string_view name) const { return graph_from(datum(name)); }

    // An int or a bigint, which must be `least` or more.
    int64_t integer(std::string_view name, int64_t least = INT64_MIN) const;
    std::optional<int64_t> optional_integer(std::string_view name, int64_t least = INT64_MIN) const;

private:
    int position(std::string_view name) const;

    FunctionCallInfo fcinfo_;
    const char* function_name_ = nullptr;
    Oid schema_ = InvalidOid;
    Oid* types_ = nullptr;
    char** names_ = nullptr;
};

// The result of a set-returning function, which makes one of these first and ends with `return rows.done()`.
class Rows {
public:
    explicit Rows(FunctionCallInfo fcinfo);

    void add(std::initializer_list<Value> columns);
    int64_t count() const { return count_; }
    Datum done() const { return 0; }

private:
    Tuplestorestate* store_ = nullptr;
    TupleDesc description_ = nullptr;
    ScratchContext scratch_;
    int64_t count_ = 0;
};

// For a notice that a function would otherwise raise for every row. Make it static.
class OncePerStatement {
public:
    bool is_spent() const;
    // Whether this is the first call in the statement.
    bool spend();

private:
    int64_t statement_start_ = 0;
};

// Both texts are UTF-8.
void notice(std::string_view message, std::string_view hint = {});
// For the notices of NumberReader, in functions that may be called for every row. Each kind comes once in a
// statement.
void notice_of_number(std::string_view message, std::string_view hint);
void warning(std::string_view message, std::string_view hint = {});

}  // namespace gm::pg
