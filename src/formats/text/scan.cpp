#include "formats/text/scan.hpp"

#include <charconv>
#include <cmath>

#include "base/cancel.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) {
    constexpr size_t kLongest = 400;
    if (text.size() > kLongest) return std::nullopt;
    Number value{};
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

}  // namespace

void piece_too_long(size_t line, std::string_view piece) {
    throw Malformed(line,
                    std::string(piece) + " is longer than the limit of " +
                        std::to_string(kMaxPieceBytes / kMegabyte) + " MB",
                    "Check that this is a graph file, and that it has kept its line ends.",
                    sqlstate::kLimitExceeded);
}

void too_deep(size_t line) {
    throw Malformed(line, "nesting is deeper than the limit of " + std::to_string(kMaxNesting) + " levels",
                    "Export the graph without its nested attributes or groups.", sqlstate::kLimitExceeded);
}

std::string_view trim_start(std::string_view text) {
    for (; !text.empty() && is_space(text.front()); text.remove_prefix(1)) poll_cancel();
    return text;
}

std::string_view trim(std::string_view text) {
    text = trim_start(text);
    for (; !text.empty() && is_space(text.back()); text.remove_suffix(1)) poll_cancel();
    return text;
}

std::string_view take_word(std::string_view& text) {
    poll_cancel();
    text = trim_start(text);
    size_t length = 0;
    while (length < text.size() && !is_space(text[length])) ++length;
    const std::string_view word = text.substr(0, length);
    text.remove_prefix(length);
    return word;
}

std::string_view take_until(std::string_view& text, char separator) {
    poll_cancel();
    const std::string_view before = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(before.size() + 1, text.size()));
    return before;
}

std::string_view columns(std::string_view line, size_t first, size_t last) {
    return first > line.size() ? std::string_view() : trim(line.substr(first - 1, last - first + 1));
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return to_lower(x) == to_lower(y); });
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
    return std::any_of(choices.begin(), choices.end(),
                       [&](std::string_view choice) { return equal_ignoring_case(text, choice); });
}

std::optional<uint32_t> parse_count(std::string_view text) {
    return parse_whole_text<uint32_t>(text);
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    const std::optional<double> value = parse_whole_text<double>(text);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

std::string joined(const std::vector<std::string_view>& parts, std::string_view separator) {
    std::string out;
    for (const std::string_view& part : parts) {
        poll_cancel();
        if (&part != parts.data()) out += separator;
        out += part;
    }
    return out;
}

size_t find_in_large(std::string_view text, std::string_view wanted, size_t from) {
    for (; from < text.size(); from += kMegabyte) {
        poll_cancel();
        const size_t found = text.substr(from, kMegabyte + wanted.size()).find(wanted);
        if (found != std::string_view::npos) return from + found;
    }
    return std::string_view::npos;
}

void append_large(std::string& out, std::string_view text) {
    const auto copy = [](std::string& to, std::string_view from) {
        for (size_t at = 0; at < from.size(); at += kMegabyte) {
            poll_cancel();
            to += from.substr(at, kMegabyte);
        }
    };
    if (out.size() + text.size() > out.capacity()) {
        std::string larger;
        larger.reserve(out.size() + std::max(text.size(), out.size() / 2));
        copy(larger, out);
        out.swap(larger);
    }
    copy(out, text);
}

size_t line_at(std::string_view text, size_t offset) {
    text = text.substr(0, offset);
    size_t line = 1;
    for (size_t at = 0; at < text.size(); at += kMegabyte) {
        poll_cancel();
        const std::string_view block = text.substr(at, kMegabyte);
        line += std::count(block.begin(), block.end(), '\n');
    }
    return line;
}

bool Lines::next() {
    poll_cancel();
    if (rest_.empty()) return false;
    ++number_;
    line_ = rest_.substr(0, kMaxPieceBytes + 1);
    line_ = line_.substr(0, line_.find('\n'));
    if (line_.size() > kMaxPieceBytes) piece_too_long(number_, "the line");
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    return true;
}

bool Lines::next_filled() {
    while (next()) {
        if (!trim_start(line_).empty()) return true;
    }
    return false;
}

bool Lines::next_uncommented(std::string_view marks) {
    while (next_filled()) {
        if (marks.find(trim_start(line_)[0]) == std::string_view::npos) return true;
    }
    return false;
}

std::string_view Lines::expect(std::string_view what) {
    if (!next_filled()) fail("the file ends before " + std::string(what), "Check that the file is whole.");
    return text();
}

uint32_t Lines::count_in(std::string_view field, std::string_view what) const {
    const std::optional<uint32_t> count = parse_count(field);
    if (!count)
        fail("expected " + std::string(what) + ", found " + in_quotes(field.empty() ? text() : field));
    return *count;
}

void Lines::fail(const std::string& cause, std::string hint) const {
    throw Malformed(std::max<size_t>(number_, 1), cause, std::move(hint));
}

}  // namespace gm::formats
