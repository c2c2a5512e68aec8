// Formats that have no reader. Most would pass for an edge list, so they are recognised in order to refuse
// them.
#include <array>

#include "formats/readers.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

struct Foreign {
    std::string_view start;
    std::string_view name;
    std::string_view hint;
};

constexpr std::string_view kConvert = "Convert it to GraphML or to an edge list.";

constexpr std::array<Foreign, 4> kForeign = {{
    {"nodedef>", "GDF", kConvert},
    {"@<TRIPOS>", "MOL2", "Convert it to SDF."},
    {"InChI=", "InChI", "Convert it to SMILES."},
    {"$RXN", "RXN", "Export the molecules as SDF."},
}};

[[noreturn]] void refuse(std::string_view name, std::string_view hint) {
    throw Error(sqlstate::kUnsupported, "cannot read the format of this input, which is " + std::string(name),
                std::string(hint));
}

bool opens_dot(std::string_view text) {
    std::string_view head = text.substr(0, 200);
    const bool has_brace = head.find('{') != std::string_view::npos;
    head = take_until(head, '{');
    return has_brace && is_one_of(take_word(head), {"graph", "digraph", "strict"});
}

bool is_graph_literal(std::string_view line) {
    return line.starts_with('(') && line.ends_with(')') &&
           (line.find(")-") != std::string_view::npos || line.find(")<-") != std::string_view::npos);
}

}  // namespace

void refuse_foreign_formats(std::string_view text) {
    constexpr int kLinesToSearch = 6;
    if (const std::string_view root = xml_root_name(text); !root.empty()) {
        refuse("XML with the root " + in_quotes(root),
               "Of XML, only GraphML, GEXF, XGMML and KGML can be read.");
    }
    Lines lines(text);
    for (int i = 0; i < kLinesToSearch && lines.next_filled(); ++i) {
        const std::string_view line = lines.text();
        if (opens_dot(text.substr(line.data() - text.data())))
            refuse("DOT", "Convert it with Graphviz's gv2gml.");
        if (i == 0 && is_graph_literal(line)) refuse("the text form of a graph", "Cast the text to graph.");
        for (const Foreign& format : kForeign) {
            if (equal_ignoring_case(line.substr(0, format.start.size()), format.start))
                refuse(format.name, format.hint);
        }
    }
}

}  // namespace gm::formats
