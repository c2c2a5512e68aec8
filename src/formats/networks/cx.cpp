// CX and CX2, the formats of NDEx. A network is an array of aspects, such as {"nodes": [...]}, which may come
// in several pieces and in any order. CX lists attributes in aspects of their own. CX2 has them in each
// element's "v", under short names and with defaults that it declares beforehand.
#include <map>

#include "formats/networks/json.hpp"

namespace gm::formats {
namespace {

void for_each_in_aspect(Json network, std::string_view aspect, const std::function<void(Json)>& visit) {
    for_each_object(network, [&](Json piece) {
        if (const std::optional<Json> elements = piece.find(aspect)) for_each_object(*elements, visit);
    });
}

struct CxAttribute {
    Json value;
    std::string type{};  // in CX, where numbers are written as strings
};
using CxAttributes = std::map<std::string, CxAttribute>;

// Gathers the attributes of the nodes, or of the edges.
class CxColumns {
public:
    CxColumns(Json network, std::string_view aspect, std::string_view attribute_aspect) {
        for_each_in_aspect(network, "attributeDeclarations", [&](Json declarations) {
            if (const auto columns = declarations.find(aspect))
                columns->for_each([&](Json column) { declare(column); });
        });
        for_each_in_aspect(network, attribute_aspect, [&](Json attribute) {
            const Json owner = attribute.require("po", "an attribute");
            if (owner.is_scalar()) listed_.emplace(id_text(owner), attribute);
            owner.for_each([&](Json one) { listed_.emplace(id_text(one), attribute); });
        });
    }

    // Of two values, the first counts.
    CxAttributes of(Json element) const {
        CxAttributes found;
        for (const auto& [key, name] : {std::pair{"n", "name"}, {"r", "represents"}, {"i", "interaction"}}) {
            if (const auto value = element.find(key)) found.emplace(name, CxAttribute{*value});
        }
        if (const auto values = element.find("v")) {
            values->for_each([&](Json value) {
                const auto alias = aliases_.find(value.key());
                found.emplace(alias != aliases_.end() ? alias->second : value.key(), CxAttribute{value});
            });
        }
        if (const auto id = element.find("@id")) {
            for (auto [at, last] = listed_.equal_range(id_text(*id)); at != last; ++at) {
                poll_cancel();
                const auto type = at->second.find("d");
                if (const auto value = at->second.find("v"))
                    found.emplace(at->second.require("n", "an attribute").text(),
                                  CxAttribute{*value, type ? type->text() : ""});
            }
        }
        for (const auto& fallback : defaults_) {
            poll_cancel();
            found.insert(fallback);
        }
        return found;
    }

private:
    void declare(Json column) {
        if (const auto alias = column.find("a")) aliases_.emplace(alias->text(), column.key());
        if (const auto value = column.find("v")) defaults_.emplace(column.key(), CxAttribute{*value});
    }

    std::map<std::string, std::string> aliases_;
    CxAttributes defaults_;
    std::multimap<std::string, Json> listed_;  // by their owner's id
};

void offer_all(const CxAttributes& given, Attributes& attributes) {
    for (const auto& [name, attribute] : given) {
        const Json value = attribute.value;
        if (value.is_null()) continue;
        if (!value.is_scalar()) {
            attributes.offer_property_only(name, std::nullopt);
        } else if (name == "directed") {
            attributes.offer_property_only(name, attributes.typed_value(name, "boolean", value.raw()));
        } else if (value.kind() == Tree::Kind::String) {
            attributes.offer(name, value.text(), attribute.type);
        } else {
            attributes.offer(name, value.raw(),
                             is_one_of(value.raw(), {"true", "false"}) ? "boolean" : "double");
        }
    }
}

// Returns the network's name.
std::string read_network_attributes(Reading& reading, Json network, bool is_cx2) {
    std::string name;
    for_each_in_aspect(network, "networkAttributes", [&](Json attribute) {
        const std::optional<Json> value = attribute.find(is_cx2 ? "name" : "v");
        if (is_cx2) add_fields(reading, attribute);
        if (!value || !value->is_scalar()) return;
        const std::string key = is_cx2 ? "name" : attribute.require("n", "an attribute").text();
        if (!is_cx2) reading.add_field(key, value->text());
        if (key == "name" && name.empty()) name = value->text();
    });
    return name;
}

}  // namespace

bool is_cx(Json array) {
    bool marked = false;
    array.for_each([&](Json piece) {
        if (piece.kind() != Tree::Kind::Object || piece.find("nodes") || piece.find("elements")) return;
        marked |= piece.find("CXVersion") || piece.find("numberVerification") || piece.find("metaData") ||
                  piece.find("edges");
    });
    return marked;
}

void read_cx(Reading& reading, Json array) {
    bool is_cx2 = false;
    for_each_object(array, [&](Json piece) { is_cx2 |= piece.find("CXVersion").has_value(); });
    for_each_in_aspect(array, "status", [](Json status) {
        if (const auto success = status.find("success"); success && !success->flag())
            status.fail("the file says that its export failed", "Export the network again.");
    });
    size_t subnetworks = 0;
    for_each_in_aspect(array, "cySubNetworks", [&](Json) { ++subnetworks; });
    if (subnetworks > 1)
        reading.notify("the " + counted(subnetworks, "network") + " of the collection are read as one");
    for_each_in_aspect(array, "cyGroups", [&](Json) { reading.notify_once(kGroupsAreFlattened); });

    AttributedGraph graph(reading);
    const CxColumns nodes(array, "nodes", "nodeAttributes");
    for_each_in_aspect(array, "nodes", [&](Json node) {
        offer_all(nodes.of(node),
                  graph.add_node(id_text(node.require(is_cx2 ? "id" : "@id", "a node")), node.offset()));
    });
    const CxColumns edges(array, "edges", "edgeAttributes");
    for_each_in_aspect(array, "edges", [&](Json edge) {
        const CxAttributes given = edges.of(edge);
        const auto directed = given.find("directed");
        const bool arc = directed == given.end() || !is_one_of(directed->second.value.raw(), {"false"});
        const std::string source = id_text(edge.require("s", "an edge"));
        offer_all(given,
                  graph.add_edge_or_arc(source, id_text(edge.require("t", "an edge")), edge.offset(), arc));
    });
    graph.emit(read_network_attributes(reading, array, is_cx2));
}

}  // namespace gm::formats
