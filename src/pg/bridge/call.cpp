#include "pg/bridge/call.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "base/error.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "utils/syscache.h"
}

namespace gm::pg {

Arguments::Arguments(FunctionCallInfo fcinfo) : fcinfo_(fcinfo) {
    guarded([&] {
        HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
        if (!HeapTupleIsValid(tuple))
            elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
        const auto* function = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
        function_name_ = pstrdup(NameStr(function->proname));
        schema_ = function->pronamespace;
        char* modes = nullptr;
        get_func_arg_info(tuple, &types_, &names_, &modes);
        ReleaseSysCache(tuple);
    });
}

bool Arguments::has(std::string_view name) const {
    return names_ != nullptr && std::find(names_, names_ + fcinfo_->nargs, name) != names_ + fcinfo_->nargs;
}

int Arguments::position(std::string_view name) const {
    for (int i = 0; names_ != nullptr && i < fcinfo_->nargs; ++i) {
        if (name == names_[i]) return i;
    }
    throw std::logic_error(std::string(function_name_) + " has no argument " + std::string(name));
}

Datum Arguments::datum(std::string_view name) const {
    if (is_null(name)) {
        throw Error(sqlstate::kNullValue, std::string(name) + " must not be null",
                    "Pass a value, or leave the argument out if it has a default.");
    }
    return fcinfo_->args[position(name)].value;
}

int64_t Arguments::integer(std::string_view name, int64_t least) const {
    const int64_t value = type(name) == INT8OID ? DatumGetInt64(datum(name)) : DatumGetInt32(datum(name));
    require_argument(value >= least, name, "at least " + std::to_string(least), static_cast<double>(value));
    return value;
}

std::optional<int64_t> Arguments::optional_integer(std::string_view name, int64_t least) const {
    if (is_null(name)) return std::nullopt;
    return integer(name, least);
}

Rows::Rows(FunctionCallInfo fcinfo) {
    guarded([&] { InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC); });
    const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
    store_ = result->setResult;
    description_ = result->setDesc;
}

void Rows::add(std::initializer_list<Value> columns) {
    constexpr size_t kMostColumns = 16;
    if (columns.size() != static_cast<size_t>(description_->natts) || columns.size() > kMostColumns) {
        throw std::logic_error("row does not fit the function's declaration");
    }
    scratch_.run([&] {
        CHECK_FOR_INTERRUPTS();
        std::array<Datum, kMostColumns> values;
        std::array<bool, kMostColumns> nulls;
        for (size_t i = 0; i < columns.size(); ++i) {
            values[i] = columns.begin()[i].to_datum();
            nulls[i] = columns.begin()[i].is_null();
        }
        tuplestore_putvalues(store_, description_, values.data(), nulls.data());
    });
    scratch_.reset();
    ++count_;
}

bool OncePerStatement::is_spent() const {
    return statement_start_ == GetCurrentStatementStartTimestamp();
}

bool OncePerStatement::spend() {
    const bool was_spent = is_spent();
    statement_start_ = GetCurrentStatementStartTimestamp();
    return !was_spent;
}

static void tell_client(int level, std::string_view message, std::string_view hint) {
    const char* message_text = to_server_encoding(message);
    const char* hint_text = to_server_encoding(hint);
    guarded([&] {
        ereport(level, errmsg_internal("%s", message_text), hint.empty() ? 0 : errhint("%s", hint_text));
    });
}

void notice(std::string_view message, std::string_view hint) {
    tell_client(NOTICE, message, hint);
}

void notice_of_number(std::string_view message, std::string_view hint) {
    static OncePerStatement rounded, kept_as_text;
    if ((message.starts_with("rounded") ? rounded : kept_as_text).spend()) notice(message, hint);
}

void warning(std::string_view message, std::string_view hint) {
    tell_client(WARNING, message, hint);
}

}  // namespace gm::pg
