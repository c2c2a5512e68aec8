// Label expressions. From the loosest to the tightest, the operators are the colon, |, & and !.
#include <utility>

#include "query/syntax/parser.hpp"

namespace gm::pattern {
namespace {

class LabelReader {
public:
    LabelReader(Tokens& in, Element element) : in_(in), element_(element) {}

    Condition labels() {
        in_.expect(':');
        return list(':', all_of, [&] { return alternatives(); });
    }

private:
    template <class Read>
    Condition list(char separator, Condition (*join)(std::vector<Condition>), Read read) {
        Condition found = read();
        if (in_.peek() == separator) found = join(rest(separator, std::move(found), read));
        return found;
    }

    template <class Read>
    std::vector<Condition> rest(char separator, Condition&& first, Read read) {
        std::vector<Condition> parts;
        parts.reserve(2);
        parts.push_back(std::move(first));
        while (in_.accept(separator)) {
            if (separator != ':') in_.accept(':');  // the older way to write [:A|B] is [:A|:B]
            parts.push_back(read());
        }
        return parts;
    }

    Condition alternatives() {
        return list('|', any_of, [&] { return list('&', all_of, [&] { return factor(); }); });
    }

    Condition factor() {
        const Tokens::Nested nested(in_);
        if (in_.accept('!')) return negation(factor());
        if (in_.accept('(')) {
            Condition inner = alternatives();
            in_.expect(')');
            return inner;
        }
        in_.count_part();
        if (in_.accept('%')) return negation(is_null(own_label(element_)));
        if (in_.peek() != '$') return has_label(in_.required_name("a label"), element_);
        std::vector<Condition> labels;
        for (const Literal& label : in_.label_parameter())
            labels.push_back(has_label(std::string(label.value().text()), element_));
        return any_of(std::move(labels));
    }

    Tokens& in_;
    Element element_;
};

}  // namespace

Condition read_labels(Tokens& in, Element element) {
    return LabelReader(in, element).labels();
}

}  // namespace gm::pattern
