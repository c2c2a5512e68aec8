// The casts between graph and jsonb, which holds a graph in node-link form.
//
// graph_read() takes the JSON of many programs, and guesses which member is the label or whether a number is
// an id. A cast stands in generated columns and indexes, so this one guesses nothing.
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "formats/write/write.hpp"
#include "graph/builder.hpp"
#include "graph/numbers.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/jsonb_scalar.hpp"

namespace gm::pg {
namespace {

[[noreturn]] void not_node_link(const std::string& why) {
    throw Error(sqlstate::kInvalidParameter, "cannot cast jsonb to graph: " + why,
                R"(Write {"directed": true, "nodes": [{"id": 1, "label": "A"}, ...], )"
                R"("edges": [{"source": 1, "target": 2}, ...]}.)");
}

bool is_object(const JsonbValue& value) {
    return value.type == jbvBinary && JsonContainerIsObject(value.val.binary.data);
}

// Calls visit(key, value) for each member of an object, or with an empty key for each element of an array.
template <class Visit>
void for_each_child(const JsonbValue& container, Visit visit) {
    JsonbIterator* iterator = guarded([&] { return JsonbIteratorInit(container.val.binary.data); });
    std::string_view key;
    for (JsonbValue value;;) {
        poll_cancel();
        const JsonbIteratorToken token = guarded([&] { return JsonbIteratorNext(&iterator, &value, true); });
        if (token == WJB_DONE) return;
        if (token == WJB_KEY) key = string_of(value);
        if (token == WJB_VALUE || token == WJB_ELEM) visit(key, value);
    }
}

// Nothing if the member is absent or null.
std::optional<JsonbValue> member_of(const JsonbValue& object, std::string_view key) {
    JsonbValue value;
    const bool found = guarded([&] {
        return getKeyJsonValueFromContainer(object.val.binary.data, key.data(), static_cast<int>(key.size()),
                                            &value) != nullptr;
    });
    return found && value.type != jbvNull ? std::optional(value) : std::nullopt;
}

// An id or a label. The numbers 2 and 2.0 and the string "2" are the same.
std::string name_of(const std::optional<JsonbValue>& value, const char* what) {
    if (!value || value->type == jbvNull) not_node_link(std::string(what) + " is missing");
    if (value->type == jbvString) return std::string(string_of(*value));
    if (value->type == jbvBool) return value->val.boolean ? "true" : "false";
    if (value->type != jbvNumeric) not_node_link(std::string(what) + " is an array or an object");
    return number_as_id(digits_of(*value));
}

std::optional<std::string> label_of(const JsonbValue& element) {
    const std::optional<JsonbValue> label = member_of(element, "label");
    return label ? std::optional(name_of(label, "a label")) : std::nullopt;
}

PropertyValue number_of(std::string_view name, const JsonbValue& value) {
    NumberReader numbers;
    const std::optional<PropertyValue> number = numbers.read(digits_of(value), name);
    if (!number) {
        throw Error(sqlstate::kOutOfRange, "property " + in_quotes(name) + " is out of range",
                    "Give it as a string.");
    }
    numbers.report(notice_of_number);
    return *number;
}

void add_property(GivenProperties& properties, uint32_t element, std::string_view name,
                  const JsonbValue& value) {
    static OncePerStatement once;
    if (value.type == jbvString) {
        properties.add(element, name, PropertyValue::of_text(string_of(value)));
    } else if (value.type == jbvBool) {
        properties.add(element, name, PropertyValue::of_boolean(value.val.boolean));
    } else if (value.type == jbvNumeric) {
        properties.add(element, name, number_of(name, value));
    } else if (value.type != jbvNull && once.spend()) {
        notice("left out a value of property " + in_quotes(name),
               "A property is text, a number or a boolean.");
    }
}

// Every member but the `structural` ones is a property, and so is each of an object "properties".
void add_properties(GivenProperties& properties, uint32_t element, const JsonbValue& object,
                    std::initializer_list<std::string_view> structural) {
    const auto add = [&](std::string_view name, const JsonbValue& value) {
        add_property(properties, element, name, value);
    };
    for_each_child(object, [&](std::string_view name, const JsonbValue& value) {
        if (name == "properties" && is_object(value)) return for_each_child(value, add);
        if (std::ranges::find(structural, name) == structural.end()) add(name, value);
    });
}

class JsonbGraph {
public:
    explicit JsonbGraph(const JsonbValue& document) {
        if (!is_object(document)) not_node_link("it is not an object");
        for_each_child(document, [&](std::string_view key, const JsonbValue& value) { take(key, value); });
        if (!has_a_list_) not_node_link(R"(it has neither "nodes" nor "edges")");
        for_each_element(nodes_, [&](const JsonbValue& node) { add_node(node); });
        for_each_element(edges_, [&](const JsonbValue& edge) { add_edge(edge); });
    }

    Graph build() const {
        Graph graph = builder_.build(directed_);
        static OncePerStatement once;
        const uint32_t repeats = edges_given_ - Properties(graph).edge_count();
        if (repeats > 0 && once.spend()) {
            notice("left out " + counted(repeats, "edge") + " that repeated another exactly",
                   "To keep them, give each a property of its own, such as a key.");
        }
        return graph;
    }

private:
    void take(std::string_view key, const JsonbValue& value) {
        const bool is_list = key == "nodes" || key == "edges" || key == "links";
        has_a_list_ |= is_list;
        // jsonb_agg() of no rows is null, so null is an empty list.
        if (value.type == jbvNull || key == "multigraph") return;
        static OncePerStatement once;
        if (is_list) {
            if (value.type != jbvBinary || is_object(value))
                not_node_link(in_quotes(key) + " is not an array");
            if (key != "nodes" && edges_) not_node_link(R"(it has both "edges" and "links")");
            (key == "nodes" ? nodes_ : edges_) = value;
        } else if (key == "directed") {
            if (value.type != jbvBool) not_node_link(R"("directed" is neither true nor false)");
            directed_ = value.val.boolean;
        } else if ((value.type != jbvBinary || JsonContainerSize(value.val.binary.data) > 0) &&
                   once.spend()) {
            notice("left out the member " + in_quotes(key),
                   "A graph holds nodes and edges alone. Keep the rest in other columns.");
        }
    }

    // Numbers and recoded strings are allocated as they are read, so that memory is freed after each element.
    template <class Add>
    void for_each_element(const std::optional<JsonbValue>& list, Add add) {
        if (!list) return;
        const ScratchContext scratch;
        for_each_child(*list, [&](std::string_view, const JsonbValue& element) {
            MemoryContext outer = MemoryContextSwitchTo(scratch);
            add(element);
            MemoryContextSwitchTo(outer);
            scratch.reset();
        });
    }

    // A node is an object, or its bare id.
    void add_node(const JsonbValue& node) {
        const std::string id = name_of(is_object(node) ? member_of(node, "id") : node, "a node's \"id\"");
        if (builder_.find_node(id) != kNoNode) not_node_link("node " + in_quotes(id) + " is listed twice");
        const Node number = builder_.add_node(id, is_object(node) ? label_of(node) : std::nullopt);
        if (is_object(node)) add_properties(builder_.node_properties(), number, node, {"id", "label"});
    }

    void add_edge(const JsonbValue& edge) {
        if (!is_object(edge)) not_node_link("an edge is not an object");
        const Node source = end_node(name_of(member_of(edge, "source"), "an edge's \"source\""));
        const Node target = end_node(name_of(member_of(edge, "target"), "an edge's \"target\""));
        const uint32_t number = builder_.add_edge(source, target, label_of(edge));
        add_properties(builder_.edge_properties(), number, edge, {"source", "target", "label"});
        ++edges_given_;
    }

    // Without a list of nodes, the nodes are the ends of the edges.
    Node end_node(std::string_view id) {
        const Node node = nodes_ ? builder_.find_node(id) : builder_.add_node(id);
        if (node == kNoNode) not_node_link("an edge names node " + in_quotes(id) + ", which is not listed");
        return node;
    }

    std::optional<JsonbValue> nodes_, edges_;
    bool has_a_list_ = false, directed_ = false;
    uint32_t edges_given_ = 0;
    GraphBuilder builder_;
};

}  // namespace

GM_FUNCTION(graph_from_jsonb) {
    Jsonb* jsonb = guarded([&] { return PG_GETARG_JSONB_P(0); });
    JsonbValue document{};
    document.type = jbvBinary;
    document.val.binary.data = &jsonb->root;
    return to_datum(dumpable(JsonbGraph(document).build()));
}

GM_FUNCTION(graph_to_jsonb) {
    return to_datum(JsonText{formats::write_node_link(graph_from(PG_GETARG_DATUM(0)), {}).text});
}

}  // namespace gm::pg
