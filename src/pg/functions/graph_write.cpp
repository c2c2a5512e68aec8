// Graphs on their way out: as files for other programs, and as pictures.
#include "draw/draw.hpp"
#include "formats/write/write.hpp"
#include "pg/bridge/call.hpp"

namespace gm::pg {

GM_FUNCTION(graph_write) {
    const formats::Written written = formats::write_graph(
        graph_from(PG_GETARG_DATUM(0)), text_from(PG_GETARG_DATUM(1)), text_from(PG_GETARG_DATUM(2)));
    if (written.renumbered) {
        notice("the format has no node ids, so nodes are numbered from 0 in the order of graph_nodes()",
               "Use graphml or json to keep the ids.");
    }
    return to_datum(written.text);
}

GM_FUNCTION(graph_svg) {
    return to_datum(draw::draw_graph(graph_from(PG_GETARG_DATUM(0))));
}

GM_FUNCTION(match_svg) {
    const Arguments arguments(fcinfo);
    const Query query(arguments.graph("query"), arguments.boolean("directed"));
    const Graph target = arguments.graph("target");
    const Mapping mapping = mapping_from(arguments.datum("mapping"), query.graph(), target);
    return to_datum(draw::draw_match(query, target, mapping,
                                     {arguments.text("query_title"), arguments.text("target_title")}));
}

GM_FUNCTION(contact_map_svg) {
    const Arguments arguments(fcinfo);
    const Graph query = arguments.graph("query");
    const Graph target = arguments.graph("target");
    const Mapping mapping = mapping_from(arguments.datum("mapping"), query, target);
    return to_datum(draw::draw_contact_maps(query, target, mapping,
                                            {arguments.text("query_title"), arguments.text("target_title")}));
}

}  // namespace gm::pg
