#include "formats/read.hpp"

#include <array>

#include "formats/readers.hpp"
#include "formats/text/decode.hpp"

namespace gm::formats {
namespace {

struct Format {
    std::string_view name;
    std::string_view aliases;
    bool (*recognises)(std::string_view text);
    void (*read)(Reading&);
    std::string_view options;
};

constexpr std::string_view kCommonOptions = "default_name edge_labels encoding node_labels ";

// These have a mark of their own. They are tried in this order.
constexpr std::array kMarkedFormats = {
    Format{"graphml", "", is_graphml, read_graphml, "directed edge_label label properties"},
    Format{"kgml", "", is_kgml, read_kgml, "directed label maps properties"},
    Format{"gexf", "", is_gexf, read_gexf, "directed edge_label label properties"},
    Format{"xgmml", "", is_xgmml, read_xgmml, "directed edge_label label properties"},
    Format{"pajek", "net paj", is_pajek, read_pajek, "directed edge_label label properties"},
    Format{"mmcif", "cif", is_mmcif, read_mmcif, "cutoff properties"},
    Format{"json", "nodelink node-link node_link cyjs cytoscape cx cx2", is_json, read_json,
           "directed edge_label label links properties"},
    Format{"gml", "", is_gml, read_gml, "directed edge_label label properties"},
    Format{"sdf", "mol", is_sdf, read_sdf, "bond_labels chemistry hydrogens name properties skip_errors"},
    Format{"pdb", "", is_pdb, read_pdb, "cutoff properties"},
    Format{"leda", "gw", is_leda, read_leda, "directed"},
    Format{"gfu", "geu", is_gfu, read_gfu, "directed"},
    Format{"gfd", "ged", is_gfu, read_gfd, "directed"},
    Format{"gspan", "", is_gspan, read_gspan, "directed"},

};

// Almost any text passes for a table, so these come last.
constexpr std::array kTableFormats = {
    Format{"smiles", "smi", is_smiles, read_smiles,
           "bond_labels chemistry column delimiter header hydrogens name properties skip_errors"},
    Format{"sif", "", is_sif, read_sif, "directed"},
    Format{"edgelist", "edges edge_list csv tsv string biogrid mitab", is_edge_list, read_edge_list,
           "delimiter directed edge_label header min_weight name source source_label target target_label "
           "weight properties"},
};

std::vector<const Format*> all_formats() {
    std::vector<const Format*> all;
    all.reserve(kMarkedFormats.size() + kTableFormats.size());
    for (const Format& format : kMarkedFormats) all.push_back(&format);
    for (const Format& format : kTableFormats) all.push_back(&format);
    return all;
}

std::string format_hint() {
    std::vector<std::string_view> names;
    for (const Format* format : all_formats()) names.push_back(format->name);
    std::sort(names.begin(), names.end());
    return "The formats are " + joined(names) + ".";
}

// Null for "auto".
const Format* format_named(std::string_view name) {
    if (equal_ignoring_case(name, "auto")) return nullptr;
    for (const Format* format : all_formats()) {
        if (equal_ignoring_case(name, format->name)) return format;
        for (std::string_view aliases = format->aliases; !aliases.empty();) {
            if (equal_ignoring_case(name, take_word(aliases))) return format;
        }
    }
    throw Error(sqlstate::kInvalidParameter, "unknown format " + in_quotes(name), format_hint());
}

const Format* marked_format(std::string_view text) {
    const auto* found = std::find_if(kMarkedFormats.begin(), kMarkedFormats.end(),
                                     [&](const Format& format) { return format.recognises(text); });
    return found != kMarkedFormats.end() ? found : nullptr;
}

// Looks for a format's mark below a few lines of title, and blanks them out if it is there. Tables see to
// their own titles.
const Format* marked_below_title(DecodedText& decoded, const Format* wanted, const Notify& notify) {
    constexpr int kMostTitleLines = 5;
    const std::string_view text = decoded.text();
    Lines lines(text);
    for (int i = 0; i < kMostTitleLines && lines.next_filled(); ++i) {
        const Format* format = marked_format(lines.rest());
        if (format == nullptr || (wanted != nullptr && format->recognises != wanted->recognises)) continue;
        notify_of_title(notify, lines.number() + 1);
        decoded.blank_out(text.size() - lines.rest().size());
        return format;
    }
    return nullptr;
}

const Format& recognise(DecodedText& decoded, const Options& options, const Notify& notify) {
    const std::string_view text = decoded.text();
    if (const Format* format = marked_format(text)) return *format;
    refuse_foreign_formats(text);
    if (const Format* format = marked_below_title(decoded, nullptr, notify)) return *format;
    // Options that choose columns settle what a table holds.
    if (options.text("column")) return *format_named("smiles");
    if (options.text("source") || options.text("target")) return *format_named("edgelist");
    for (const Format& format : kTableFormats) {
        if (format.recognises(text)) return format;
    }
    if (options.text("delimiter")) return *format_named("edgelist");
    std::string_view start = trim_start(text).substr(0, 200);
    throw Error(sqlstate::kBadText,
                "cannot tell the format of input that starts with " + in_quotes(take_until(start, '\n')),
                "Name the format to learn what is wrong. " + format_hint());
}

void read(std::string_view content, const ReadSettings& settings, bool with_fields, const RecordSink& sink) {
    const Format* const named = format_named(settings.format);
    const Options options(settings.options);
    DecodedText decoded(content, options.text("encoding"), settings.notify);
    if (trim_start(decoded.text()).empty()) {
        throw Error(sqlstate::kBadText, "input is empty", "Pass the content of a file that holds graphs.");
    }
    const Format* format = named;
    try {
        if (named == nullptr) {
            format = &recognise(decoded, options, settings.notify);
        } else if (!named->recognises(decoded.text())) {
            marked_below_title(decoded, named, settings.notify);
        }
        options.allow_only(std::string(kCommonOptions) += format->options, format->name);
        Reading reading(decoded.text(), settings, with_fields, sink);
        format->read(reading);
        if (reading.count() == 0) throw Malformed(1, "the file holds no graph");
        reading.finish();
    } catch (const Malformed& fault) {
        const std::string subject = format != nullptr ? std::string(format->name) + " input" : "input";
        const bool guessed = named == nullptr && format != nullptr;
        throw Error(fault.code, "invalid " + subject + " at " + fault.message, fault.hint,
                    guessed ? "The format was recognised from the content. If that is wrong, name it." : "");
    }
}

}  // namespace

void read_records(std::string_view content, const ReadSettings& settings, const RecordSink& sink) {
    read(content, settings, true, sink);
}

void read_graphs(std::string_view content, const ReadSettings& settings, const GraphSink& sink) {
    read(content, settings, false,
         [&](std::string_view name, const Graph& graph, const Fields&) { sink(name, graph); });
}

std::vector<NamedGraph> read_graphs(std::string_view content, const ReadSettings& settings) {
    std::vector<NamedGraph> graphs;
    read_graphs(content, settings, [&](std::string_view name, const Graph& graph) {
        graphs.push_back({std::string(name), Graph::copy_of(graph.bytes())});
    });
    return graphs;
}

}  // namespace gm::formats
