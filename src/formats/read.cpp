#include "formats/read.hpp"

#include <array>
#include <deque>
#include <span>

#include "formats/guess/dialects.hpp"
#include "formats/readers.hpp"
#include "formats/text/decode.hpp"
#include "formats/text/limits.hpp"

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

constexpr std::string_view kNodeAndEdgeOptions =
    "id label decimal delimiter directed edge_label header min_weight name source source_label target "
    "target_label "
    "weight properties";
constexpr std::string_view kEdgeListOptions = kNodeAndEdgeOptions.substr(kNodeAndEdgeOptions.find("decimal"));

// These have a mark of their own. They are tried in this order.
constexpr std::array kMarkedFormats = {
    Format{"graphml", "", is_graphml, read_graphml, "directed edge_label label properties"},
    Format{"kgml", "", is_kgml, read_kgml, "directed label maps properties"},
    Format{"gpml", "", is_gpml, read_gpml, "directed label properties"},
    Format{"sbml", "", is_sbml, read_sbml, "directed label properties"},
    Format{"gexf", "", is_gexf, read_gexf, "directed edge_label label properties"},
    Format{"xgmml", "", is_xgmml, read_xgmml, "directed edge_label label properties"},
    Format{"pajek", "net paj", is_pajek, read_pajek, "directed edge_label label properties"},
    Format{"mmcif", "cif", is_mmcif, read_mmcif, "cutoff min_plddt properties split_chains"},
    Format{"json", "nodelink node-link node_link cyjs cytoscape cx cx2", is_json, read_json,
           "directed edge_label label links properties"},
    Format{"gml", "", is_gml, read_gml, "directed edge_label label properties"},
    Format{"sdf", "mol", is_sdf, read_sdf, "bond_labels chemistry hydrogens name properties skip_errors"},
    Format{"pdb", "", is_pdb, read_pdb, "cutoff min_plddt properties split_chains"},
    Format{"leda", "gw", is_leda, read_leda, "directed"},
    Format{"adjlist", "", is_adjacency_list, read_adjacency_list, "delimiter directed"},
    Format{"gfu", "geu", is_gfu, read_gfu, "directed"},
    Format{"gfd", "ged", is_gfu, read_gfd, "directed"},
    Format{"gspan", "", is_gspan, read_gspan, "directed"},
    Format{"dimacs", "", is_dimacs, read_dimacs, "directed properties"},
    Format{"mtx", "matrixmarket matrix_market", is_matrix_market, read_matrix_market,
           "directed min_weight properties"},
};

// These have no mark, so guess/dialects.cpp tells them apart.
constexpr std::array kTableFormats = {
    Format{"smiles", "smi", nullptr, read_smiles,
           "bond_labels chemistry column delimiter header hydrogens name properties skip_errors"},
    Format{"matrix", "adjacency", nullptr, read_matrix,
           "decimal delimiter directed header min_weight properties"},
    Format{"lad", "", nullptr, read_lad, "directed"},
    Format{"metis", "", nullptr, read_metis, "directed min_weight properties"},
    Format{"nodes", "", nullptr, read_node_table, "decimal delimiter directed id label properties"},
    Format{"sif", "", nullptr, read_sif, "directed targets"},
    Format{"edgelist", "edges edge_list csv tsv string biogrid mitab", nullptr, read_edge_list,
           kEdgeListOptions},
};

// These come in several files, so no single one can be named as either.
struct PartedFormat {
    Format format;
    std::span<const std::string_view> parts;  // the first has the edges, and the second is needed too
};
constexpr std::array<std::string_view, 2> kTableParts = {"edges", "nodes"};
constexpr std::array<std::string_view, 8> kDatasetParts = {"A",
                                                           "graph_indicator",
                                                           "node_labels",
                                                           "edge_labels",
                                                           "graph_labels",
                                                           "node_attributes",
                                                           "edge_attributes",
                                                           "graph_attributes"};
constexpr PartedFormat kNodesAndEdges{{"edgelist", "", nullptr, read_edge_list, kNodeAndEdgeOptions},
                                      kTableParts};
constexpr PartedFormat kTuDataset{{"tudataset", "", nullptr, read_tudataset, "directed properties"},
                                  kDatasetParts};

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

// All that the tests for a mark may look at.
std::string_view start_of(std::string_view text) {
    return text.substr(0, kMaxBytesBeforeMark);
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
    const std::string_view text = start_of(decoded.text());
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

// Null if no dialect fits. `name` is "csv" if the user gave that, and else empty.
const Format* table_format(std::string_view text, const Options& options, std::string_view name,
                           std::optional<Guess>& guess) {
    // Options that choose columns settle what a table holds.
    if (name.empty() && options.text("column")) return format_named("smiles");
    if ((name.empty() || name == "csv") && options.has_any("source target source_label target_label weight"))
        name = "edgelist";
    const Dialect* dialect = guess.emplace(text, options, name).dialect;
    return dialect == nullptr ? nullptr : format_named(dialect->format);
}

const Format& recognise(DecodedText& decoded, const Options& options, const Notify& notify,
                        std::optional<Guess>& guess) {
    const std::string_view text = decoded.text();
    if (const Format* format = marked_format(start_of(text))) return *format;
    refuse_foreign_formats(start_of(text));
    if (const Format* format = marked_below_title(decoded, nullptr, notify)) return *format;
    if (const Format* format = table_format(text, options, {}, guess)) return *format;
    std::string_view start = trim_start(text).substr(0, 200);
    throw Error(sqlstate::kBadText,
                "cannot tell the format of input that starts with " + in_quotes(take_until(start, '\n')),
                "Name the format to learn what is wrong. " + format_hint());
}

std::string detail_of_guess(const std::optional<Guess>& guess) {
    const bool names_dialect = guess && is_one_of(guess->dialect->format, {"edgelist", "nodes"});
    return "The format was recognised from the content" +
           (names_dialect ? ", with the layout " + in_quotes(guess->dialect->name) : "") +
           ". If that is wrong, name it.";
}

// `named` is null if the content is to decide.
void read(std::string_view content, const Format* named, const ReadSettings& settings, bool with_fields,
          const RecordSink& sink) {
    const Options options(settings.options);
    DecodedText decoded(content, options.text("encoding"), settings.notify);
    if (trim_start(decoded.text()).empty()) {
        throw Error(sqlstate::kBadText, "input is empty", "Pass the content of a file that holds graphs.");
    }
    const Format* format = named;
    std::optional<Guess> guess;
    try {
        if (named == nullptr) {
            format = &recognise(decoded, options, settings.notify, guess);
        } else if (is_one_of(settings.format, {"csv", "tsv"})) {
            format = table_format(decoded.text(), options, "csv", guess);
        } else if (is_one_of(named->name, {"edgelist", "matrix", "nodes"})) {
            guess.emplace(decoded.text(), options, named->name);
        } else if (named->recognises != nullptr && !named->recognises(start_of(decoded.text()))) {
            marked_below_title(decoded, named, settings.notify);
        }
        options.allow_only(std::string(kCommonOptions) += format->options, format->name);
        Reading reading(decoded.text(), settings, with_fields, sink);
        if (guess) reading.guess = &*guess;
        format->read(reading);
        if (reading.count() == 0) throw Malformed(1, "the file holds no graph");
        reading.finish();
    } catch (const Malformed& fault) {
        const std::string subject = format != nullptr ? std::string(format->name) + " input" : "input";
        const bool guessed = named == nullptr && format != nullptr;
        throw Error(fault.code, "invalid " + subject + " at " + fault.message, fault.hint,
                    guessed ? detail_of_guess(guess) : "");
    }
}

void check_parts(const std::vector<Part>& parts, const PartedFormat& parted) {
    const auto reject = [](std::string_view name, const char* fault) {
        throw Error(sqlstate::kInvalidParameter, "the part " + in_quotes(name) + fault,
                    "The parts are nodes and edges, or those of a TUDataset: " +
                        joined({kDatasetParts.begin(), kDatasetParts.end()}) + ".");
    };
    const auto count = [&](std::string_view name) { return std::ranges::count(parts, name, &Part::name); };
    for (const Part& part : parts) {
        if (std::ranges::count(parted.parts, part.name) == 0) reject(part.name, " is unknown");
        if (count(part.name) > 1) reject(part.name, " is given twice");
    }
    for (const std::string_view needed : parted.parts.first(2)) {
        if (count(needed) == 0) reject(needed, " is missing");
    }
}

}  // namespace

void read_records(std::string_view content, const ReadSettings& settings, const RecordSink& sink) {
    read(content, format_named(settings.format), settings, true, sink);
}

void read_parts(const std::vector<Part>& parts, ReadSettings settings, const RecordSink& sink) {
    const bool is_dataset = !parts.empty() && std::ranges::count(kDatasetParts, parts[0].name) > 0;
    const PartedFormat& parted = is_dataset ? kTuDataset : kNodesAndEdges;
    check_parts(parts, parted);
    std::string_view edges;
    std::deque<DecodedText> texts;
    for (const Part& part : parts) {
        if (part.name == parted.parts[0]) {
            edges = part.content;
            continue;
        }
        texts.emplace_back(part.content, Options(settings.options).text("encoding"), settings.notify);
        settings.parts.push_back({part.name, texts.back().text()});
    }
    settings.format = parted.format.name;
    read(edges, &parted.format, settings, true, sink);
}

void read_graphs(std::string_view content, const ReadSettings& settings, const GraphSink& sink) {
    read(content, format_named(settings.format), settings, false,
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
