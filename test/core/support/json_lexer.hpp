// Stands in for PostgreSQL's JSON scanner, so that the core's tests can read JSON.
#pragma once

#include "formats/text/json_lexer.hpp"
#include "formats/text/scan.hpp"

namespace gm::test {

class PlainJsonLexer : public formats::JsonLexer {
public:
    void start(std::string_view document) override {
        text_ = document;
        at_ = 0;
    }

    Token next(size_t horizon) override {
        while (at_ < horizon && formats::is_space(text_[at_])) ++at_;
        const std::string_view rest = text_.substr(at_, horizon - at_);
        const Token token = rest.starts_with('"') ? string_in(rest) : word_in(rest);
        at_ += token.text.size();
        return token;
    }

private:
    static Token string_in(std::string_view rest) {
        for (size_t i = 1; i < rest.size(); i += rest[i] == '\\' ? 2 : 1) {
            if (rest[i] == '"') return {rest.substr(0, i + 1), true};
        }
        return {rest, false};
    }

    static Token word_in(std::string_view rest) {
        const size_t length = rest.find_first_of("{}[],:\" \t\n");
        if (length == 0 || rest.empty()) return {rest.substr(0, 1), true};
        const std::string_view word = rest.substr(0, length);
        return {word, word == "true" || word == "false" || word == "null" || formats::parse_number(word)};
    }

    std::string_view text_;
    size_t at_ = 0;
};

}  // namespace gm::test
