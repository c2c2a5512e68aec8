#include "formats/write/write.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace gm::formats {
namespace {

struct Writer {
    std::string_view format;
    Written (*write)(const Graph&, std::string_view name);
};

constexpr std::array<Writer, 6> kWriters = {{
    {"graphml", write_graphml},
    {"json", write_node_link},
    {"dot", write_dot},
    {"gfu", write_gfu},
    {"gfd", write_gfd},
    {"geu", write_geu},
}};

bool same_letter(char given, char lower) {
    return given == lower || given == lower - 'a' + 'A';
}

}  // namespace

Written write_graph(const Graph& graph, std::string_view format, std::string_view name) {
    for (const Writer& writer : kWriters) {
        if (std::ranges::equal(format, writer.format, same_letter)) return writer.write(graph, name);
    }
    throw Error(sqlstate::kInvalidParameter, "cannot write format " + in_quotes(format),
                "Use graphml, json, dot, gfu, gfd or geu. For a picture, use graph_svg.");
}

void cannot_hold(std::string_view format, const std::string& what, const std::string& hint) {
    throw Error(sqlstate::kInvalidParameter, "format " + std::string(format) + " cannot hold " + what, hint);
}

}  // namespace gm::formats
