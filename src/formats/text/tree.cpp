#include "formats/text/tree.hpp"

#include "formats/text/limits.hpp"

namespace gm::formats {

Tree::Tree(std::string_view text, Unescape unescape) : text_(text), unescape_(unescape) {
    add({}, Kind::Array, text);
}

Tree::Span Tree::span_of(std::string_view part) const {
    if (part.data() == nullptr) return {0, 0};
    return {static_cast<uint32_t>(part.data() - text_.data()), static_cast<uint32_t>(part.size())};
}

void Tree::add(std::string_view key, Kind kind, std::string_view text) {
    poll_cancel();
    entries_.push_back({span_of(key), span_of(text), static_cast<uint32_t>(entries_.size() + 1), kind});
}

void Tree::open(std::string_view key, Kind kind, std::string_view bracket) {
    if (depth() == kMaxNesting) too_deep(line_of(bracket));
    open_.push_back(entries_.size());
    add(key, kind, bracket);
}

void Tree::close(std::string_view bracket) {
    Entry& entry = entries_[open_.back()];
    entry.end = entries_.size();
    entry.text.size = span_of(bracket).offset + 1 - entry.text.offset;
    open_.pop_back();
}

std::string Tree::Value::text() const {
    if (raw().size() > kMaxPieceBytes) piece_too_long(tree_->line_of(raw()), "the value");
    return kind() == Kind::String ? tree_->unescape_(raw()) : std::string(raw());
}

bool Tree::Value::flag() const {
    if (!is_one_of(raw(), {"true", "1", "false", "0"})) {
        fail(in_quotes(key()) + " must be true or false, not " + in_quotes(raw()));
    }
    return is_one_of(raw(), {"true", "1"});
}

std::optional<Tree::Value> Tree::Value::find(std::string_view key) const {
    std::optional<Value> found;
    for_each([&](Value member) {
        if (!member.has_key(key) || member.is_null()) return;
        if (!found || tree_->view_of(member.entry().key) == key) found = member;
    });
    return found;
}

Tree::Value Tree::Value::require(std::string_view key, std::string_view what_this_is) const {
    const std::optional<Value> member = find(key);
    if (!member) fail(std::string(what_this_is) + " has no " + in_quotes(key));
    return *member;
}

void Tree::Value::fail(const std::string& cause, std::string hint) const {
    throw Malformed(tree_->line_of(raw()), cause, std::move(hint));
}

}  // namespace gm::formats
