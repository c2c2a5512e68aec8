// Reads the graphs in a file's bytes, whatever the format. docs/loading.md describes formats and options.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/text/json_lexer.hpp"
#include "formats/text/notify.hpp"
#include "graph/graph.hpp"

namespace gm::formats {

// Values as text, such as {"directed", "true"}. An option without a value keeps its default.
using OptionList = std::vector<std::pair<std::string, std::optional<std::string>>>;
using GraphSink = std::function<void(std::string_view name, const Graph& graph)>;

// What a record holds beside its graph, by name. Of two fields with one name the later counts.
using Fields = std::vector<std::pair<std::string, std::string>>;
using RecordSink = std::function<void(std::string_view name, const Graph& graph, const Fields& fields)>;

// One of several files that hold graphs together. Its name says which, as "nodes" or "edges".
struct Part {
    std::string_view name;
    std::string_view content;
};

struct ReadSettings {
    std::string_view format = "auto";
    OptionList options{};
    JsonLexer* json = nullptr;  // the JSON formats cannot be read without one
    Notify notify = [](std::string_view, std::string_view) {};
    std::vector<Part> parts{};  // decoded; read_parts() fills this in
    // If it is set, invalid molecules are skipped, and it is given each.
    std::function<void(size_t line, std::string_view cause, std::string_view record)> reject{};
};

// Hands over each graph as it is finished. No two have the same name.
void read_graphs(std::string_view content, const ReadSettings& settings, const GraphSink& sink);

// The same, with the rest of each record.
void read_records(std::string_view content, const ReadSettings& settings, const RecordSink& sink);

// Reads a node table with an edge table, or the files of a TUDataset. The format in `settings` plays no part.
void read_parts(const std::vector<Part>& parts, ReadSettings settings, const RecordSink& sink);

struct NamedGraph {
    std::string name;
    Graph graph;
};

std::vector<NamedGraph> read_graphs(std::string_view content, const ReadSettings& settings = {});

}  // namespace gm::formats
