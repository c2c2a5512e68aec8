#include "formats/text/xml.hpp"

#include <charconv>
#include <exception>
#include <utility>

#include "base/memory.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

// pugixml takes a null block as its signal to stop. The reason waits here until it has returned.
std::exception_ptr reason_to_stop;

void* allocate_or_stop(size_t bytes) noexcept {
    if (reason_to_stop) return nullptr;
    try {
        poll_cancel();
        return counted_allocate(bytes);
    } catch (...) {
        reason_to_stop = std::current_exception();
        return nullptr;
    }
}

// What ends the comment, CDATA section or processing instruction that `text` starts with, if it does.
std::string_view end_of_literal(std::string_view text) {
    return text.starts_with("<!--")        ? "-->"
           : text.starts_with("<![CDATA[") ? "]]>"
           : text.starts_with("<?")        ? "?>"
                                           : "";
}

// The offset of the next '<' that is not in a comment, a CDATA section or a processing instruction.
size_t next_tag(std::string_view text, size_t from) {
    while ((from = find_in_large(text, "<", from)) != kNowhere) {
        const std::string_view end = end_of_literal(text.substr(from));
        if (end.empty()) break;
        from = find_in_large(text, end, from + 2);
    }
    return from;
}

// Whether the text after "&#" completes a reference to a number that is no character.
bool refers_to_no_character(std::string_view rest) {
    const bool hex = rest.starts_with('x');
    const char* const end = rest.data() + rest.size();
    uint32_t code = 0;  // and stays so if the number is too large
    const auto [after, error] = std::from_chars(rest.data() + (hex ? 1 : 0), end, code, hex ? 16 : 10);
    return error != std::errc::invalid_argument && after != end && *after == ';' && !is_character(code);
}

// pugixml would end a text at "&#0;", and turn a number that is too large into some other character. Such a
// reference gets a byte that is not UTF-8, which is an error in an id or label and harmless elsewhere.
void spoil_bad_references(std::string& text) {
    if (find_in_large(text, "&#", 0) == kNowhere) return;
    for (size_t at = 0; at < text.size(); ++at) {
        poll_cancel();
        const std::string_view rest = std::string_view(text).substr(at);
        if (const std::string_view end = end_of_literal(rest); !end.empty()) {
            at = std::min(find_in_large(text, end, at + 2), text.size());
        } else if (rest.starts_with("&#") && refers_to_no_character(rest.substr(2))) {
            text[at] = '\xFF';
        }
    }
}

// The parser can only be stopped when it allocates, which it does once in some 500 elements. So the bytes
// that so many may span are bounded beforehand.
void check_before_parsing(std::string_view text) {
    constexpr size_t kElementsPerAllocation = 500;
    constexpr size_t kLongestStretch = 2 * kMaxPieceBytes;
    size_t stretch_start = 0;
    size_t elements = 0;
    for (size_t at = next_tag(text, 0);; at = next_tag(text, at + 1)) {
        if (std::min(at, text.size()) - stretch_start > kLongestStretch) {
            throw Malformed(line_at(text, stretch_start),
                            std::to_string(kElementsPerAllocation) + " elements in a row pass the limit of " +
                                std::to_string(kLongestStretch / kMegabyte) + " MB",
                            "Export the graph without embedded pictures.", sqlstate::kLimitExceeded);
        }
        if (at == kNowhere) return;
        const std::string_view tag = text.substr(at + 1);
        if (tag.starts_with("!ENTITY")) {
            throw Malformed(line_at(text, at), "entity declarations are not supported",
                            "Write the entities out, as \"xmllint --noent --dropdtd\" does.",
                            sqlstate::kUnsupported);
        }
        if (!tag.starts_with('/') && ++elements % kElementsPerAllocation == 0) stretch_start = at;
    }
}

std::string_view without_prefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view xml_root_name(std::string_view text) {
    if (!trim_start(text).starts_with('<')) return {};
    size_t at = next_tag(text, 0);
    while (at != kNowhere && text.substr(at).starts_with("<!")) at = next_tag(text, at + 1);
    if (at == kNowhere) return {};
    const std::string_view tag = text.substr(at + 1, 100);
    return without_prefix(tag.substr(0, tag.find_first_of(" \t\n/>")));
}

std::string_view local_name(pugi::xml_node element) {
    return without_prefix(element.name());
}

XmlDocument::CountedAllocator::CountedAllocator() {
    pugi::set_memory_management_functions(allocate_or_stop, counted_free);
}

XmlDocument::XmlDocument(std::string_view text, std::string_view root) : text_(text) {
    check_before_parsing(text);
    append_large(buffer_, text);
    spoil_bad_references(buffer_);
    const pugi::xml_parse_result result = document_.load_buffer_inplace(
        buffer_.data(), buffer_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single,
        pugi::encoding_utf8);
    if (reason_to_stop) std::rethrow_exception(std::exchange(reason_to_stop, nullptr));
    if (!result) {
        std::string cause = result.description();
        cause[0] = to_lower(cause[0]);
        const bool at_end = static_cast<size_t>(result.offset) + 1 >= text.size();
        throw Malformed(line_at(text, result.offset), at_end ? "the XML ends too soon: " + cause : cause,
                        at_end ? "Check that the file is whole." : "Mend the XML, or export it again.");
    }
    for (const pugi::xml_node element : document_.children()) {
        poll_cancel();
        if (element.type() == pugi::node_element && local_name(element) != root) {
            fail(element, "expected the element " + in_quotes(root) + ", found " + in_quotes(element.name()));
        }
    }
}

std::string_view XmlDocument::required(pugi::xml_node element, const char* attribute) const {
    const pugi::xml_attribute found = element.attribute(attribute);
    if (!found) fail(element, "element " + in_quotes(element.name()) + " has no " + in_quotes(attribute));
    return found.value();
}

void XmlDocument::fail(pugi::xml_node at, const std::string& cause, std::string hint) const {
    throw Malformed(line_at(text_, offset(at)), cause, std::move(hint));
}

}  // namespace gm::formats
