#include "client/sources.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <map>
#include <memory>
#include <set>

namespace gm::client {
namespace {

namespace fs = std::filesystem;
using Notify = std::function<void(const std::string&)>;

constexpr std::string_view kStandardInput = "-";
constexpr size_t kMostBytes = (size_t{1} << 30U) - 65536;  // what fits in a message to the server

// The file MUTAG_A.txt is the part "A" of the TUDataset MUTAG.
constexpr std::array<std::string_view, 8> kDatasetParts = {"A",
                                                           "graph_indicator",
                                                           "node_labels",
                                                           "edge_labels",
                                                           "graph_labels",
                                                           "node_attributes",
                                                           "edge_attributes",
                                                           "graph_attributes"};

struct Input {
    fs::path path;
    fs::path subfolder;  // where it lies below the folder that the user named
};

std::string content_of(const std::string& path, size_t most_bytes) {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(
        path == kStandardInput ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"),
        std::fclose);
    if (!file) throw std::runtime_error(std::strerror(errno));
    std::string content;
    std::array<char, 65536> block{};
    while (std::feof(file.get()) == 0) {
        const size_t size = std::fread(block.data(), 1, block.size(), file.get());
        if (std::ferror(file.get()) != 0) throw std::runtime_error(std::strerror(errno));
        if (content.size() + size > most_bytes)
            throw std::runtime_error("the file is larger than the limit of 1 GB");
        content.append(block.data(), size);
    }
    return content;
}

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return text;
}

bool is_among(const std::string& text, std::initializer_list<std::string_view> choices) {
    return std::ranges::count(choices, lower_case(text)) > 0;
}

fs::path unzipped_name(const fs::path& path) {
    if (path == kStandardInput) return "stdin";
    return is_among(path.extension(), {".gz"}) ? path.stem() : path.filename();
}

// The extension counts only for the formats that their content may fail to show.
std::string format_of(const fs::path& name) {
    const std::string extension = lower_case(name.extension());
    return is_among(extension, {".adjlist", ".gfd", ".ged", ".lad", ".metis", ".sif", ".smi"})
               ? extension.substr(1)
               : "auto";
}

void check_readable(const std::string& path) {
    if (path != kStandardInput && access(path.c_str(), R_OK) != 0)
        throw std::runtime_error(path + ": " + std::strerror(errno));
}

// Documentation is skipped, since its prose might be read as an edge list. Netzschleuder describes each
// network in a table named gprops.csv.
bool is_documentation(const fs::path& path) {
    const std::string stem = lower_case(path.stem());
    return stem.find("readme") != std::string::npos || is_among(stem, {"license", "licence", "copying"}) ||
           is_among(path.extension(), {".md", ".pdf"}) || path.filename() == "gprops.csv";
}

std::vector<Input> files_below(const fs::path& folder, const Notify& notify) {
    std::vector<Input> inputs;
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
        const fs::path& path = entry->path();
        if (path.filename().string().starts_with('.') || path.filename() == "__MACOSX") {
            entry.disable_recursion_pending();
        } else if (entry->is_regular_file() && !is_documentation(path)) {
            inputs.push_back({path, path.lexically_relative(folder).parent_path()});
        } else if (entry->is_symlink() || !entry->is_directory()) {
            notify("skipped " + path.string());
        }
    }
    if (inputs.empty()) throw std::runtime_error(folder.string() + ": the folder has no files to load");
    std::ranges::sort(inputs, {}, &Input::path);
    return inputs;
}

// What a file's name says that it is a part of.
struct Membership {
    std::string whole;  // the same for all the parts
    std::string part;
    std::string stem;
};

std::optional<Membership> membership_of(const fs::path& path) {
    const fs::path name = unzipped_name(path);
    if (!is_among(name.extension(), {".csv", ".tsv", ".txt", ".tab"})) return std::nullopt;
    const std::string stem = name.stem();
    const std::string folder = path.parent_path().string() + '/';
    for (const std::string_view part : kDatasetParts) {
        if (!stem.ends_with('_' + std::string(part))) continue;
        const std::string dataset = stem.substr(0, stem.size() - part.size() - 1);
        return Membership{folder + dataset, std::string(part), dataset};
    }
    for (const std::string_view word :
         {"nodes", "node", "vertices", "edges", "edge", "links", "relationships"}) {
        std::string rest = lower_case(stem);
        const size_t at = rest.rfind(word);
        if (at == std::string::npos) continue;
        const bool of_nodes = word.starts_with("node") || word == "vertices";
        return Membership{folder + rest.replace(at, word.size(), "/"), of_nodes ? "nodes" : "edges", stem};
    }
    return std::nullopt;
}

bool is_whole(const std::multiset<std::string>& parts) {
    const auto has_one = [&](const char* part) { return parts.count(part) == 1; };
    return (has_one("nodes") && has_one("edges")) || (has_one("A") && has_one("graph_indicator"));
}

std::vector<Source> sources_of(const std::vector<Input>& inputs, const Command& command) {
    const bool may_join = command.nodes.empty() && may_be_table(command.format);
    std::map<std::string, std::multiset<std::string>> parts_of;
    for (const Input& input : inputs) {
        if (const std::optional<Membership> member = membership_of(input.path))
            parts_of[member->whole].insert(member->part);
    }
    std::vector<Source> sources;
    std::map<std::string, size_t> place_of;
    for (const auto& [path, subfolder] : inputs) {
        const std::optional<Membership> member = membership_of(path);
        if (may_join && member && is_whole(parts_of[member->whole])) {
            const auto [place, is_new] = place_of.try_emplace(member->whole, sources.size());
            Source& source = is_new ? sources.emplace_back() : sources[place->second];
            const bool has_edges = member->part == "edges" || member->part == "A";
            source.files.insert(has_edges ? source.files.begin() : source.files.end(), {path, member->part});
            if (has_edges) source.stem = subfolder / member->stem;
            continue;
        }
        std::error_code no_such_file;
        if (fs::equivalent(path, command.nodes, no_such_file)) continue;
        const fs::path name = unzipped_name(path);
        sources.push_back({{{path, "edges"}},
                           subfolder / name.stem(),
                           command.format.empty() ? format_of(name) : command.format});
        if (!command.nodes.empty()) sources.back().files.push_back({command.nodes, "nodes"});
    }
    return sources;
}

}  // namespace

std::string Source::title() const {
    if (files.size() == 1) return files[0].path;
    return files[0].path + " with " +
           (files.size() == 2 ? files[1].path : std::to_string(files.size() - 1) + " more files");
}

std::vector<std::string> Source::contents() const {
    std::vector<std::string> all;
    size_t room = kMostBytes;
    for (const File& file : files) room -= all.emplace_back(content_of(file.path, room)).size();
    return all;
}

std::vector<Source> find_sources(const Command& command, const Notify& notify) {
    if (!command.nodes.empty()) check_readable(command.nodes);
    std::vector<Input> inputs;
    for (const std::string& file : command.files) {
        check_readable(file);
        if (file != kStandardInput && fs::is_directory(file)) {
            std::ranges::move(files_below(file, notify), std::back_inserter(inputs));
        } else {
            inputs.push_back({file, {}});
        }
    }
    for (const Input& input : inputs) check_readable(input.path);
    std::vector<Source> sources = sources_of(inputs, command);
    if (sources.empty()) throw UsageError("expected a table of edges beside the table of nodes");
    return sources;
}

}  // namespace gm::client
