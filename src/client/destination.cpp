#include "client/destination.hpp"

namespace gm::client {
namespace {

constexpr std::string_view kInvalidParameter = "22023";
constexpr std::string_view kUniqueViolation = "23505";

// As the searches see a collection: its key is the primary key, or else the column graph_id.
constexpr const char* kFindKey = R"(
    SELECT quote_ident(a.attname), format_type(a.atttypid, -1)
    FROM pg_attribute a LEFT JOIN pg_constraint p ON p.conrelid = a.attrelid AND p.contype = 'p'
    WHERE a.attrelid = $1::text::regclass AND (p.conkey = ARRAY[a.attnum] OR a.attname = 'graph_id')
    ORDER BY p.conkey = ARRAY[a.attnum] DESC)";

constexpr const char* kFindGraphColumns = R"(
    SELECT quote_ident(a.attname)
    FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
    WHERE a.attrelid = $1::text::regclass AND ($2::text || '.graph')::regtype IN (t.oid, t.typbasetype))";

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
                        ".graph)");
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
                                 "hint: It needs one graph column, and a primary key of one column.");
    }
    key_ = key.value(0, 0);
    key_type_ = key.value(0, 1);
    graph_ = graphs.value(0, 0);
}

long long Destination::insert(std::string_view content, std::string_view format, const std::string& stem) {
    const std::string prefix = command_.prefix ? stem + ':' : "";
    std::vector<std::string_view> parameters = {content, format, prefix};
    std::string options;
    const auto add_to_options = [&](std::string_view text) {
        parameters.push_back(text);
        options += (options.empty() ? "$" : ", $") + std::to_string(parameters.size()) + "::text";
    };
    if (!command_.prefix) {
        add_to_options("default_name");
        add_to_options(stem);
    }
    add_to_options("suggest_chemistry");
    add_to_options("true");
    for (const auto& [name, value] : command_.options) {
        add_to_options(name);
        add_to_options(value);
    }

    std::string sql = "INSERT INTO " + table_ + " (" + key_ + ", " + graph_ +
                      ") SELECT ($3::text || graph_id)::" + key_type_ + ", graph FROM " + schema_ +
                      ".graph_read($1::bytea, $2::text, jsonb_build_object(" + options + "))";
    if (command_.replace)
        sql += " ON CONFLICT (" + key_ + ") DO UPDATE SET " + graph_ + " = EXCLUDED." + graph_;
    try {
        return connection_.run(sql, parameters).rows_changed();
    } catch (const ServerError& error) {
        const std::string message = error.what();
        if (error.sqlstate == kUniqueViolation && !command_.replace) {
            throw std::runtime_error(
                message + "\nhint: Use --replace to replace that graph, or --prefix to keep both.");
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
