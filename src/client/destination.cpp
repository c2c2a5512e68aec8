#include "client/destination.hpp"

namespace gm::client {
namespace {

constexpr std::string_view kInvalidParameter = "22023";
constexpr std::string_view kUniqueViolation = "23505";
constexpr std::string_view kUndefinedFunction = "42883";

// As the searches see a collection: its key is the primary key, or else the column graph_id.
constexpr const char* kFindKey = R"(
    SELECT quote_ident(a.attname), format_type(a.atttypid, -1)
    FROM pg_attribute a LEFT JOIN pg_constraint p ON p.conrelid = a.attrelid AND p.contype = 'p'
    WHERE a.attrelid = $1::text::regclass AND (p.conkey = ARRAY[a.attnum] OR a.attname = 'graph_id')
    ORDER BY p.conkey = ARRAY[a.attnum] DESC)";

constexpr const char* kFindGraphColumns = R"(
    SELECT quote_ident(a.attname)
    FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
    WHERE a.attrelid = $1::text::regclass AND a.attgenerated = ''
      AND ($2::text || '.graph')::regtype IN (t.oid, t.typbasetype))";

constexpr const char* kFindFields =
    "SELECT FROM pg_attribute WHERE attrelid = $1::text::regclass AND attname = 'fields'";

}  // namespace

Destination::Destination(Connection& connection, const Command& command)
    : connection_(connection), command_(command) {
    const Result extension =
        connection_.run("SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'graphmatch'");
    if (extension.rows() == 0) {
        throw std::runtime_error(
            "the database \"" + connection_.run("SELECT current_database()").value(0, 0) +
            "\" does not have the extension\nhint: Run CREATE EXTENSION graphmatch in it.");
    }
    schema_ = extension.value(0, 0);
    table_ = sql_name_of(command.table);
    connection_.run("BEGIN");
    created_ = connection_.run("SELECT to_regclass($1::text) IS NULL", {table_}).value(0, 0) == "t";
    if (created_)
        connection_.run("CREATE TABLE " + table_ + " (graph_id text PRIMARY KEY, graph " + schema_ +
                        ".graph" + (command.fields ? ", fields jsonb)" : ")"));
    find_columns();
}

// A name is read as SQL would read it, with a schema or in quotes. One that SQL would refuse is taken as it
// is.
std::string Destination::sql_name_of(const std::string& table) {
    try {
        const Result parts = connection_.run("SELECT unnest(parse_ident($1::text))", {table});
        std::string name;
        for (int i = 0; i < parts.rows(); ++i)
            name += (i > 0 ? "." : "") + connection_.quoted(parts.value(i, 0));
        return name;
    } catch (const ServerError& error) {
        if (error.sqlstate != kInvalidParameter) throw;
        return connection_.quoted(table);
    }
}

void Destination::find_columns() {
    const Result key = connection_.run(kFindKey, {table_});
    const Result graphs = connection_.run(kFindGraphColumns, {table_, schema_});
    if (key.rows() == 0 || graphs.rows() != 1) {
        throw std::runtime_error("the table " + table_ + " is not a collection of graphs\n" +
                                 "hint: It needs just one graph column, and a primary key of one column.");
    }
    if (command_.fields && connection_.run(kFindFields, {table_}).rows() == 0) {
        throw std::runtime_error("the table " + table_ + " has no column for the fields\n" +
                                 "hint: Run ALTER TABLE " + table_ + " ADD fields jsonb.");
    }
    key_ = key.value(0, 0);
    key_type_ = key.value(0, 1);
    graph_ = graphs.value(0, 0);
}

long long Destination::insert(const Source& source, RejectsFile* rejects) {
    const std::vector<std::string> contents = source.contents();
    const std::string prefix = command_.prefix ? source.stem + ':' : "";
    std::vector<std::string_view> parameters = {prefix};
    // Adds a parameter to a list in the SQL.
    const auto add = [&](std::string& list, std::string_view value, const char* type = "text") {
        parameters.push_back(value);
        list += (list.empty() ? "$" : ", $") + std::to_string(parameters.size()) + "::" + type;
    };

    std::string files, parts, options;
    for (const std::string& content : contents) add(files, content, "bytea");
    std::string call;
    if (source.files.size() == 1) {
        add(files, source.format);
        call = (command_.fields ? "graph_read_records(" : "graph_read(") + files;
    } else {
        for (const Source::File& file : source.files) add(parts, file.part);
        call = "graph_read_parts(ARRAY[" + parts + "], ARRAY[" + files + "]";
    }
    if (!command_.prefix) {
        add(options, "default_name");
        add(options, source.stem);
    }
    add(options, "suggest_chemistry");
    add(options, "true");
    for (const auto& [name, value] : command_.options) {
        add(options, name);
        add(options, value);
    }

    const std::string fields = command_.fields ? ", fields" : "";
    std::string sql = "INSERT INTO " + table_ + " (" + key_ + ", " + graph_ + fields +
                      ") SELECT ($1::text || graph_id)::" + key_type_ + ", graph" + fields + " FROM " +
                      schema_ + '.' + call + ", jsonb_build_object(" + options + "))";
    if (command_.replace) {
        sql += " ON CONFLICT (" + key_ + ") DO UPDATE SET " + graph_ + " = EXCLUDED." + graph_;
        if (command_.fields) sql += ", fields = EXCLUDED.fields";
    }
    // Finding the rejects takes a second reading of the file, which is done only if the first raises a notice
    // about them. So notices must be on.
    if (rejects != nullptr) connection_.run("SET LOCAL client_min_messages = notice");
    const long long graphs = run_reader(sql, parameters).rows_changed();
    if (rejects != nullptr && connection_.last_notices().find(" invalid record") != std::string::npos) {
        rejects->add(source.title(),
                     run_reader("SELECT line, cause, record, $1::text FROM " + schema_ +
                                    ".graph_read_rejects(" + files + ", jsonb_build_object(" + options + "))",
                                parameters));
    }
    return graphs;
}

Result Destination::run_reader(const std::string& sql, const std::vector<std::string_view>& parameters) {
    try {
        return connection_.run(sql, parameters);
    } catch (const ServerError& error) {
        const std::string message = error.what();
        if (error.sqlstate == kUniqueViolation && !command_.replace) {
            throw std::runtime_error(
                message + "\nhint: Use --replace to replace that graph, or --prefix to keep both.");
        }
        if (error.sqlstate == kUndefinedFunction && message.find("graph_read_") != std::string::npos) {
            throw std::runtime_error(
                "the extension in the database is too old for this\n"
                "hint: Run ALTER EXTENSION graphmatch UPDATE.");
        }
        if (message.find(key_type_ + ": \"") == std::string::npos) throw;
        throw std::runtime_error(message + "\nhint: A graph's name, or else its file's, must suit the key " +
                                 key_ + ", which is of type " + key_type_ + ".");
    }
}

void Destination::commit() {
    if (created_) connection_.run("ANALYZE " + table_);
    connection_.run("COMMIT");
}

}  // namespace gm::client
