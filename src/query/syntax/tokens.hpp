// The words of a pattern's text, with its values and parameters, its limits, and the errors that point into
// it. The readers of paths and of conditions share one of these.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/scanner.hpp"
#include "query/syntax/text.hpp"

namespace gm::pattern {

// The offset just after the text or name whose opening quote or backtick is at `opening`. The text's size if
// it is never closed.
size_t end_of_quoted(std::string_view text, size_t opening);

class Tokens : public Scanner {
public:
    // Both must outlive this.
    Tokens(std::string_view text, const Parameters& parameters);

    // The offset of the next word.
    size_t here() {
        at_end();
        return offset();
    }
    bool accept_symbol(std::string_view symbol);
    // A function's name and its opening parenthesis.
    bool accept_call(std::string_view function);
    std::string required_name(const char* expected);
    // Goes on to the bracket that closes the present one, or else to the end, and returns it.
    char skip_to_closing();

    // A literal, or a parameter that is no list.
    std::optional<Literal> optional_constant();
    // [a, b, ...], or a parameter that is a list.
    std::vector<Literal> constant_list();
    // A parameter that is a label or a list of them.
    std::vector<Literal> label_parameter();

    // Counts towards kMostParts.
    void count_part();
    // Counts towards kMostNesting while it lives.
    class Nested {
    public:
        explicit Nested(Tokens& tokens);
        Nested(const Nested&) = delete;
        Nested& operator=(const Nested&) = delete;
        ~Nested() { --depth_; }

    private:
        unsigned& depth_;
    };

    [[noreturn]] void invalid(size_t start, const std::string& why) const;
    [[noreturn]] void unsupported(size_t start, const std::string& what, const char* hint = "") const;
    // As fail(), but it names the clause that follows if that is one of Cypher's.
    [[noreturn]] void fail_after_pattern(const std::string& expected);

private:
    const Parameters::mapped_type& parameter();
    const Literal& counted(const Literal& value);
    Literal required_constant();
    std::string position(size_t at) const;
    [[noreturn]] void bad_parameter(size_t start, const std::string& why) const;

    std::string_view text_;
    const Parameters& parameters_;
    unsigned depth_ = 0;
    size_t parts_ = 0;
    size_t value_bytes_ = 0;
};

}  // namespace gm::pattern
