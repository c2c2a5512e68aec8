// graphmatch-load: sends each file's bytes to graph_read, all in one transaction.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <iostream>

#include "client/destination.hpp"

namespace gm::client {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view kStandardInput = "-";
constexpr size_t kMostBytes = (size_t{1} << 30U) - 65536;  // what fits in a message to the server

std::string content_of(const std::string& path) {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(
        path == kStandardInput ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"),
        std::fclose);
    if (!file) throw std::runtime_error(std::strerror(errno));
    std::string content;
    std::array<char, 65536> block{};
    while (std::feof(file.get()) == 0) {
        const size_t size = std::fread(block.data(), 1, block.size(), file.get());
        if (std::ferror(file.get()) != 0) throw std::runtime_error(std::strerror(errno));
        if (content.size() + size > kMostBytes)
            throw std::runtime_error("the file is larger than the limit of 1 GB");
        content.append(block.data(), size);
    }
    return content;
}

std::string extension_of(const std::filesystem::path& path) {
    std::string extension = path.extension();
    std::transform(extension.begin(), extension.end(), extension.begin(),
                   [](unsigned char c) { return std::tolower(c); });
    return extension;
}

std::filesystem::path unzipped_name(const std::filesystem::path& path) {
    if (path == kStandardInput) return "stdin";
    return extension_of(path) == ".gz" ? path.stem() : path.filename();
}

// The extension counts only for the formats that their content may fail to show.
std::string format_of(const std::filesystem::path& name) {
    const std::string extension = extension_of(name);
    for (const char* format : {".gfd", ".ged", ".sif", ".smi"}) {
        if (extension == format) return extension.substr(1);
    }
    return "auto";
}

std::string counted(long long count, const std::string& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

// A line for each file on standard error. On a terminal, a clock runs there while the server works.
class Progress {
public:
    explicit Progress(const Command& command) : files_(command.files.size()), quiet_(command.quiet) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    void start(const std::string& file) {
        heading_ = '[' + std::to_string(++started_) + '/' + std::to_string(files_) + "] " + file + ": ";
        tick();
    }
    void tick() const {
        if (live()) std::cerr << '\r' << heading_ << elapsed();
    }
    void finish(long long graphs) const {
        if (!quiet_) say(heading_ + counted(graphs, "graph"));
    }
    void say(const std::string& line) const {
        clear();
        std::cerr << line << '\n';
    }
    void clear() const {
        if (live()) std::cerr << "\r\033[K";
    }
    std::string elapsed() const {
        const auto tenths = (Clock::now() - start_) / std::chrono::milliseconds(100);
        return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10) + " s";
    }

private:
    bool live() const { return !quiet_ && isatty(STDERR_FILENO) != 0; }

    const size_t files_;
    const bool quiet_;
    const Clock::time_point start_ = Clock::now();
    size_t started_ = 0;
    std::string heading_;
};

void load(const Command& command) {
    // Better to learn of a mistyped name now than after an hour.
    for (const std::string& file : command.files) {
        if (file != kStandardInput && access(file.c_str(), R_OK) != 0)
            throw std::runtime_error(file + ": " + std::strerror(errno));
    }
    Progress progress(command);
    Connection connection(command.connection, command.may_ask_password);
    std::string subject = command.table;
    bool suggested_chemistry = false;
    connection.on_notice = [&](const std::string& text) {
        // Once is enough for a thousand molfiles.
        if (text.find("--chemistry") != std::string::npos && std::exchange(suggested_chemistry, true)) return;
        progress.say("graphmatch-load: notice: " + subject + ": " + text);
    };
    Destination destination(connection, command);
    connection.while_waiting = [&] { progress.tick(); };

    long long total = 0;
    for (const std::string& file : command.files) {
        progress.start(subject = file);
        const std::filesystem::path name = unzipped_name(file);
        try {
            const long long graphs = destination.insert(
                content_of(file), command.format.empty() ? format_of(name) : command.format, name.stem());
            progress.finish(graphs);
            total += graphs;
        } catch (const std::runtime_error& error) {
            throw std::runtime_error(file + ": " + error.what() + "\nNothing was loaded.");
        }
    }
    destination.commit();
    progress.clear();
    if (!command.quiet)
        std::cout << "Loaded " << counted(total, "graph") << " into " << command.table << " in "
                  << progress.elapsed() << ".\n";
}

}  // namespace
}  // namespace gm::client

int main(int count, char** arguments) {
    using namespace gm::client;
    try {
        if (const std::optional<Command> command = parse_command_line(count, arguments)) load(*command);
        return 0;
    } catch (const UsageError& error) {
        std::cerr << "graphmatch-load: " << error.what() << "\nTry \"graphmatch-load --help\".\n";
        return 2;
    } catch (const std::exception& error) {
        std::cerr << "graphmatch-load: error: " << error.what() << '\n';
        return 1;
    }
}
