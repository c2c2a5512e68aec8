#include "draw/excerpt.hpp"

#include "base/cancel.hpp"
#include "chemistry/molecule.hpp"
#include "draw/stereo.hpp"
#include "draw/style.hpp"
#include "graph/properties.hpp"

namespace gm::draw {
namespace {

constexpr size_t kLongestLabel = 18;  // in characters
constexpr size_t kLongestTooltip = 200;

// As the option "chemistry" reads it.
bool is_molecule(const Properties& properties) {
    return !properties.node_column(chemistry::key::kHydrogens).name().empty() &&
           !properties.node_column(chemistry::key::kAromatic).name().empty();
}

std::string charge_text(const PropertyValue& charge) {
    if (charge.kind() != PropertyValue::Kind::Integer || charge.integer() == 0) return {};
    const std::string digits = plain_text(charge).substr(charge.integer() < 0 ? 1 : 0);
    return (digits == "1" ? "" : digits) + (charge.integer() < 0 ? "\u2212" : "+");
}

std::optional<Lines> lines_of_bond(std::string_view label) {
    constexpr std::array<std::string_view, 4> kLabels = {"single", "double", "triple", "aromatic"};
    const auto* found = std::ranges::find(kLabels, label);
    return found != kLabels.end() ? std::optional(static_cast<Lines>(found - kLabels.begin())) : std::nullopt;
}

SceneNode scene_node(const Graph& graph, const Properties& properties, Node node, Site site, NodeRole role) {
    const OptionalText label = graph.optional_label(node);
    const std::string id = cut_short(graph.id(node), kLongestTooltip);
    const std::string name = plain_text(properties.node_column("name")[node]);
    std::string text = cut_short(name.empty() ? label.value_or(id) : name, kLongestLabel);
    if (is_molecule(properties)) {
        text = cut_short(plain_text(properties.node_column(chemistry::key::kIsotope)[node]), kLongestLabel) +
               text + charge_text(properties.node_column(chemistry::key::kCharge)[node]);
    }
    if (role == NodeRole::FarGap) text.clear();
    std::string tooltip = label ? id + ": " + cut_short(*label, kLongestTooltip) : id;
    if (!name.empty()) tooltip += " (" + cut_short(name, kLongestTooltip) + ")";

    const double font = style_of(role).font.size;
    const double radius = font * 0.92;
    const double excess = text_width(text, font) / 2 - radius * 0.76;
    return {site,
            role,
            text,
            cut_short(label.value_or(""), kLongestLabel),
            label.has_value(),
            tooltip,
            {radius, excess > 0 ? excess + font * 0.25 : 0},
            {}};
}

}  // namespace

size_t Excerpt::edges_brought_by(Node node) const {
    size_t count = graph_.strands(graph_.loops(node)).size();
    for (const Node& other : graph_.neighbours(node)) {
        poll_cancel();
        if (has(other)) count += graph_.strands(graph_.link(other)).size();
    }
    return count;
}

bool Excerpt::has_room_for(Node node) const {
    return nodes_.size() < kMostNodes && edge_count_ + edges_brought_by(node) <= kMostEdges;
}

void Excerpt::add(Node node, Site site) {
    edge_count_ += edges_brought_by(node);
    sites_[node] = site;
    nodes_.push_back(node);
}

std::vector<Edge> Excerpt::edges() const {
    std::vector<Edge> edges;
    for (const Node node : nodes_) {
        for (const Strand strand : graph_.strands(graph_.loops(node)))
            edges.push_back({node, node, strand.label()});
        for (const Node& other : graph_.neighbours(node)) {
            poll_cancel();
            if (!has(other)) continue;
            for (const Strand strand : graph_.strands(graph_.link(other))) {
                if (graph_.directed() ? strand.direction() == Direction::Out : node < other) {
                    edges.push_back({node, other, strand.label()});
                }
            }
        }
    }
    return edges;
}

Scene Excerpt::scene(const std::function<NodeRole(Node)>& node_role,
                     const std::function<EdgeRole(const Edge&)>& edge_role) const {
    const Properties properties(graph_);
    Scene scene;
    scene.directed = graph_.directed();
    scene.is_molecule = is_molecule(properties);
    for (const Node node : nodes_) {
        poll_cancel();
        scene.nodes.push_back(scene_node(graph_, properties, node, sites_[node], node_role(node)));
    }
    for (const Edge& edge : edges()) {
        poll_cancel();
        const std::string_view label = graph_.edge_label_text(edge.label);
        const EdgeRole role = edge_role(edge);
        const std::optional<Lines> lines = scene.is_molecule ? lines_of_bond(label) : std::nullopt;
        scene.edges.push_back({sites_[edge.source], sites_[edge.target], role,
                               is_background(role) || lines ? "" : cut_short(label, kLongestLabel),
                               cut_short(label, kLongestTooltip), edge.label, lines.value_or(Lines::Single)});
    }
    if (scene.is_molecule)
        add_configurations(scene, graph_, properties, [&](Node node) { return sites_[node]; });
    return scene;
}

std::vector<Node> surroundings(const Graph& graph, std::span<const Node> seeds, uint32_t steps) {
    std::vector<Node> found;
    std::vector<Node> level(seeds.begin(), seeds.end());
    std::vector<bool> nearer(graph.node_count());
    std::vector<uint32_t> ties(graph.node_count());
    for (uint32_t step = 0; step < steps; ++step) {
        for (const Node node : level) nearer[node] = true;
        std::vector<Node> next;
        for (const Node node : level) {
            for (const Node other : graph.neighbours(node)) {
                poll_cancel();
                if (!nearer[other] && ties[other]++ == 0) next.push_back(other);
            }
        }
        cancellable_sort(next, [&](Node a, Node b) {
            return ties[a] != ties[b] ? ties[a] > ties[b] : graph.id_less(a, b);
        });
        found.insert(found.end(), next.begin(), next.end());
        level = std::move(next);
    }
    return found;
}

std::vector<Node> busiest_first(const Graph& graph) {
    std::vector<Node> starts = graph.nodes_by_id();
    std::stable_sort(starts.begin(), starts.end(), [&](Node a, Node b) {
        poll_cancel();
        return graph.degree(a) > graph.degree(b);
    });
    std::vector<Node> order;
    std::vector<bool> seen(graph.node_count());
    const auto visit = [&](Node node) {
        poll_cancel();
        if (!seen[node]) order.push_back(node);
        seen[node] = true;
    };
    size_t next = 0;
    for (const Node start : starts) {
        visit(start);
        for (; next < order.size(); ++next) std::ranges::for_each(graph.neighbours(order[next]), visit);
    }
    return order;
}

}  // namespace gm::draw
