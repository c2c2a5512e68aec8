// Graphs on their way out: as files for other programs, and as pictures.
#include "draw/draw.hpp"
#include "formats/write/write.hpp"
#include "graph/text.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/pattern_datum.hpp"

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

namespace {

draw::Titles titles_from(const Arguments& arguments) {
    return {arguments.text("query_title"), arguments.text("target_title")};
}

// The argument is a mapping, or a whole row that has one, as to_jsonb() gives it.
Mapping given_mapping(const Arguments& arguments, const Graph& query, const Graph& target) {
    const Datum given = arguments.datum("mapping");
    return mapping_from(nested_member(given, "mapping").value_or(given), query, target);
}

Datum draw_graph_match(const Arguments& arguments, Graph query) {
    const Graph target = arguments.graph("target");
    const Mapping mapping = given_mapping(arguments, query, target);
    const bool directed = arguments.boolean("directed");
    if (nested_member(arguments.datum("mapping"), "edits"))
        return to_datum(draw::draw_diff(query, target, directed, mapping, titles_from(arguments)));
    return to_datum(
        draw::draw_match(Query(std::move(query), directed), target, mapping, titles_from(arguments)));
}

Datum draw_pattern_match(const Arguments& arguments, const pattern::Pattern& query) {
    const Graph target = arguments.graph("target");
    const auto mapping_for = [&](const Graph& nodes) { return given_mapping(arguments, nodes, target); };
    return to_datum(draw::draw_pattern_match(query, arguments.boolean("directed"), target, mapping_for,
                                             titles_from(arguments)));
}

}  // namespace

GM_FUNCTION(match_svg) {
    const Arguments arguments(fcinfo);
    return draw_graph_match(arguments, arguments.graph("query"));
}

GM_FUNCTION(match_svg_of_pattern) {
    const Arguments arguments(fcinfo);
    return draw_pattern_match(arguments, pattern_from(arguments.datum("query")));
}

// A literal without a type comes here. It is a graph if it reads as one, and otherwise a pattern.
GM_FUNCTION(match_svg_of_text) {
    const Arguments arguments(fcinfo);
    std::optional<Graph> graph;
    try {
        graph = parse_graph(arguments.text("query"));
    } catch (const Error& error) {
        if (std::string_view(error.code) != sqlstate::kBadText) throw;
        return draw_pattern_match(arguments, pattern::parse_pattern(arguments.text("query")));
    }
    return draw_graph_match(arguments, std::move(*graph));
}

GM_FUNCTION(contact_map_svg) {
    const Arguments arguments(fcinfo);
    const Graph query = arguments.graph("query");
    const Graph target = arguments.graph("target");
    const Mapping mapping = mapping_from(arguments.datum("mapping"), query, target);
    return to_datum(draw::draw_contact_maps(query, target, mapping, titles_from(arguments)));
}

}  // namespace gm::pg
