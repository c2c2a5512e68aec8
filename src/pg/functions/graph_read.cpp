#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/escape.hpp"
#include "formats/read.hpp"
#include "pg/bridge/call.hpp"

extern "C" {
#include "common/jsonapi.h"
#include "mb/pg_wchar.h"
}

namespace gm::pg {
namespace {

// Tokens, not pg_parse_json(): before PostgreSQL 16 its callbacks cannot stop it, and it turns \u escapes
// into the server's encoding in the middle of text that is UTF-8.
class PostgresJsonLexer : public formats::JsonLexer {
public:
    void start(std::string_view document) override {
        char* text = const_cast<char*>(document.data());
        const int length = static_cast<int>(document.size());
        lexer_ = guarded([&] {
#if PG_VERSION_NUM >= 170000
            return makeJsonLexContextCstringLen(nullptr, text, length, PG_UTF8, false);
#else
            return makeJsonLexContextCstringLen(text, length, PG_UTF8, false);
#endif
        });
    }

    Token next(size_t horizon) override {
        lexer_->input_length = static_cast<int>(horizon);
        const bool valid = guarded([&] { return json_lex(lexer_) == JSON_SUCCESS; });
        const char* end = std::min<const char*>(lexer_->token_terminator, lexer_->input + horizon);
        const char* start = lexer_->token_start != nullptr ? lexer_->token_start : end;
        return {{start, std::max(start, end)}, valid};
    }

private:
    JsonLexContext* lexer_ = nullptr;
};

void refuse_encoding(const formats::OptionList& options) {
    for (const auto& [name, value] : options) {
        if (name != "encoding" || !value) continue;
        throw Error(sqlstate::kInvalidParameter, "option \"encoding\" does not apply to text",
                    "Text is already decoded. Pass the file's bytes as bytea.");
    }
}

formats::ReadSettings settings_from(const Arguments& arguments, PostgresJsonLexer& json) {
    formats::ReadSettings settings{.json = &json, .notify = notice};
    if (!arguments.is_null("options"))
        settings.options = flat_object_from(arguments.datum("options"), "options", "properties");
    return settings;
}

// The arguments of a function that reads one file.
struct FileArguments {
    explicit FileArguments(const Arguments& arguments) : settings(settings_from(arguments, json)) {
        if (!arguments.is_null("format")) settings.format = arguments.text("format");
        const bool is_text = arguments.type("content") == TEXTOID;
        if (is_text) refuse_encoding(settings.options);
        content = is_text ? arguments.text("content") : bytes_from(arguments.datum("content"));
    }

    mutable PostgresJsonLexer json;
    formats::ReadSettings settings;
    std::string_view content;
};

formats::RecordSink records_into(Rows& rows) {
    return [&rows](std::string_view name, const Graph& graph, const formats::Fields& fields) {
        std::string object = "{";
        for (const auto& [key, value] : fields) {
            poll_cancel();
            object += (object.size() > 1 ? "," : "") + json_quoted(key) + ':' + json_quoted(value);
        }
        rows.add({name, dumpable(graph), JsonText{object += '}'}});
    };
}

// A part whose content is NULL is left out.
std::vector<formats::Part> parts_from(const Arguments& arguments) {
    const std::vector<OptionalText> names = text_array_from(arguments.datum("parts"), "parts");
    const std::vector<OptionalText> contents = bytea_array_from(arguments.datum("contents"), "contents");
    if (names.size() != contents.size()) {
        throw Error(sqlstate::kLengthMismatch, "parts and contents must be of one length, not " +
                                                   std::to_string(names.size()) + " and " +
                                                   std::to_string(contents.size()));
    }
    std::vector<formats::Part> parts;
    for (size_t i = 0; i < names.size(); ++i) {
        poll_cancel();
        if (const OptionalText content = contents[i]) parts.push_back({names[i].value_or(""), *content});
    }
    return parts;
}

}  // namespace

GM_FUNCTION(graph_read) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("content")) return rows.done();
    const FileArguments file(arguments);
    formats::read_graphs(file.content, file.settings, [&](std::string_view name, const Graph& graph) {
        rows.add({name, dumpable(graph)});
    });
    return rows.done();
}

GM_FUNCTION(graph_read_records) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("content")) return rows.done();
    const FileArguments file(arguments);
    formats::read_records(file.content, file.settings, records_into(rows));
    return rows.done();
}

GM_FUNCTION(graph_read_rejects) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("content")) return rows.done();
    FileArguments file(arguments);
    file.settings.notify = [](std::string_view, std::string_view) {};
    file.settings.reject = [&](size_t line, std::string_view cause, std::string_view record) {
        rows.add({static_cast<int64_t>(line), cause, record});
    };
    formats::read_graphs(file.content, file.settings, [](std::string_view, const Graph&) {});
    return rows.done();
}

GM_FUNCTION(graph_read_parts) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("parts") || arguments.is_null("contents")) return rows.done();
    PostgresJsonLexer json;
    formats::read_parts(parts_from(arguments), settings_from(arguments, json), records_into(rows));
    return rows.done();
}

}  // namespace gm::pg
