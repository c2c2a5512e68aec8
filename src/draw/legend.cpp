#include "draw/legend.hpp"

#include <array>

#include "draw/style.hpp"

namespace gm::draw {
namespace {

constexpr Font kFont{11, kInk, false};
constexpr Capsule kDot{6, 0};

constexpr std::array<std::pair<NodeRole, std::string_view>, 9> kNodeEntries = {{
    {NodeRole::Matched, "partners"},
    {NodeRole::Relabelled, "labels differ"},
    {NodeRole::Gap, "gap"},
    {NodeRole::FarGap, "distant gap"},
    {NodeRole::Context, "context"},
    {NodeRole::Unchanged, "unchanged"},
    {NodeRole::Changed, "relabelled"},
    {NodeRole::Deleted, "deleted"},
    {NodeRole::Inserted, "inserted"},
}};

constexpr std::array<std::pair<EdgeRole, std::string_view>, 6> kEdgeEntries = {{
    {EdgeRole::Kept, "matched edge"},
    {EdgeRole::Missing, "missing edge"},
    {EdgeRole::Extra, "extra edge"},
    {EdgeRole::Changed, "relabelled edge"},
    {EdgeRole::Deleted, "deleted edge"},
    {EdgeRole::Inserted, "inserted edge"},
}};

// Each entry starts at x = 0.
Canvas node_entry(NodeRole role, std::string_view text) {
    const NodeStyle style = style_of(role);
    Canvas entry;
    if (style.fill.empty()) {
        for (int i = 0; i < 3; ++i)
            entry.capsule({kDot.radius + 7 * i, 0}, kDot, spectrum_colour(0.15 + 0.33 * i), style.outline);
    } else {
        entry.capsule({kDot.radius, 0}, kDot, style.fill, style.outline);
    }
    entry.text({entry.bounds().high.x + 6, 0}, text, kFont);
    return entry;
}

Canvas edge_entry(EdgeRole role, std::string_view text, bool dense) {
    Canvas entry;
    entry.curve(std::array{Point{0, 0}, Point{25, 0}}, style_of(role, dense).stroke);
    entry.text({31, 0}, text, kFont);
    return entry;
}

}  // namespace

Canvas legend(std::span<const Scene> scenes, bool dense, double width) {
    const auto occurs = [&](auto list, auto role) {
        return std::ranges::any_of(scenes, [&](const Scene& scene) {
            return std::ranges::any_of(scene.*list, [&](const auto& each) { return each.role == role; });
        });
    };
    Canvas canvas;
    Point next;
    const auto add = [&](const Canvas& entry) {
        if (next.x > 0 && next.x + entry.bounds().width() > width) next = {0, next.y + 20};
        canvas.paste(entry, next);
        next.x += entry.bounds().width() + 18;
    };
    canvas.open_group("legend");
    for (const auto& [role, text] : kNodeEntries) {
        // The entry for matched nodes is shown even if all of them are relabelled.
        if (occurs(&Scene::nodes, role) ||
            (role == NodeRole::Matched && occurs(&Scene::nodes, NodeRole::Relabelled)))
            add(node_entry(role, text));
    }
    for (const auto& [role, text] : kEdgeEntries) {
        if (occurs(&Scene::edges, role)) add(edge_entry(role, text, dense));
    }
    canvas.close_group();
    return canvas;
}

}  // namespace gm::draw
