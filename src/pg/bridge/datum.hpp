// Conversions between PostgreSQL's values and the core's. Text changes encoding here: the core's is UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graph/graph.hpp"
#include "pg/bridge/bridge.hpp"
#include "pg/bridge/named.hpp"

namespace gm::pg {

// The OID of the type graph, given the extension's schema.
Oid graph_type_in(Oid schema);

// pg_detoast_datum_packed(), but quicker for a very large value. Call it inside guarded().
varlena* detoast(Datum value);

// The views below point into the datum or into the current memory context.
std::string_view bytes_from(Datum varlena);
std::string_view text_from(Datum text);
std::string_view from_server_encoding(std::string_view text);
std::string_view rest_of_message(Datum string_info);  // consumes the argument of a receive function
Graph graph_from(Datum graph);
std::vector<OptionalText> text_array_from(Datum array, std::string_view name);
std::vector<OptionalText> bytea_array_from(Datum array, std::string_view name);

// The members of a jsonb object. A value is the text of a string, number or boolean, or nothing for null.
// Anything else raises an error that calls the object `name`. But the member `list_key` may be an array of
// such values, which comes as one text with a NUL before each.
std::vector<std::pair<std::string, std::optional<std::string>>> flat_object_from(Datum jsonb,
                                                                                 std::string_view name,
                                                                                 OptionalText list_key = {});

// The array or object that a jsonb object has under this key, which is ASCII.
std::optional<Datum> nested_member(Datum jsonb, std::string_view key);

// What errors call a mapping and its two graphs, and what it may hold.
struct MappingRules {
    std::string mapping = "mapping";
    std::string query = "query";
    std::string target = "target";
    bool allows_null = true;  // for a node without a partner
};

// {"query id": "target id"}, checked against both graphs and for being one-to-one.
Mapping mapping_from(Datum jsonb, const Graph& query, const Graph& target, const MappingRules& rules = {});

// For every new graph on its way to SQL. Raises an error if it could not be dumped: if its text is too long,
// or has a character that the database's encoding lacks.
const Graph& dumpable(const Graph& graph);

// A C string in the server's encoding.
const char* to_server_encoding(std::string_view text);

struct Bytes {
    std::string_view bytes;  // the content of any varlena: a bytea, a graph, an nhbitmap
};
struct JsonText {
    std::string_view text;
};
struct JsonbBytes {
    std::string_view bytes;  // as NamedMapping::jsonb() gives them
};
struct RawDatum {
    Datum datum;
};

// A C++ value on its way to SQL. It borrows what it is made from.
// NOLINTBEGIN(google-explicit-constructor)
class Value {
public:
    Value(std::nullopt_t) {}
    Value(RawDatum value) : kind_(Kind::Ready), datum_(value.datum) {}
    Value(bool value) : Value(RawDatum{BoolGetDatum(value)}) {}
    Value(int32_t value) : Value(RawDatum{Int32GetDatum(value)}) {}
    Value(uint32_t value) : Value(RawDatum{UInt32GetDatum(value)}) {}  // an int or an oid
    Value(int64_t value) : Value(RawDatum{Int64GetDatum(value)}) {}
    Value(uint64_t value) : Value(RawDatum{UInt64GetDatum(value)}) {}  // a bigint
    Value(double value) : Value(RawDatum{Float8GetDatum(value)}) {}
    Value(std::string_view text) : kind_(Kind::Text), bytes_(text) {}
    Value(const std::string& text) : Value(std::string_view(text)) {}
    Value(const char* text) : Value(std::string_view(text)) {}
    Value(Bytes value) : kind_(Kind::Varlena), bytes_(value.bytes) {}
    Value(const Graph& graph) : Value(Bytes{graph.bytes()}) {}
    Value(JsonText json) : kind_(Kind::Json), bytes_(json.text) {}
    Value(JsonbBytes value) : kind_(Kind::Jsonb), bytes_(value.bytes) {}
    Value(const NamedMapping& mapping) : kind_(Kind::Jsonb), bytes_(mapping.jsonb()) {}
    Value(const NamedEdges& edges) : kind_(Kind::Jsonb), bytes_(edges.jsonb()) {}
    template <class T>
    Value(const std::optional<T>& value) : Value(value ? Value(*value) : Value(std::nullopt)) {}

    bool is_null() const { return kind_ == Kind::Null; }
    // Allocates in the current memory context. Call it inside guarded().
    Datum to_datum() const;

private:
    enum class Kind { Null, Ready, Text, Varlena, Json, Jsonb };

    Kind kind_ = Kind::Null;
    Datum datum_ = 0;
    std::string_view bytes_;
};
// NOLINTEND(google-explicit-constructor)

// What a scalar function returns.
Datum to_datum(const Value& value);

}  // namespace gm::pg
