// The graphquery type: input and output, the cast from graph, and binding its parameters.
#include "base/cancel.hpp"
#include "base/utf8.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "graph/numbers.hpp"
#include "graph/text.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/jsonb_scalar.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "pg/bridge/settings.hpp"
#include "query/conditions/advice.hpp"

namespace gm::pg {
namespace {

[[noreturn]] void bad_parameters(const std::string& message) {
    throw Error(
        sqlstate::kInvalidParameter, message,
        R"(Give text, numbers, booleans, nulls and lists of them, as in {"least": 9000, "in": ["CY", "MT"]}.)");
}

Literal literal_of(const JsonbValue& value, const std::string& name) {
    if (value.type == jbvNull) return {};
    if (value.type == jbvBool) return pattern::boolean(value.val.boolean);
    if (value.type == jbvString) return pattern::text(string_of(value));
    NumberReader numbers;
    const std::optional<PropertyValue> number = numbers.read(digits_of(value));
    numbers.report(notice_of_number);
    if (!number) throw Error(sqlstate::kOutOfRange, "parameter " + in_quotes(name) + " is out of range");
    return Literal(*number);
}

pattern::Parameters parameters_from(Datum jsonb) {
    Jsonb* object = guarded([&] { return DatumGetJsonbP(jsonb); });
    if (!JB_ROOT_IS_OBJECT(object)) bad_parameters("parameters must be a JSON object");
    pattern::Parameters parameters;
    JsonbIterator* iterator = guarded([&] { return JsonbIteratorInit(&object->root); });
    JsonbValue value;
    const auto next = [&] {
        poll_cancel();
        return guarded([&] { return JsonbIteratorNext(&iterator, &value, false); });
    };
    next();
    while (next() == WJB_KEY) {
        const std::string name(string_of(value));
        JsonbIteratorToken token = next();
        if (token == WJB_VALUE) {
            parameters[name] = literal_of(value, name);
            continue;
        }
        std::vector<Literal> list;
        if (token == WJB_BEGIN_ARRAY) {
            while ((token = next()) == WJB_ELEM) list.push_back(literal_of(value, name));
        }
        if (token != WJB_END_ARRAY)
            bad_parameters("parameter " + in_quotes(name) + " is neither a value nor a list of values");
        parameters[name] = std::move(list);
    }
    return parameters;
}

// For a pattern that a user wrote.
Datum advised_datum(const pattern::Pattern& pattern, const NumberReader& numbers) {
    numbers.report(notice_of_number);
    static OncePerStatement once;
    if (pattern::asks_for_two_labels(pattern) && once.spend()) {
        notice("the pattern asks for two labels at once, but a node or an edge has at most one",
               "Write :A|B for either. Keep a second label as a property, or let a label stand for both "
               "through groups.");
    }
    return graphquery_datum(pattern);
}

}  // namespace

GM_FUNCTION(graphquery_in) {
    const NoMemoryLimit memory = memory_for_input();
    NumberReader numbers;
    const auto parse = [&](std::string_view text) { return pattern::parse_pattern(text, {}, &numbers); };
    return advised_datum(formats::hinting_at_chemistry(from_server_encoding(PG_GETARG_CSTRING(0)), parse),
                         numbers);
}

GM_FUNCTION(graphquery_out) {
    return CStringGetDatum(to_server_encoding(pattern::encoded_text(bytes_from(PG_GETARG_DATUM(0)))));
}

GM_FUNCTION(graphquery_recv) {
    const NoMemoryLimit memory = memory_for_input();
    const std::string_view text =
        pattern::encoded_text(rest_of_message(PG_GETARG_DATUM(0)), sqlstate::kBadBinary);
    if (!is_valid_utf8(text))
        throw Error(sqlstate::kBadBinary, "graphquery's binary form is not valid UTF-8");
    return graphquery_datum(pattern::parse_pattern(text));
}

GM_FUNCTION(graphquery_send) {
    return to_datum(Bytes{bytes_from(PG_GETARG_DATUM(0))});
}

GM_FUNCTION(graph_to_graphquery) {
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    if (graph.node_count() == 0) {
        throw Error(sqlstate::kInvalidParameter, "cannot cast the empty graph to graphquery",
                    "A pattern has at least one node.");
    }
    if (graph.find_node("") != kNoNode) {
        throw Error(sqlstate::kInvalidParameter, "cannot cast a graph with an empty node id to graphquery",
                    "Ids become the pattern's variables, so give that node another.");
    }
    return graphquery_datum(pattern::parse_printed(print_graph(graph)));
}

GM_FUNCTION(graphquery_bind) {
    NumberReader numbers;
    return advised_datum(
        pattern::parse_pattern(text_from(PG_GETARG_DATUM(0)), parameters_from(PG_GETARG_DATUM(1)), &numbers),
        numbers);
}

}  // namespace gm::pg
