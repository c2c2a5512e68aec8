// A document of nested keys and values, which JSON and GML both are. It points into the text.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "base/cancel.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {

class Tree {
public:
    enum class Kind : uint8_t { Object, Array, String, Word };  // a word is a number, true, false or null
    using Unescape = std::string (*)(std::string_view);

    class Value;

    // The root is an array, open for the values at the top of the text.
    Tree(std::string_view text, Unescape unescape);

    // Keys and strings come without their quotes. All views must lie in the text.
    void add(std::string_view key, Kind kind, std::string_view text);
    void open(std::string_view key, Kind kind, std::string_view bracket);
    void close(std::string_view bracket);
    size_t depth() const { return open_.size(); }

    Value root() const;
    size_t line_of(std::string_view part) const { return line_at(text_, part.data() - text_.data()); }
    size_t line_of_open_value() const { return line_at(text_, entries_[open_.back()].text.offset); }

private:
    struct Span {
        uint32_t offset, size;
    };
    struct Entry {
        Span key, text;
        uint32_t end;  // the first entry that is not inside this one
        Kind kind;
    };

    Span span_of(std::string_view part) const;
    std::string_view view_of(Span span) const { return text_.substr(span.offset, span.size); }

    std::string_view text_;
    Unescape unescape_;
    std::deque<Entry> entries_;  // which, unlike a vector, never stops to move them all
    std::vector<uint32_t> open_;
};

class Tree::Value {
public:
    Value(const Tree& tree, uint32_t index) : tree_(&tree), index_(index) {}

    Kind kind() const { return entry().kind; }
    bool is_scalar() const { return kind() == Kind::String || kind() == Kind::Word; }
    bool is_null() const { return kind() == Kind::Word && raw() == "null"; }
    std::string key() const { return tree_->unescape_(tree_->view_of(entry().key)); }
    bool has_key(std::string_view key) const { return equal_ignoring_case(tree_->view_of(entry().key), key); }
    std::string_view raw() const { return tree_->view_of(entry().text); }
    size_t offset() const { return entry().text.offset; }

    // A string without its escapes, or anything else as it is written.
    std::string text() const;
    bool flag() const;

    template <class Visit>
    void for_each(Visit visit) const {
        const size_t end = index_ == 0 ? tree_->entries_.size() : entry().end;
        for (uint32_t child = index_ + 1; child < end; child = tree_->entries_[child].end) {
            poll_cancel();
            visit(Value(*tree_, child));
        }
    }

    // The member with this key, in any case unless that leaves a choice. A null counts as absent.
    std::optional<Value> find(std::string_view key) const;
    Value require(std::string_view key, std::string_view what_this_is) const;
    [[noreturn]] void fail(const std::string& cause, std::string hint = {}) const;

private:
    const Entry& entry() const { return tree_->entries_[index_]; }

    const Tree* tree_;
    uint32_t index_;
};

inline Tree::Value Tree::root() const {
    return {*this, 0};
}

}  // namespace gm::formats
