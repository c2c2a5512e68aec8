#pragma once

#include <libpq-fe.h>

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "client/command_line.hpp"

namespace gm::client {

// The text has the server's message, and its detail and hint on further lines.
struct ServerError : std::runtime_error {
    ServerError(const std::string& text, std::string sqlstate)
        : runtime_error(text), sqlstate(std::move(sqlstate)) {}
    std::string sqlstate;
};

class Result {
public:
    explicit Result(PGresult* result) : result_(result, PQclear) {}

    const PGresult* get() const { return result_.get(); }
    int rows() const { return PQntuples(get()); }
    std::string value(int row, int column) const { return PQgetvalue(get(), row, column); }
    long long rows_changed() const { return std::stoll(PQcmdTuples(result_.get())); }

private:
    std::unique_ptr<PGresult, void (*)(PGresult*)> result_;
};

// While one lives, SIGINT and SIGTERM cancel the running statement, which then raises an error.
class Connection {
public:
    Connection(Pairs keywords, bool may_ask_password);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    // Parameters go in binary, so the SQL must cast each to text or to bytea.
    Result run(const std::string& sql, const std::vector<std::string_view>& parameters = {});
    // Of the last statement.
    const std::string& last_notices() const { return last_notices_; }
    std::string quoted(std::string_view identifier) const;

    std::function<void(const std::string&)> on_notice;
    std::function<void()> while_waiting;  // called a few times a second

private:
    void connect(const Pairs& keywords);
    void wait_for_result();
    [[noreturn]] void fail() const;

    std::unique_ptr<PGconn, void (*)(PGconn*)> connection_{nullptr, PQfinish};
    std::string last_notices_;
};

}  // namespace gm::client
