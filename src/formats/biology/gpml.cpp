// GPML, the format of WikiPathways and PathVisio, in its versions 2013a and 2021.
//
// A data node is a node, and so is a group, which is joined to each of its members. An interaction is a line.
// It may end on an *anchor*, a point on another line: so an enzyme points at a reaction, and a reaction gets
// a second product. An arc leads from a node to each that its lines reach, directly or through anchors. For
// A -> B with E pointing at its anchor and a branch from there to C, the arcs go from A and E to B and C.
#include <map>
#include <set>
#include <utility>

#include "formats/readers.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

// The two versions have different names for most things.
std::string_view either_of(xml_node element, const char* in_2013, const char* in_2021) {
    return element.attribute(in_2013).as_string(element.attribute(in_2021).value());
}

std::string_view element_id(xml_node element) {
    return either_of(element, "GraphId", "elementId");
}

// Version 2021 puts the elements of each kind into a list, as DataNode into DataNodes.
template <class Visit>
void for_each_element(xml_node parent, const std::string& kind, Visit visit) {
    for_each_child(parent, kind, visit);
    for_each_child(parent, kind + 's', [&](xml_node list) { for_each_child(list, kind, visit); });
}

template <class Visit>
void for_each_on_line(xml_node line, std::string_view kind, Visit visit) {
    for (const char* holder : {"Graphics", "Waypoints"})
        for_each_child(line, holder, [&](xml_node points) { for_each_child(points, kind, visit); });
}

// Authors break and pad a text to fit its box.
std::string drawn_text(xml_node element) {
    std::vector<std::string_view> words;
    for (std::string_view rest = trim(either_of(element, "TextLabel", "textLabel")); !rest.empty();)
        words.push_back(take_word(rest));
    return joined(words, " ");
}

std::string in_lower_case(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), to_lower);
    return lower;
}

// By the names of 2021, in lower case. Empty for a plain end.
std::string arrowhead_of(xml_node point) {
    std::string name = in_lower_case(either_of(point, "ArrowHead", "arrowHead"));
    if (name.starts_with("mim-")) name.erase(0, 4);
    if (is_one_of(name, {"line", "undirected"}) || name.starts_with("branching")) return {};
    if (name == "arrow") return "directed";
    if (name == "tbar") return "inhibition";
    return name == "transcriptiontranslation" ? "transcription-translation" : name;
}

class GpmlPathway {
public:
    GpmlPathway(const XmlDocument& document, Reading& reading, xml_node pathway)
        : document_(document),
          reading_(reading),
          pathway_(pathway),
          label_edges_(reading.options.flag("edge_labels").value_or(false)),
          by_identifier_(reading.options.text("label") == "identifier") {
        if (!by_identifier_ && reading.options.text("label").value_or("text") != "text")
            reading.options.reject("label", "text or identifier");
    }

    const GraphBuilder& read() {
        index_elements();
        for_each_element(pathway_, "DataNode", [&](xml_node element) {
            if (!element.attribute("aliasRef")) add_data_node(element);
        });
        add_groups();
        for_each_element(pathway_, "Interaction", [&](xml_node element) { add_line(element); });
        for (uint32_t line = 0; line < lines_.size(); ++line) attach(line);
        for (uint32_t line = 0; line < lines_.size(); ++line) add_arcs_from(line);
        notify_of_loose_lines();
        return graph_;
    }

private:
    struct Line {
        xml_node element, start, end;  // the last two are points
        std::string kind{};
        std::vector<Node> sources{}, targets{};
        std::vector<uint32_t> next_lines{};  // that it leads into, at an anchor of either
        uint32_t last_search = UINT32_MAX;
        bool is_loose = false, is_loop = false;
    };
    // What the end of a line is fastened to.
    struct End {
        Node node = kNoNode;
        std::optional<uint32_t> line{};
    };

    void index_elements() {
        const auto index = [&](xml_node element) {
            if (!element_id(element).empty()) elements_.emplace(element_id(element), element);
        };
        for (const char* kind : {"DataNode", "Group", "Label", "Shape", "State"})
            for_each_element(pathway_, kind, index);
        for_each_element(pathway_, "DataNode",
                         [&](xml_node node) { for_each_element(node, "State", index); });
    }

    // Version 2013a gives an id only to what something refers to.
    Node add_node(xml_node element, std::string_view id, const std::string& label, std::string_view type) {
        std::string unique(id);
        while (unique.empty() || graph_.find_node(unique) != kNoNode ||
               (unique != element_id(element) && elements_.contains(unique))) {
            poll_cancel();
            unique = '_' + std::to_string(++made_ids_);
        }
        const Node node = nodes_[element] = graph_.add_node(unique, label);
        labels_.push_back(label);
        offer(node, "type", type);
        return node;
    }

    void offer(Node node, std::string_view name, std::string_view text) {
        if (!text.empty())
            reading_.properties.offer_for_node(graph_, node, name, PropertyValue::of_text(text));
    }

    void add_data_node(xml_node element) {
        if (const auto first = elements_.find(element_id(element));
            first != elements_.end() && first->second != element)
            document_.fail(element, "the id " + in_quotes(first->first) + " is declared twice");
        std::string_view database, identifier;
        for_each_child(element, "Xref", [&](xml_node reference) {
            database = trim(either_of(reference, "Database", "dataSource"));
            identifier = trim(either_of(reference, "ID", "identifier"));
        });
        const std::string text = drawn_text(element);
        const bool shows_identifier = (by_identifier_ || text.empty()) && !identifier.empty();
        const Node node =
            add_node(element, element_id(element), shows_identifier ? std::string(identifier) : text,
                     either_of(element, "Type", "type"));
        if (shows_identifier) offer(node, "name", text);
        offer(node, "database", identifier.empty() ? "" : database);
        offer(node, "identifier", identifier);
    }

    void add_groups() {
        const auto note_member = [&](xml_node element) {
            members_.emplace(either_of(element, "GroupRef", "groupRef"), element);
        };
        for (const char* kind : {"DataNode", "Group"}) for_each_element(pathway_, kind, note_member);
        members_.erase("");
        for_each_element(pathway_, "Group", [&](xml_node group) {
            const bool is_complex = either_of(group, "Style", "type") == "Complex";
            const std::string names = names_in_group(group);
            // Curators draw the same members now as a complex and now as a plain group, so the labels do not
            // differ.
            if (!names.empty())
                add_node(group, group_id(group), "group:" + names, is_complex ? "Complex" : "Group");
        });
        for_each_element(pathway_, "Group", [&](xml_node group) {
            const auto whole = nodes_.find(group);
            for (auto [at, last] = members_.equal_range(group_id(group)); at != last && whole != nodes_.end();
                 ++at) {
                if (const Node part = node_of(at->second); part != kNoNode)
                    join(whole->second, part, "component", true);
            }
        });
    }

    static std::string_view group_id(xml_node group) { return either_of(group, "GroupId", "elementId"); }

    // The labels of its data nodes at any depth. Their order depends neither on the file's nor on letter
    // case, which differs between species.
    std::string names_in_group(xml_node group) const {
        std::map<std::string, std::string_view> names;
        std::set<std::string_view> seen = {group_id(group)};
        for (std::vector<std::string_view> open = {group_id(group)}; !open.empty();) {
            auto [at, last] = members_.equal_range(open.back());
            for (open.pop_back(); at != last; ++at) {
                poll_cancel();
                if (local_name(at->second) == "Group") {
                    if (seen.insert(group_id(at->second)).second) open.push_back(group_id(at->second));
                } else if (const auto node = nodes_.find(at->second); node != nodes_.end()) {
                    names.emplace(in_lower_case(labels_[node->second]), labels_[node->second]);
                }
            }
        }
        std::vector<std::string_view> sorted;
        sorted.reserve(names.size());
        for (const auto& [lower, name] : names) sorted.push_back(name);
        return joined(sorted, "/");
    }

    xml_node element_with(std::string_view id) const {
        const auto found = elements_.find(id);
        return found != elements_.end() ? found->second : xml_node();
    }

    // A state, such as a phosphate, stands for its data node, and an alias for its group. A caption or a
    // shape with a text becomes a node once a line ends on it.
    Node node_of(xml_node element) {
        if (local_name(element) == "State")
            element = element.attribute("GraphRef") ? element_with(element.attribute("GraphRef").value())
                                                    : element.parent().parent();
        if (element.attribute("aliasRef")) element = element_with(element.attribute("aliasRef").value());
        if (const auto found = nodes_.find(element); found != nodes_.end()) return found->second;
        const std::string text = drawn_text(element);
        return text.empty() ? kNoNode : add_node(element, element_id(element), text, local_name(element));
    }

    void add_line(xml_node element) {
        Line& line = lines_.emplace_back(Line{element, {}, {}});
        for_each_on_line(element, "Point",
                         [&](xml_node point) { (line.start ? line.end : line.start) = point; });
        for_each_on_line(element, "Anchor",
                         [&](xml_node anchor) { anchors_.emplace(element_id(anchor), lines_.size() - 1); });
    }

    End end_at(xml_node point) {
        const std::string_view id = either_of(point, "GraphRef", "elementRef");
        if (id.empty()) return {};
        const auto anchor = anchors_.find(id);
        return anchor != anchors_.end() ? End{.line = anchor->second} : End{node_of(element_with(id))};
    }

    // A line leads to its arrowheads. One with none leads both ways, unless it feeds a node into an anchor.
    void attach(uint32_t number) {
        Line& line = lines_[number];
        const End start = end_at(line.start), end = end_at(line.end);
        const std::string back = arrowhead_of(line.start), forward = arrowhead_of(line.end);
        line.kind = forward.empty() ? back : forward;
        line.is_loose = (start.node == kNoNode && !start.line) || (end.node == kNoNode && !end.line);
        line.is_loop = start.node == end.node;
        const auto lead = [&](const End& from, const End& to, bool has_head) {
            if (line.kind.empty() ? from.line && to.node != kNoNode : !has_head) return;
            if (from.node != kNoNode) line.sources.push_back(from.node);
            if (from.line) lines_[*from.line].next_lines.push_back(number);
            if (to.node != kNoNode) line.targets.push_back(to.node);
            if (to.line) line.next_lines.push_back(*to.line);
        };
        lead(start, end, !forward.empty());
        lead(end, start, !back.empty());
    }

    // An arc is of the kind of the first arrowhead on its way.
    void add_arcs_from(uint32_t first) {
        const std::vector<Node>& sources = lines_[first].sources;
        if (sources.empty()) return;
        lines_[first].last_search = first;
        std::vector<std::pair<uint32_t, std::string_view>> open = {{first, lines_[first].kind}};
        while (!open.empty()) {
            poll_cancel();
            const auto [number, kind] = open.back();
            open.pop_back();
            for (const Node source : sources) {
                for (const Node target : lines_[number].targets) {
                    // A line that leads both ways also leads back to where it was entered.
                    if (source != target || (number == first && lines_[first].is_loop))
                        join(source, target, kind.empty() ? "undirected" : kind, false);
                }
            }
            for (const uint32_t next : lines_[number].next_lines) {
                if (std::exchange(lines_[next].last_search, first) != first)
                    open.emplace_back(next, kind.empty() ? lines_[next].kind : kind);
            }
        }
    }

    void join(Node source, Node target, std::string_view kind, bool two_way) {
        const OptionalText label = label_edges_ ? kind : OptionalText();
        const uint32_t edge =
            two_way ? graph_.add_two_way_edge(source, target, label) : graph_.add_edge(source, target, label);
        reading_.properties.offer_for_edge(graph_, edge, "type", PropertyValue::of_text(kind));
    }

    void notify_of_loose_lines() const {
        const auto first = std::ranges::find_if(lines_, &Line::is_loose);
        if (first == lines_.end()) return;
        reading_.notify("left out the loose ends of " +
                            counted(std::ranges::count_if(lines_, &Line::is_loose), "interaction") +
                            ", the first at line " +
                            std::to_string(line_at(reading_.text, document_.offset(first->element))),
                        "A line counts only where it is linked to a node, a group, a text or an anchor.");
    }

    const XmlDocument& document_;
    Reading& reading_;
    const xml_node pathway_;
    const bool label_edges_, by_identifier_;

    GraphBuilder graph_;
    std::vector<std::string> labels_;                // by node
    std::map<std::string_view, xml_node> elements_;  // by id
    std::map<xml_node, Node> nodes_;
    std::multimap<std::string_view, xml_node> members_;  // by the id of their group
    std::vector<Line> lines_;
    std::map<std::string_view, uint32_t> anchors_;  // their lines
    size_t made_ids_ = 0;
};

}  // namespace

bool is_gpml(std::string_view text) {
    return xml_root_name(text) == "Pathway";
}

void read_gpml(Reading& reading) {
    const XmlDocument document(reading.text, "Pathway");
    for_each_child(document.top(), "Pathway", [&](xml_node pathway) {
        // Before 2013a there were only lines, and nothing to tell an interaction from a drawing.
        for_each_child(pathway, "Line", [&](xml_node line) {
            document.fail(line, "GPML before version 2013a is not supported",
                          "Open the pathway in PathVisio, and save it again.");
        });
        // WikiPathways writes its id and the revision, as in WP699_r123456.
        std::string_view version = either_of(pathway, "Version", "version");
        reading.add_field("title", either_of(pathway, "Name", "title"));
        reading.add_field("organism", either_of(pathway, "Organism", "organism"));
        reading.add_field("version", version);
        const std::string_view name = version.starts_with("WP") ? take_until(version, '_') : "";
        reading.emit(name, GpmlPathway(document, reading, pathway).read(), true);
    });
}

}  // namespace gm::formats
