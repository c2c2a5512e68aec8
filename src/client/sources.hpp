// What there is to load: the files of the command line and of its folders, with those that belong together.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/command_line.hpp"

namespace gm::client {

// One file, or the several that graph_read_parts takes.
struct Source {
    struct File {
        std::string path;
        std::string part;  // what it holds, if it is one of several
    };

    std::vector<File> files;
    std::string stem;  // names the graphs that have no name
    std::string format;

    std::string title() const;  // for messages
    std::vector<std::string> contents() const;
};

// Raises an error for a file that cannot be opened, since it is better to learn that now than after an hour.
std::vector<Source> find_sources(const Command& command,
                                 const std::function<void(const std::string&)>& notify);

}  // namespace gm::client
