#include "client/connection.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace gm::client {
namespace {

volatile std::sig_atomic_t interrupted = 0;

// A second signal ends the program at once, and the server rolls back when it sees the connection close.
void catch_interrupts() {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = 1; };
    action.sa_flags = SA_RESETHAND;
    for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

std::string field_of(const PGresult* result, int field) {
    const char* value = PQresultErrorField(result, field);
    return value != nullptr ? value : "";
}

std::string report_of(const PGresult* result) {
    std::string report = field_of(result, PG_DIAG_MESSAGE_PRIMARY);
    const auto add = [&](const char* heading, int field) {
        if (const std::string text = field_of(result, field); !text.empty()) report += heading + text;
    };
    add("\ndetail: ", PG_DIAG_MESSAGE_DETAIL);
    add("\nhint: ", PG_DIAG_MESSAGE_HINT);
    return report;
}

}  // namespace

Connection::Connection(Pairs keywords, bool may_ask_password) {
    keywords.emplace_back("fallback_application_name", "graphmatch-load");
    keywords.emplace_back("client_encoding", "UTF8");
    connect(keywords);
    if (PQstatus(connection_.get()) != CONNECTION_OK && PQconnectionNeedsPassword(connection_.get()) != 0 &&
        may_ask_password && isatty(STDIN_FILENO) != 0) {
        const char* password = getpass("Password: ");
        keywords.emplace_back("password", password != nullptr ? password : "");
        connect(keywords);
    }
    if (PQstatus(connection_.get()) != CONNECTION_OK) fail();
    const auto receive = [](void* self, const PGresult* notice) {
        auto& connection = *static_cast<Connection*>(self);
        connection.last_notices_ += report_of(notice) + '\n';
        if (connection.on_notice) connection.on_notice(report_of(notice));
    };
    PQsetNoticeReceiver(connection_.get(), receive, this);
    catch_interrupts();
}

void Connection::connect(const Pairs& keywords) {
    std::vector<const char*> names(keywords.size() + 1);
    std::vector<const char*> values(keywords.size() + 1);
    for (size_t i = 0; i < keywords.size(); ++i) {
        names[i] = keywords[i].first.c_str();
        values[i] = keywords[i].second.c_str();
    }
    connection_.reset(PQconnectdbParams(names.data(), values.data(), 1));
}

Result Connection::run(const std::string& sql, const std::vector<std::string_view>& parameters) {
    if (interrupted != 0) throw std::runtime_error("interrupted");
    last_notices_.clear();
    const int count = static_cast<int>(parameters.size());
    std::vector<const char*> values(count);
    std::vector<int> lengths(count);
    const std::vector<int> binary(count, 1);
    for (int i = 0; i < count; ++i) {
        values[i] = parameters[i].empty() ? "" : parameters[i].data();
        lengths[i] = static_cast<int>(parameters[i].size());
    }
    PGconn* connection = connection_.get();
    if (PQsendQueryParams(connection, sql.c_str(), count, nullptr, values.data(), lengths.data(),
                          binary.data(), 0) == 0)
        fail();
    wait_for_result();
    Result result(PQgetResult(connection));
    while (PGresult* more = PQgetResult(connection)) PQclear(more);
    const ExecStatusType status = PQresultStatus(result.get());
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) return result;
    const std::string sqlstate = field_of(result.get(), PG_DIAG_SQLSTATE);
    if (sqlstate.empty()) fail();
    throw ServerError(report_of(result.get()), sqlstate);
}

void Connection::wait_for_result() {
    constexpr int kTickMilliseconds = 200;
    PGconn* connection = connection_.get();
    while (PQisBusy(connection) != 0) {
        if (interrupted != 0) {
            const std::unique_ptr<PGcancel, void (*)(PGcancel*)> cancel(PQgetCancel(connection),
                                                                        PQfreeCancel);
            std::array<char, 256> ignored_error{};
            PQcancel(cancel.get(), ignored_error.data(), ignored_error.size());
        }
        pollfd socket{PQsocket(connection), POLLIN, 0};
        if (poll(&socket, 1, kTickMilliseconds) == 0 && while_waiting) while_waiting();
        if (PQconsumeInput(connection) == 0) fail();
    }
}

std::string Connection::quoted(std::string_view identifier) const {
    const std::unique_ptr<char, void (*)(void*)> text(
        PQescapeIdentifier(connection_.get(), identifier.data(), identifier.size()), PQfreemem);
    if (!text) fail();
    return text.get();
}

void Connection::fail() const {
    std::string message = PQerrorMessage(connection_.get());
    while (message.ends_with('\n')) message.pop_back();
    throw std::runtime_error(message);
}

}  // namespace gm::client
