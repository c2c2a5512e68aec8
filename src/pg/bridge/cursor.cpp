#include "pg/bridge/cursor.hpp"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace gm::pg {
namespace {

// Few enough that rows with large graphs do not pile up.
constexpr long kRowsPerFetch = 64;

// SPI leaves its own memory context current, and frees it at the end. Our callers' memory must outlive that.
template <class Work>
void keeping_context(Work work) {
    MemoryContext context = CurrentMemoryContext;
    work();
    MemoryContextSwitchTo(context);
}

}  // namespace

std::string quoted_identifier(const char* name) {
    return guarded([&] { return quote_identifier(name); });
}

std::string qualified_name(Oid schema, const char* name) {
    return guarded([&] { return quote_qualified_identifier(get_namespace_name(schema), name); });
}

std::string qualified_relation_name(Oid relation) {
    const char* name = guarded([&] { return get_rel_name(relation); });
    return qualified_name(guarded([&] { return get_rel_namespace(relation); }), name);
}

std::string relation_name(Oid relation) {
    return std::string(from_server_encoding(guarded(
        [&] { return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(relation))); })));
}

TextOutput::TextOutput(Oid type) : type_(guarded([&] { return getBaseType(type); })) {
    guarded([&] {
        Oid function = InvalidOid;
        bool is_varlena = false;
        getTypeOutputInfo(type, &function, &is_varlena);
        fmgr_info(function, &function_);
    });
}

std::string_view TextOutput::operator()(Datum value) const {
    std::string_view printed;
    if (type_ == TEXTOID || type_ == VARCHAROID || type_ == BPCHAROID) {
        const text* plain = DatumGetTextPP(value);
        printed = {VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain)};
        if (type_ == BPCHAROID) printed = printed.substr(0, printed.find_last_not_of(' ') + 1);
    } else if (type_ == BOOLOID) {
        printed = DatumGetBool(value) ? "true" : "false";
    } else {
        printed = OutputFunctionCall(&function_, value);
    }
    if (GetDatabaseEncoding() == PG_UTF8) return printed;
    const char* utf8 = pg_server_to_any(printed.data(), static_cast<int>(printed.size()), PG_UTF8);
    return utf8 == printed.data() ? printed : std::string_view(utf8);
}

Cursor::Cursor(const std::string& sql, std::initializer_list<Parameter> parameters) {
    std::vector<Oid> types;
    std::vector<Datum> values;
    for (const Parameter& parameter : parameters) {
        types.push_back(parameter.type);
        values.push_back(parameter.value);
    }
    guarded([&] {
        keeping_context([&] {
            SPI_connect();
            row_memory_ = AllocSetContextCreate(CurrentMemoryContext, "graphmatch row", ALLOCSET_SMALL_SIZES);
            portal_ =
                SPI_cursor_open_with_args(nullptr, sql.c_str(), static_cast<int>(types.size()), types.data(),
                                          values.data(), nullptr, true, CURSOR_OPT_NO_SCROLL);
        });
    });
    for (int column = 0; column < portal_->tupDesc->natts; ++column) outputs_.emplace_back(type(column));
}

std::optional<int> Cursor::find_column(std::string_view name) const {
    for (int column = 0; column < column_count(); ++column) {
        if (name == this->name(column)) return column;
    }
    return std::nullopt;
}

bool Cursor::next() {
    MemoryContextReset(row_memory_);
    if (fetched_ == nullptr || next_row_ == fetched_->numvals) {
        guarded([&] {
            keeping_context([&] {
                SPI_freetuptable(fetched_);
                SPI_cursor_fetch(portal_, true, kRowsPerFetch);
            });
        });
        fetched_ = SPI_tuptable;
        next_row_ = 0;
    }
    if (next_row_++ < fetched_->numvals) return true;
    guarded([&] {
        keeping_context([&] {
            SPI_cursor_close(portal_);
            SPI_finish();
        });
    });
    return false;
}

std::optional<Datum> Cursor::datum(int column) const {
    bool is_null = false;
    const Datum value = guarded([&] {
        return SPI_getbinval(fetched_->vals[next_row_ - 1], fetched_->tupdesc, column + 1, &is_null);
    });
    if (is_null) return std::nullopt;
    return value;
}

OptionalText Cursor::text(int column) const {
    const std::optional<Datum> value = datum(column);
    if (!value) return std::nullopt;
    return guarded([&] {
        MemoryContext outer = MemoryContextSwitchTo(row_memory_);
        const std::string_view printed = outputs_[column](*value);
        MemoryContextSwitchTo(outer);
        return printed;
    });
}

void execute(const std::string& sql) {
    guarded([&] {
        SPI_connect();
        const int status = SPI_execute(sql.c_str(), false, 0);
        if (status < 0) elog(ERROR, "could not run \"%s\": %s", sql.c_str(), SPI_result_code_string(status));
        SPI_finish();
    });
}

}  // namespace gm::pg
