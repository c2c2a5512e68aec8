#include "formats/text/decode.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <memory>

#include "base/cancel.hpp"
#include "base/utf8.hpp"
#include "formats/text/gzip.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
constexpr const char* kEncodingHint =
    R"(Save the file as UTF-8, or name its encoding in the options, as in {"encoding": "windows-1250"}.)";

struct Signature {
    std::string_view bytes;
    std::string_view name;
};

template <size_t kCount>
OptionalText find_signature(std::string_view bytes, const std::array<Signature, kCount>& signatures) {
    for (const Signature& signature : signatures) {
        if (bytes.starts_with(signature.bytes)) return signature.name;
    }
    return std::nullopt;
}

void refuse_archives(std::string_view bytes) {
    constexpr std::array<Signature, 6> kArchives = {{{"PK\3\4", "zip archive or spreadsheet"},
                                                     {"\xD0\xCF\x11\xE0", "spreadsheet"},
                                                     {"BZh91AY", "bzip2 file"},
                                                     {"\xFD\x37zXZ", "xz file"},
                                                     {"\x28\xB5\x2F\xFD", "zstd file"},
                                                     {"\x1F\x8B", "gzip file inside another"}}};
    constexpr size_t kTarMarkAt = 257;
    OptionalText kind = find_signature(bytes, kArchives);
    if (bytes.size() > kTarMarkAt && bytes.substr(kTarMarkAt - 1).starts_with("\0ustar"sv))
        kind = "tar archive";
    if (!kind) return;
    throw Error(sqlstate::kUnsupported, "cannot read graphs from a " + std::string(*kind),
                "Unpack it, or save it as text. Only gzip is unpacked here.");
}

OptionalText marked_encoding(std::string_view bytes) {
    constexpr std::array<Signature, 5> kMarks = {{{kUtf8Mark, "UTF-8"},
                                                  {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                  {"\xFF\xFE", "UTF-16LE"},
                                                  {"\xFE\xFF", "UTF-16BE"}}};
    return find_signature(bytes, kMarks);
}

// Separators and markup are ASCII, so UTF-16 shows itself by zeros on one side of its pairs of bytes.
OptionalText unmarked_utf16(std::string_view bytes) {
    const std::string_view start = bytes.substr(0, 4096);
    std::array<size_t, 2> zeros{};
    for (size_t at = 0; at < start.size(); ++at) zeros[at % 2] += start[at] == '\0' ? 1 : 0;
    const size_t side = zeros[1] > zeros[0] ? 1 : 0;
    if (zeros[side] * 8 <= start.size() || zeros[1 - side] * 8 > zeros[side]) return std::nullopt;
    return side == 1 ? "UTF-16LE" : "UTF-16BE";
}

// What an XML declaration names, unless it is a form of Unicode, which the bytes have already ruled out.
OptionalText declared_code_page(std::string_view bytes) {
    std::string_view start = trim_start(bytes.substr(0, 256));
    if (!start.starts_with("<?xml")) return std::nullopt;
    start = take_until(start, '>');
    const size_t quote = start.find_first_of("\"'", start.find("encoding"));
    if (quote == std::string_view::npos) return std::nullopt;
    std::string_view rest = start.substr(quote + 1);
    const std::string_view name = take_until(rest, start[quote]);
    return equal_ignoring_case(name.substr(0, 3), "utf") ? OptionalText() : name;
}

// Whether the bytes read as Western European text in Windows-1252: a few accents and signs among ASCII.
// Other alphabets give long runs, and other Latin code pages give signs in the middle of words.
bool looks_western(std::string_view bytes) {
    constexpr std::string_view kSigns =
        "\x80\x85\x91\x92\x93\x94\x96\x97\x99\xA0\xA7\xA9\xAE\xB0\xB1\xB2\xB5\xB7";
    size_t run = 0;
    for (size_t at = 0; at < bytes.size(); ++at) {
        poll_cancel();
        const auto byte = static_cast<uint8_t>(bytes[at]);
        run = byte < 0x80 ? 0 : run + 1;
        if (run == 0) continue;
        if (run > 3 || utf8_character_length(bytes.substr(at)) > 0) return false;
        if (byte < 0xC0 && kSigns.find(bytes[at]) == std::string_view::npos) return false;
    }
    return true;
}

std::string place_of(std::string_view bytes, size_t offset) {
    const char line_end =
        find_in_large(bytes.substr(0, offset), "\n") == std::string_view::npos ? '\r' : '\n';
    size_t line = 1;
    for (const char byte : bytes.substr(0, offset)) {
        poll_cancel();
        line += byte == line_end ? 1 : 0;
    }
    return "line " + std::to_string(line);
}

void require_utf8(std::string_view bytes) {
    const size_t valid = valid_utf8_prefix(bytes);
    if (valid == bytes.size()) return;
    const auto byte = static_cast<uint8_t>(bytes[valid]);
    if (byte == 0) {
        throw Error(sqlstate::kBadEncoding, "input has a zero byte at " + place_of(bytes, valid),
                    "Check that this is a text file.");
    }
    constexpr std::string_view kHex = "0123456789abcdef";
    throw Error(sqlstate::kBadEncoding,
                "input is not in the UTF-8 encoding: byte 0x" +
                    std::string{kHex[byte / 16], kHex[byte % 16]} + " at " + place_of(bytes, valid),
                kEncodingHint);
}

std::unique_ptr<void, int (*)(iconv_t)> open_converter(std::string_view encoding) {
    std::string name(encoding);
    // PostgreSQL's names for the Windows code pages, such as WIN1252.
    if (name.size() > 3 && equal_ignoring_case(name.substr(0, 3), "win") && is_digit(name[3])) {
        name.replace(0, 3, "CP");
    }
    // iconv takes suffixes such as //IGNORE, which would hide faults.
    const bool plain = !name.empty() && name.size() < 64 && std::all_of(name.begin(), name.end(), [](char c) {
        return is_letter(c) || is_digit(c) || c == '-' || c == '_';
    });
    const auto failure = reinterpret_cast<iconv_t>(-1);
    const iconv_t converter = plain ? iconv_open("UTF-8", name.c_str()) : failure;
    if (converter == failure) {
        throw Error(sqlstate::kInvalidParameter, "unknown encoding " + in_quotes(encoding),
                    R"(Use a name that "iconv -l" lists, such as windows-1252, latin2 or shift_jis.)");
    }
    return {converter, iconv_close};
}

std::string converted(std::string_view bytes, std::string_view encoding) {
    constexpr size_t kStep = 16 * 1024;
    const auto converter = open_converter(encoding);
    std::string out;
    std::string buffer(4 * kStep, '\0');
    for (bool flushed = false; !flushed;) {
        poll_cancel();
        // A last call without input gives up a letter that was held back in case an accent followed.
        flushed = bytes.empty();
        const size_t offered = std::min(bytes.size(), kStep);
        char* from = flushed ? nullptr : const_cast<char*>(bytes.data());
        char* to = buffer.data();
        size_t left = offered;
        size_t room = buffer.size();
        const bool stopped = iconv(converter.get(), &from, &left, &to, &room) == static_cast<size_t>(-1);
        const bool invalid = stopped && (errno == EILSEQ || left == offered);
        append_large(out, {buffer.data(), buffer.size() - room});
        if (invalid) {
            throw Error(
                sqlstate::kBadEncoding,
                "input is not in the encoding " + in_quotes(encoding) + " at " + place_of(out, out.size()),
                kEncodingHint);
        }
        bytes.remove_prefix(offered - left);
    }
    return out;
}

}  // namespace

DecodedText::DecodedText(std::string_view bytes, OptionalText encoding, const Notify& notify) : text_(bytes) {
    if (is_gzip(text_)) replace(gunzip(text_));
    refuse_archives(text_);
    convert_to_utf8(encoding, notify);
    if (text_.size() > kMaxTextBytes) {
        throw Error(sqlstate::kLimitExceeded, "input is larger than the limit of 1 GB", "Split the file.");
    }
    while (text_.starts_with(kUtf8Mark)) text_.remove_prefix(kUtf8Mark.size());
    if (text_.ends_with('\x1A')) text_.remove_suffix(1);  // the end-of-file mark of DOS
    unify_spacing();
    remove_fence();
}

void DecodedText::replace(std::string text) {
    owned_ = std::move(text);
    text_ = owned_;
}

void DecodedText::convert_to_utf8(OptionalText encoding, const Notify& notify) {
    if (const OptionalText marked = marked_encoding(text_)) encoding = marked;
    if (!encoding) {
        const size_t valid = valid_utf8_prefix(text_);
        if (valid == text_.size()) return;
        encoding = unmarked_utf16(text_);
        if (!encoding) encoding = declared_code_page(text_);
        if (!encoding && text_[valid] != '\0' && looks_western(text_)) {
            encoding = "windows-1252";
            notify("input is not UTF-8 at " + place_of(text_, valid) +
                       ", so its encoding is taken as windows-1252",
                   kEncodingHint);
        }
    }
    if (encoding && !is_one_of(*encoding, {"UTF-8", "UTF8"})) replace(converted(text_, *encoding));
    require_utf8(text_);
}

char* DecodedText::writable() {
    if (owned_.empty()) {
        append_large(owned_, text_);
        text_ = owned_;
    }
    return &owned_[text_.data() - owned_.data()];
}

void DecodedText::blank_out(size_t length) {
    char* const start = writable();
    std::replace_if(
        start, start + length, [](char c) { return c != '\n'; }, ' ');
}

// Files that were joined have byte-order marks at the start of lines, and files that were converted twice
// have CR CR LF. Text from a web page has no-break spaces, which only XML and JSON are trusted to mean.
void DecodedText::unify_spacing() {
    const auto has = [&](std::string_view part) {
        return find_in_large(text_, part) != std::string_view::npos;
    };
    const bool mend_spaces =
        has(kNoBreakSpace) && !is_one_of(trim_start(text_).substr(0, 1), {"<", "{", "["});
    if (!mend_spaces && !has("\r") && !has(kUtf8Mark)) return;
    char* const start = writable();
    char* out = start;
    for (std::string_view rest = text_; !rest.empty();) {
        poll_cancel();
        if (rest[0] == '\r' || rest[0] == '\n') {
            rest.remove_prefix(rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1);
            if (rest.starts_with(kUtf8Mark)) rest.remove_prefix(kUtf8Mark.size());
            *out++ = '\n';
        } else {
            const bool no_break = mend_spaces && rest.starts_with(kNoBreakSpace);
            *out++ = no_break ? ' ' : rest[0];
            rest.remove_prefix(no_break ? kNoBreakSpace.size() : 1);
        }
    }
    text_ = {start, out};
}

// What is copied from a Markdown page may come with the lines of backticks around it.
void DecodedText::remove_fence() {
    constexpr std::string_view kClosing = "\n```";
    const std::string_view body = trim(text_);
    if (!body.starts_with("```") || !body.ends_with(kClosing)) return;
    const size_t start = body.data() - text_.data();
    text_ = text_.substr(0, start + body.size() - kClosing.size() + 1);
    blank_out(std::min(start + find_in_large(body, "\n"), kMegabyte));
}

}  // namespace gm::formats
