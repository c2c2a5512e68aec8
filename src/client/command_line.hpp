#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gm::client {

using Pairs = std::vector<std::pair<std::string, std::string>>;

struct UsageError : std::runtime_error {
    using runtime_error::runtime_error;
};

struct Command {
    std::string table;
    std::vector<std::string> files;
    std::string format;   // empty unless the user named one
    std::string nodes;    // the node table that goes with each file, if the user named one
    std::string rejects;  // the file for invalid molecules, if the user named one
    Pairs options;        // of graph_read
    Pairs connection;     // libpq's keywords and their values
    bool replace = false;
    bool prefix = false;
    bool fields = false;
    bool quiet = false;
    bool may_ask_password = true;
};

// Whether the format that the user named, if any, allows a table of edges.
bool may_be_table(std::string_view format);

// Nothing if the command was to print the help or the version, which is then done.
std::optional<Command> parse_command_line(int count, char** arguments);

}  // namespace gm::client
