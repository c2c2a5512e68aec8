// A pattern while it is read: its variables, and where each piece of a condition goes. The outer pattern has
// a scope, and so has that of each EXISTS.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

struct Scope {
    explicit Scope(const Scope* around = nullptr) : outer(around) {}

    // The nearest variable of that name, here or further out.
    std::optional<Element> find(std::string_view name) const;
    void declare(std::string_view name, Element element);
    bool is_path(Element element) const;

    void add_own(Element element, Condition&& condition);
    // Takes a condition that is written as a joint one. Each conjunct that speaks of one element alone
    // becomes that element's own, and one that speaks of none becomes the own of `home`.
    void add(Condition&& condition, Element home);

    const Scope* outer;
    Pattern pattern;
    std::vector<Anchor> anchors;
    std::optional<Element> open;  // the element within whose brackets the reader is

private:
    StringTable names_;
    std::vector<Element> elements_;  // by name
};

}  // namespace gm::pattern
