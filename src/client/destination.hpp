// The table that the graphs go into, and the statement that puts them there.
#pragma once

#include <string>
#include <string_view>

#include "client/connection.hpp"

namespace gm::client {

class Destination {
public:
    // Begins the transaction, and in it creates the table if there is none.
    Destination(Connection& connection, const Command& command);

    // Returns the number of graphs. `stem` is the file's name without its folder and extension.
    long long insert(std::string_view content, std::string_view format, const std::string& stem);
    void commit();

private:
    std::string sql_name_of(const std::string& table);
    void find_columns();

    Connection& connection_;
    const Command& command_;
    bool created_ = false;
    // All are quoted for SQL.
    std::string schema_;  // the extension's
    std::string table_, key_, key_type_, graph_;
};

}  // namespace gm::client
