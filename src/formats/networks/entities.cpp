#include "formats/networks/entities.hpp"

#include <charconv>

#include "base/cancel.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

// The names of the characters from U+00A0 on.
constexpr std::string_view kLatin1Entities =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 "
    "acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde "
    "Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute "
    "Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde "
    "auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute "
    "ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

// Zero if there is no such character.
uint32_t character_of_entity(std::string_view name) {
    uint32_t code = 0;
    if (name.starts_with('#')) {
        const bool hex = name.size() > 1 && to_lower(name[1]) == 'x';
        const char* end = name.data() + name.size();
        const bool whole = std::from_chars(name.data() + (hex ? 2 : 1), end, code, hex ? 16 : 10).ptr == end;
        return whole && is_character(code) ? code : 0;
    }
    for (const std::string_view entity : {"&amp", "\"quot", "'apos", "<lt", ">gt"}) {
        if (entity.substr(1) == name) return entity[0];
    }
    code = 0xA0;
    for (std::string_view names = kLatin1Entities; !names.empty(); ++code) {
        if (take_until(names, ' ') == name) return code;
    }
    return 0;
}

}  // namespace

std::string without_entities(std::string_view text) {
    constexpr size_t kLongestEntity = 10;
    std::string out;
    for (size_t at; (at = text.find('&')) != std::string_view::npos;) {
        poll_cancel();
        out += text.substr(0, at);
        text.remove_prefix(at + 1);
        const size_t length = text.substr(0, kLongestEntity).find(';');
        const uint32_t code =
            length != std::string_view::npos ? character_of_entity(text.substr(0, length)) : 0;
        append_utf8(out, code != 0 ? code : '&');
        if (code != 0) text.remove_prefix(length + 1);
    }
    return out += text;
}

}  // namespace gm::formats
