// Node-link JSON, as networkx and D3 have it: {"nodes": [{"id": ...}], "links": [{"source": ..., "target":
// ...}]}. In older files a link holds the positions of its nodes, not their ids.
#include "formats/networks/json.hpp"

namespace gm::formats {
namespace {

using Kind = Tree::Kind;

class NodeLink {
public:
    NodeLink(Reading& reading, Json document)
        : reading_(reading),
          document_(document),
          nodes_(document.require("nodes", "the graph")),
          links_(document.find("edges") && !document.find("links") ? *document.find("edges")
                                                                   : document.require("links", "the graph")) {
    }

    void read() {
        nodes_.for_each([&](Json node) { has_ids_ |= node.is_scalar() || node.find("id"); });
        const bool by_position = links_hold_positions();
        AttributedGraph graph(reading_);
        if (nodes_.kind() != Kind::Array) nodes_.fail("\"nodes\" must be an array");
        nodes_.for_each([&](Json node) {
            const std::string id =
                has_ids_ || !by_position ? id_text(id_of(node)) : std::to_string(ids_.size());
            offer_members(node, graph.add_node(id, node.offset()), {"id"});
            ids_.intern(id);
        });
        for_each_object(links_, [&](Json link) {
            const std::string source = end_id(link.require("source", "a link"), by_position);
            const std::string target = end_id(link.require("target", "a link"), by_position);
            offer_members(link, graph.add_edge(source, target, link.offset()), {"source", "target"});
        });
        const std::optional<Json> directed = document_.find("directed");
        if (const std::optional<Json> attributes = document_.find("graph")) add_fields(reading_, *attributes);
        graph.emit(name(), directed && directed->flag());
    }

private:
    // D3's older examples have a name where the id would be, and after a layout it puts nodes in the links.
    Json id_of(Json node) const {
        if (node.kind() != Kind::Object) return node;
        return !has_ids_ && node.find("name") ? *node.find("name") : node.require("id", "a node");
    }

    std::string end_id(Json end, bool by_position) const {
        if (!by_position) return id_text(id_of(end));
        const std::optional<uint32_t> position = parse_count(end.raw());
        if (!position || *position >= ids_.size()) {
            end.fail("a link names position " + in_quotes(end.raw()) + ", but the node count is " +
                     std::to_string(ids_.size()));
        }
        return std::string(ids_[*position]);
    }

    bool links_hold_positions() const {
        if (const OptionalText choice = reading_.options.text("links")) {
            if (!is_one_of(*choice, {"ids", "positions"}))
                reading_.options.reject("links", R"("ids" or "positions")");
            return equal_ignoring_case(*choice, "positions");
        }
        bool all_numbers = true;
        for_each_end([&](Json end) { all_numbers &= end.kind() == Kind::Word && parse_count(end.raw()); });
        if (!all_numbers || !has_ids_) return all_numbers;
        const std::optional<Json> attributes = document_.find("graph");
        if (attributes && attributes->kind() == Kind::Array) return true;  // only networkx 1 wrote that
        return numbers_are_positions();
    }

    // Numbers are ids if they all can be. If they could be either, and the nodes leave a doubt, the user is
    // told.
    bool numbers_are_positions() const {
        StringTable ids;
        bool numeric_ids = false;
        nodes_.for_each([&](Json node) {
            ids.intern(id_text(id_of(node)));
            numeric_ids |= id_of(node).kind() == Kind::Word;
        });
        bool fit_ids = true;
        bool fit_positions = true;
        bool differ = false;
        for_each_end([&](Json end) {
            const uint32_t position = *parse_count(end.raw());
            fit_ids &= ids.find(end.raw()) != StringTable::kAbsent;
            fit_positions &= position < ids.size();
            differ |= ids.find(end.raw()) != position;
        });
        const bool positions = fit_positions && !fit_ids;
        if (fit_positions && differ && positions == numeric_ids) {
            reading_.notify(positions
                                ? "links are taken to hold the positions of nodes, since some fit no id"
                                : "links are taken to hold the ids of nodes, though they may be positions",
                            R"(The option "links" says which, as "ids" or "positions".)");
        }
        return positions;
    }

    template <class Visit>
    void for_each_end(Visit visit) const {
        for_each_object(links_, [&](Json link) {
            visit(link.require("source", "a link"));
            visit(link.require("target", "a link"));
        });
    }

    // The graph's attributes are an object, or in networkx 1 an array of pairs.
    std::string name() const {
        std::optional<Json> name = document_.find("name");
        if (const std::optional<Json> attributes = document_.find("graph")) {
            attributes->for_each([&](Json attribute) {
                if (attribute.has_key("name")) name = attribute;
                bool after_key = false;
                attribute.for_each([&](Json part) {
                    if (after_key && attributes->kind() == Kind::Array) name = part;
                    after_key = part.raw() == "name";
                });
            });
        }
        return name && name->is_scalar() && !name->is_null() ? name->text() : "";
    }

    Reading& reading_;
    const Json document_, nodes_, links_;
    bool has_ids_ = false;
    StringTable ids_;  // by position
};

}  // namespace

void read_node_link(Reading& reading, Json document) {
    NodeLink(reading, document).read();
}

}  // namespace gm::formats
