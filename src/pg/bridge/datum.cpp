#include "pg/bridge/datum.hpp"

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"
#include "base/string_table.hpp"
#include "graph/text.hpp"
#include "pg/bridge/settings.hpp"

extern "C" {
#include "access/detoast.h"
#include "access/table.h"
#include "access/tableam.h"
#include "mb/pg_wchar.h"
#include "utils/array.h"
#include "utils/jsonb.h"
#include "utils/syscache.h"
}

namespace gm::pg {
namespace {

// The functions in this namespace may ereport(), and run inside guarded().

std::string_view converted(std::string_view text, char* (*convert)(const char*, int, int)) {
    if (GetDatabaseEncoding() == PG_UTF8) return text;
    const char* result = convert(text.data(), static_cast<int>(text.size()), PG_UTF8);
    return result == text.data() ? text : std::string_view(result);
}

Datum varlena_datum(std::string_view bytes) {
    if (!AllocSizeIsValid(bytes.size() + VARHDRSZ)) {
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("result of %zu bytes is larger than a value can hold", bytes.size()));
    }
    return PointerGetDatum(cstring_to_text_with_len(bytes.data(), static_cast<int>(bytes.size())));
}

char* server_cstring(std::string_view text) {
    const std::string_view server = converted(text, pg_any_to_server);
    char* copy = static_cast<char*>(palloc(server.size() + 1));
    copy[server.copy(copy, server.size())] = '\0';
    return copy;
}

// In another encoding the keys may sort differently, so there it goes by way of text.
Datum jsonb_datum(std::string_view utf8) {
    const Datum jsonb = varlena_datum(utf8);
    if (GetDatabaseEncoding() == PG_UTF8) return jsonb;
    const char* text = DatumGetCString(DirectFunctionCall1(jsonb_out, jsonb));
    return DirectFunctionCall1(jsonb_in, CStringGetDatum(server_cstring(text)));
}

OptionalText scalar_text(const JsonbValue& value) {
    switch (value.type) {
        case jbvString:
            return converted({value.val.string.val, static_cast<size_t>(value.val.string.len)},
                             pg_server_to_any);
        case jbvNumeric:
            return DatumGetCString(DirectFunctionCall1(numeric_out, PointerGetDatum(value.val.numeric)));
        case jbvBool:
            return value.val.boolean ? "true" : "false";
        default:
            return std::nullopt;
    }
}

}  // namespace

namespace {

std::string list_text(JsonbContainer* array, const std::string& subject) {
    std::string list;
    for (uint32_t at = 0; at < JsonContainerSize(array); ++at) {
        poll_cancel();
        const OptionalText item =
            guarded([&] { return scalar_text(*getIthJsonbValueFromContainer(array, at)); });
        if (!item) throw Error(sqlstate::kInvalidParameter, subject + " must be an array of names");
        (list += '\0') += *item;
    }
    return list;
}

}  // namespace

Oid graph_type_in(Oid schema) {
    return guarded([&] {
        return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("graph"),
                               ObjectIdGetDatum(schema));
    });
}

varlena* detoast(Datum value) {
    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(value));
    if (!VARATT_IS_EXTERNAL_ONDISK(stored)) return pg_detoast_datum_packed(stored);
    varatt_external pointer;
    VARATT_EXTERNAL_GET_POINTER(pointer, stored);
    const auto size = static_cast<int32>(VARATT_EXTERNAL_GET_EXTSIZE(pointer));
    const bool compressed = size < pointer.va_rawsize - VARHDRSZ;
    if (compressed || size == 0) return pg_detoast_datum_packed(stored);

    auto* plain = static_cast<varlena*>(palloc(size + VARHDRSZ));
    prefer_huge_pages(plain, size);
    SET_VARSIZE(plain, size + VARHDRSZ);
    Relation chunks = table_open(pointer.va_toastrelid, AccessShareLock);
    table_relation_fetch_toast_slice(chunks, pointer.va_valueid, size, 0, size, plain);
    table_close(chunks, AccessShareLock);
    return plain;
}

std::string_view bytes_from(Datum varlena) {
    const auto* value = guarded([&] { return detoast(varlena); });
    return {VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)};
}

std::string_view from_server_encoding(std::string_view text) {
    if (GetDatabaseEncoding() == PG_UTF8) return text;
    return guarded([&] { return converted(text, pg_server_to_any); });
}

std::string_view text_from(Datum text) {
    return from_server_encoding(bytes_from(text));
}

std::string_view rest_of_message(Datum string_info) {
    auto* message = reinterpret_cast<StringInfo>(DatumGetPointer(string_info));
    const std::string_view rest(message->data + message->cursor, message->len - message->cursor);
    message->cursor = message->len;
    return rest;
}

Graph graph_from(Datum graph) {
    Graph result;
    result.open(bytes_from(graph));
    return result;
}

namespace {

std::vector<OptionalText> varlenas_from(Datum array, std::string_view name, Oid type) {
    ArrayType* elements = guarded([&] { return DatumGetArrayTypeP(array); });
    if (ARR_NDIM(elements) > 1) {
        throw Error(sqlstate::kArrayShape, std::string(name) + " must be an array of one dimension, not " +
                                               std::to_string(ARR_NDIM(elements)));
    }
    Datum* values = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    guarded([&] { deconstruct_array(elements, type, -1, false, TYPALIGN_INT, &values, &nulls, &count); });
    std::vector<OptionalText> texts(count);
    for (int i = 0; i < count; ++i) {
        poll_cancel();
        if (!nulls[i]) texts[i] = type == TEXTOID ? text_from(values[i]) : bytes_from(values[i]);
    }
    return texts;
}

}  // namespace

std::vector<OptionalText> text_array_from(Datum array, std::string_view name) {
    return varlenas_from(array, name, TEXTOID);
}

std::vector<OptionalText> bytea_array_from(Datum array, std::string_view name) {
    return varlenas_from(array, name, BYTEAOID);
}

std::vector<std::pair<std::string, std::optional<std::string>>> flat_object_from(Datum jsonb,
                                                                                 std::string_view name,
                                                                                 OptionalText list_key) {
    Jsonb* object = guarded([&] { return DatumGetJsonbP(jsonb); });
    if (!JB_ROOT_IS_OBJECT(object)) {
        throw Error(sqlstate::kInvalidParameter, std::string(name) + " must be a JSON object",
                    R"(Write it as {"key": value, ...}.)");
    }
    std::vector<std::pair<std::string, std::optional<std::string>>> members;
    JsonbIterator* iterator = guarded([&] { return JsonbIteratorInit(&object->root); });
    for (JsonbValue value;;) {
        poll_cancel();
        const JsonbIteratorToken token = guarded([&] { return JsonbIteratorNext(&iterator, &value, true); });
        if (token == WJB_DONE) return members;
        if (token != WJB_KEY && token != WJB_VALUE) continue;
        if (value.type == jbvBinary && members.back().first == list_key &&
            JsonContainerIsArray(value.val.binary.data)) {
            members.back().second = list_text(
                value.val.binary.data, "the value of " + in_quotes(*list_key) + " in " + std::string(name));
            continue;
        }
        if (value.type == jbvBinary) {
            throw Error(sqlstate::kInvalidParameter, "the value of " + in_quotes(members.back().first) +
                                                         " in " + std::string(name) +
                                                         " must not be an array or object");
        }
        const OptionalText text = guarded([&] { return scalar_text(value); });
        if (token == WJB_KEY) {
            members.emplace_back(*text, std::nullopt);
        } else {
            members.back().second = text;
        }
    }
}

std::optional<Datum> nested_member(Datum jsonb, std::string_view key) {
    const Jsonb* member = guarded([&]() -> Jsonb* {
        Jsonb* object = DatumGetJsonbP(jsonb);
        if (!JB_ROOT_IS_OBJECT(object)) return nullptr;
        JsonbValue* value =
            getKeyJsonValueFromContainer(&object->root, key.data(), static_cast<int>(key.size()), nullptr);
        return value != nullptr && value->type == jbvBinary ? JsonbValueToJsonb(value) : nullptr;
    });
    return member != nullptr ? std::optional(PointerGetDatum(member)) : std::nullopt;
}

Mapping mapping_from(Datum jsonb, const Graph& query, const Graph& target, const MappingRules& rules) {
    const auto find = [&](const StringTable& ids, const std::string& id, const std::string& side) {
        const Node node = ids.find(id);
        if (node != kNoNode) return node;
        throw Error(sqlstate::kInvalidParameter,
                    rules.mapping + " names node " + in_quotes(id) + ", which is not in the " + side,
                    "A mapping is {\"" + rules.query + " node id\": \"" + rules.target + " node id\", ...}.");
    };
    const StringTable query_ids = query.id_table();
    const StringTable target_ids = target.id_table();
    Mapping mapping(query.node_count(), kNoNode);
    std::vector<bool> used(target.node_count());
    for (const auto& [ours, theirs] : flat_object_from(jsonb, rules.mapping)) {
        const Node node = find(query_ids, ours, rules.query);
        if (!theirs && !rules.allows_null) {
            throw Error(sqlstate::kNullValue,
                        rules.mapping + " gives node " + in_quotes(ours) + " no partner",
                        "Leave the node out.");
        }
        if (!theirs) continue;
        mapping[node] = find(target_ids, *theirs, rules.target);
        if (used[mapping[node]]) {
            throw Error(sqlstate::kInvalidParameter,
                        rules.mapping + " uses " + rules.target + " node " + in_quotes(*theirs) + " twice",
                        "A mapping must be one-to-one.");
        }
        used[mapping[node]] = true;
    }
    return mapping;
}

const Graph& dumpable(const Graph& graph) {
    const NoMemoryLimit no_limit;
    require_short_text(graph);
    if (GetDatabaseEncoding() != PG_UTF8) pfree(const_cast<char*>(to_server_encoding(print_graph(graph))));
    return graph;
}

const char* to_server_encoding(std::string_view text) {
    return guarded([&] { return server_cstring(text); });
}

Datum Value::to_datum() const {
    switch (kind_) {
        case Kind::Text:
            return varlena_datum(converted(bytes_, pg_any_to_server));
        case Kind::Varlena:
            return varlena_datum(bytes_);
        case Kind::Json:
            return DirectFunctionCall1(jsonb_in, CStringGetDatum(server_cstring(bytes_)));
        case Kind::Jsonb:
            return jsonb_datum(bytes_);
        default:
            return datum_;
    }
}

Datum to_datum(const Value& value) {
    return guarded([&] { return value.to_datum(); });
}

}  // namespace gm::pg
