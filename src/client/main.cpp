// graphmatch-load: sends each file's bytes to graph_read, all in one transaction.
#include <unistd.h>

#include <chrono>
#include <iostream>

#include "client/destination.hpp"

namespace gm::client {
namespace {

using Clock = std::chrono::steady_clock;

std::string counted(long long count, const std::string& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

// A line for each file on standard error. On a terminal, a clock runs there while the server works.
class Progress {
public:
    Progress(size_t files, bool quiet) : files_(files), quiet_(quiet) {}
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
    const std::vector<Source> sources = find_sources(
        command, [](const std::string& text) { std::cerr << "graphmatch-load: notice: " << text << '\n'; });
    Progress progress(sources.size(), command.quiet);
    Connection connection(command.connection, command.may_ask_password);
    std::string subject = command.table;
    bool suggested_chemistry = false;
    connection.on_notice = [&](const std::string& text) {
        // Once is enough for a thousand molfiles.
        if (text.find("--chemistry") != std::string::npos && std::exchange(suggested_chemistry, true)) return;
        progress.say("graphmatch-load: notice: " + subject + ": " + text);
    };
    Destination destination(connection, command);
    std::optional<RejectsFile> rejects;
    if (!command.rejects.empty()) rejects.emplace(command.rejects, sources);
    connection.while_waiting = [&] { progress.tick(); };

    long long total = 0;
    for (const Source& source : sources) {
        progress.start(subject = source.title());
        try {
            const long long graphs = destination.insert(source, rejects ? &*rejects : nullptr);
            progress.finish(graphs);
            total += graphs;
        } catch (const std::runtime_error& error) {
            throw std::runtime_error(subject + ": " + error.what() + "\nNothing was loaded.");
        }
    }
    destination.commit();
    progress.clear();
    if (!command.quiet)
        std::cout << "Loaded " << counted(total, "graph") << " into " << command.table << " in "
                  << progress.elapsed() << ".\n";
    if (!command.quiet && rejects)
        std::cout << "Wrote " << counted(rejects->count(), "rejected record") << " to " << command.rejects
                  << ".\n";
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
