#include "base/error.hpp"
#include "draw/draw.hpp"
#include "draw/excerpt.hpp"
#include "draw/layout.hpp"
#include "draw/paint.hpp"
#include "draw/style.hpp"

namespace gm::draw {

std::string draw_graph(const Graph& graph) {
    Excerpt excerpt(graph);
    Site sites = 0;
    for (const Node node : busiest_first(graph)) {
        if (!excerpt.has_room_for(node)) break;
        excerpt.add(node, sites++);
    }
    Scene scene =
        excerpt.scene([](Node) { return NodeRole::Plain; }, [](const Edge&) { return EdgeRole::Plain; });
    const std::span<Scene> scenes(&scene, 1);
    colour_by_label(scene);
    const std::string label_note = thin_edge_labels(scenes);

    Canvas canvas = paint(scene, lay_out(scenes, sites), is_dense(scenes));
    Canvas footer;
    add_note(footer, label_note);
    if (graph.node_count() == 0) add_note(footer, "The graph is empty.");
    if (excerpt.left_out() > 0) {
        add_note(footer,
                 "Showing " + std::to_string(sites) + " of " + counted(graph.node_count(), "node") + '.');
    }
    add_footer(canvas, footer, lettering_for(canvas.bounds().width()));
    return canvas.document();
}

}  // namespace gm::draw
