#include "formats/write/write.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

struct Writer {
    std::string_view format;
    Written (*write)(const Graph&, std::string_view name);
};

constexpr std::array<Writer, 7> kWriters = {{
    {"graphml", write_graphml},
    {"json", write_node_link},
    {"dot", write_dot},
    {"smiles", write_smiles},
    {"gfu", write_gfu},
    {"gfd", write_gfd},
    {"geu", write_geu},
}};

}  // namespace

Written write_graph(const Graph& graph, std::string_view format, std::string_view name) {
    for (const Writer& writer : kWriters) {
        if (equal_ignoring_case(format, writer.format)) return writer.write(graph, name);
    }
    const bool for_molecules = is_one_of(format, {"smi", "sdf", "mol", "mol2", "inchi"});
    throw Error(sqlstate::kInvalidParameter, "cannot write format " + in_quotes(format),
                for_molecules
                    ? "Use smiles."
                    : "Use graphml, json, dot, smiles, gfu, gfd or geu. For a picture, use graph_svg.");
}

bool passes_for_label(std::string_view name, bool of_edge) {
    return is_one_of(name, {"label"}) ||
           (of_edge && is_one_of(name, {"interaction", "graphics.label", "edge label"}));
}

void cannot_hold(std::string_view format, const std::string& what, const std::string& hint) {
    throw Error(sqlstate::kInvalidParameter, "format " + std::string(format) + " cannot hold " + what, hint);
}

}  // namespace gm::formats
