#include "base/error.hpp"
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

}  // namespace

GM_FUNCTION(graph_read) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("content")) return rows.done();

    PostgresJsonLexer json;
    formats::ReadSettings settings{.json = &json, .notify = notice};
    if (!arguments.is_null("format")) settings.format = arguments.text("format");
    if (!arguments.is_null("options"))
        settings.options = flat_object_from(arguments.datum("options"), "options", "properties");

    const bool is_text = arguments.type("content") == TEXTOID;
    if (is_text) refuse_encoding(settings.options);
    formats::read_graphs(is_text ? arguments.text("content") : bytes_from(arguments.datum("content")),
                         settings, [&](std::string_view name, const Graph& graph) {
                             rows.add({name, dumpable(graph)});
                         });
    return rows.done();
}

}  // namespace gm::pg
