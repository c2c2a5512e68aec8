// The table that the graphs go into, and the statement that puts them there.
#pragma once

#include <string>
#include <string_view>

#include "client/connection.hpp"
#include "client/rejects.hpp"

namespace gm::client {

class Destination {
public:
    // Begins the transaction, and in it creates the table if there is none.
    Destination(Connection& connection, const Command& command);

    // Returns the number of graphs. The records that are left out go to `rejects`, unless that is null.
    long long insert(const Source& source, RejectsFile* rejects);
    void commit();

private:
    std::string sql_name_of(const std::string& table);
    void find_columns();
    Result run_reader(const std::string& sql, const std::vector<std::string_view>& parameters);

    Connection& connection_;
    const Command& command_;
    bool created_ = false;
    // All are quoted for SQL.
    std::string schema_;  // the extension's
    std::string table_, key_, key_type_, graph_;
};

}  // namespace gm::client
