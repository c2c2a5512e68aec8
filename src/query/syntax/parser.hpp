// The parser is a recursive descent in three parts, which call one another: paths (parse_paths.cpp), labels
// (parse_labels.cpp) and conditions (parse_conditions.cpp). docs/patterns.md has the grammar.
#pragma once

#include "query/syntax/scope.hpp"
#include "query/syntax/tokens.hpp"

namespace gm::pattern {

// [MATCH] path, path, ... [WHERE condition]
void read_pattern(Tokens& in, Scope& scope);
// One path, where it stands as a condition.
void read_path(Tokens& in, Scope& scope);
// Whether the text goes on like "(a:B)--". It reads nothing.
bool at_path(Tokens& in);

// One or more label expressions, each after a colon.
Condition read_labels(Tokens& in, Element element);

// Both give every element by its number, as in a joint condition.
Condition read_condition(Tokens& in, const Scope& scope);
Term read_value(Tokens& in, const Scope& scope);

}  // namespace gm::pattern
