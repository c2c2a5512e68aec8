#include "graph/flat_object.hpp"

#include "base/error.hpp"
#include "graph/scanner.hpp"

namespace gm {
namespace {

std::optional<Literal> literal_if_valid(Scanner& in) {
    if (in.accept_word("none") || in.accept_word("nan")) return Literal();
    const size_t start = in.offset();
    try {
        return in.literal();
    } catch (const Error& error) {
        if (!std::string_view(error.code).starts_with("22")) throw;
        in.seek(start);
        return std::nullopt;
    }
}

// Moves to the comma or bracket that ends the value. Returns false at a text that is not valid.
bool skip_value(Scanner& in) {
    for (size_t depth = 0; !in.at_end();) {
        const char c = in.peek();
        if (c == '"' || c == '\'') {
            if (!literal_if_valid(in)) return false;
            continue;
        }
        const bool closes = c == '}' || c == ']' || c == ')';
        if (depth == 0 && (closes || c == ',')) break;
        if (c == '{' || c == '[' || c == '(') ++depth;
        if (closes) --depth;
        in.accept(c);
    }
    return true;
}

}  // namespace

bool for_each_member(std::string_view object, NumberReader& numbers, const MemberVisitor& visit) {
    Scanner in(object, "object", "");
    if (!in.accept('{')) return false;
    if (in.accept('}')) return in.at_end();
    do {
        const std::optional<Literal> key = literal_if_valid(in);
        if (!key || !in.accept(':')) return false;
        const std::string name = plain_text(key->value());
        const size_t start = in.at_end() ? 0 : in.offset();
        const std::optional<Literal> literal = literal_if_valid(in);
        if (!literal && !skip_value(in)) return false;
        if (literal) numbers.read(object.substr(start, in.offset() - start), name);
        visit(name, literal ? std::optional(literal->value()) : std::nullopt);
    } while (in.accept(','));
    return in.accept('}') && in.at_end();
}

}  // namespace gm
