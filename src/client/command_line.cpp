#include "client/command_line.hpp"

#include <getopt.h>

#include <array>
#include <iostream>

#ifndef GRAPHMATCH_VERSION
#define GRAPHMATCH_VERSION "unknown"
#endif

namespace gm::client {
namespace {

constexpr const char* kHelp = R"(graphmatch-load reads graph files into a table of a PostgreSQL database.

Usage:
  graphmatch-load [OPTION]... TABLE FILE...

TABLE is created if it does not exist. Either all the files load, or none does.
A FILE may be gzipped or a folder, and - is standard input. The files of a
TUDataset are read together, and so are tables such as nodes.csv and edges.csv.
A graph without a name is named after its file.

Options:
  -f, --format=NAME        the format, where the content does not tell, such as
                           edgelist, gfd, lad, matrix, metis, sif or smiles; an
                           unknown name lists them all
  -o, --option=NAME=VALUE  an option of graph_read, such as directed=true,
                           label=symbol or properties=true; may be repeated
      --chemistry          read molecules as a chemist does, with aromaticity,
                           charges and hydrogens; short for -o chemistry=true
      --fields             keep the rest of each record, such as an SDF's data
                           fields, in the jsonb column "fields"
      --nodes=FILE         the table of nodes for the tables of edges
      --rejects=FILE       leave out invalid molecules, and write each to this
                           CSV file with its line and cause
  -r, --replace            replace the graphs whose keys are already in the table
      --prefix             start each key with the name of its file and a colon
  -q, --quiet              show no progress
  -V, --version            show the version, then exit
  -?, --help               show this help, then exit

Connection options, which overrule the PG* environment variables:
  -d, --dbname=DBNAME      a database name, a connection string or a URI
  -h, --host=HOST          the server's host or socket directory
  -p, --port=PORT          the server's port
  -U, --username=NAME      the user to connect as
  -w, --no-password        never ask for a password

Example:
  graphmatch-load -d lab --chemistry molecules library.sdf.gz more.smi
)";

enum LongOnly { kPrefix = 256, kChemistry, kFields, kNodes, kRejects, kHelpOption };

constexpr std::array<option, 17> kOptions = {{
    {"format", required_argument, nullptr, 'f'},
    {"option", required_argument, nullptr, 'o'},
    {"replace", no_argument, nullptr, 'r'},
    {"prefix", no_argument, nullptr, kPrefix},
    {"chemistry", no_argument, nullptr, kChemistry},
    {"fields", no_argument, nullptr, kFields},
    {"nodes", required_argument, nullptr, kNodes},
    {"rejects", required_argument, nullptr, kRejects},
    {"quiet", no_argument, nullptr, 'q'},
    {"version", no_argument, nullptr, 'V'},
    {"help", no_argument, nullptr, kHelpOption},
    {"dbname", required_argument, nullptr, 'd'},
    {"host", required_argument, nullptr, 'h'},
    {"port", required_argument, nullptr, 'p'},
    {"username", required_argument, nullptr, 'U'},
    {"no-password", no_argument, nullptr, 'w'},
    {},
}};

void add_option(Command& command, const std::string& setting) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos)
        throw UsageError("expected NAME=VALUE after --option, found \"" + setting + '"');
    command.options.emplace_back(setting.substr(0, equals), setting.substr(equals + 1));
}

void apply(Command& command, int letter, const std::string& as_typed) {
    switch (letter) {
        case 'f':
            command.format = optarg;
            break;
        case 'o':
            add_option(command, optarg);
            break;
        case 'r':
            command.replace = true;
            break;
        case kPrefix:
            command.prefix = true;
            break;
        case kChemistry:
            add_option(command, "chemistry=true");
            break;
        case kFields:
            command.fields = true;
            break;
        case kNodes:
            command.nodes = optarg;
            break;
        case kRejects:
            command.rejects = optarg;
            if (command.rejects.empty()) throw UsageError("option --rejects needs the name of a file");
            add_option(command, "skip_errors=true");
            break;
        case 'q':
            command.quiet = true;
            break;
        // First, so that the other options overrule a connection string.
        case 'd':
            command.connection.emplace(command.connection.begin(), "dbname", optarg);
            break;
        case 'h':
            command.connection.emplace_back("host", optarg);
            break;
        case 'p':
            command.connection.emplace_back("port", optarg);
            break;
        case 'U':
            command.connection.emplace_back("user", optarg);
            break;
        case 'w':
            command.may_ask_password = false;
            break;
        case ':':
            throw UsageError("option " + as_typed + " needs a value");
        default:
            throw UsageError("unknown option " +
                             (optopt != 0 ? std::string{'-', static_cast<char>(optopt)} : as_typed));
    }
}

}  // namespace

bool may_be_table(std::string_view format) {
    return format.empty() || format == "auto" || format == "csv" || format == "tsv" || format == "edgelist";
}

std::optional<Command> parse_command_line(int count, char** arguments) {
    Command command;
    for (int letter;
         (letter = getopt_long(count, arguments, ":f:o:rqVd:h:p:U:w", kOptions.data(), nullptr)) != -1;) {
        if (letter == kHelpOption || (letter == '?' && optopt == '?') || letter == 'V') {
            std::cout << (letter == 'V' ? "graphmatch-load " GRAPHMATCH_VERSION "\n" : kHelp);
            return std::nullopt;
        }
        apply(command, letter, arguments[optind - 1]);
    }
    if (count - optind < 2) throw UsageError("expected a table and at least one file");
    command.table = arguments[optind];
    command.files.assign(arguments + optind + 1, arguments + count);
    if (!command.nodes.empty() && !may_be_table(command.format))
        throw UsageError("--nodes goes with tables of edges, not with the format " + command.format);
    return command;
}

}  // namespace gm::client
