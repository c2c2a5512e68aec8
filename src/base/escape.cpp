#include "base/escape.hpp"

#include <cstdint>

#include "base/cancel.hpp"

namespace gm {
namespace {

bool is_control(char c) {
    return static_cast<uint8_t>(c) < 0x20;
}

// The bytes in the first character of `text` if XML forbids it, or else 0.
size_t forbidden_in_xml(std::string_view text) {
    const char c = text[0];
    if (is_control(c)) return c == '\t' || c == '\n' || c == '\r' ? 0 : 1;
    return text.starts_with("\xEF\xBF\xBE") || text.starts_with("\xEF\xBF\xBF") ? 3 : 0;
}

}  // namespace

bool xml_can_hold(std::string_view text) {
    for (; !text.empty(); text.remove_prefix(1)) {
        poll_cancel();
        if (forbidden_in_xml(text) > 0) return false;
    }
    return true;
}

std::string xml_escaped(std::string_view text) {
    std::string out;
    for (size_t at = 0; at < text.size(); ++at) {
        poll_cancel();
        const char c = text[at];
        if (const size_t length = forbidden_in_xml(text.substr(at)); length > 0) {
            out += "&#xFFFD;";
            at += length - 1;
        } else if (is_control(c)) {
            // A parser would turn the character itself into a space or a line feed.
            out += "&#" + std::to_string(c) + ';';
        } else if (c == '<' || c == '>' || c == '&' || c == '"') {
            out += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : "&quot;";
        } else {
            out += c;
        }
    }
    return out;
}

std::string json_quoted(std::string_view text) {
    std::string out = "\"";
    for (const char c : text) {
        poll_cancel();
        if (is_control(c)) {
            out += c < 0x10 ? "\\u000" : "\\u001";
            out += "0123456789abcdef"[c % 16];
        } else {
            if (c == '"' || c == '\\') out += '\\';
            out += c;
        }
    }
    out += '"';
    return out;
}

}  // namespace gm
