// What a chemist may ask of an atom, as conditions on the graphs that are read with chemistry.
#pragma once

#include <optional>

#include "chemistry/molecule.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::chemistry {

using pattern::Condition;
using pattern::Pattern;

struct CountRange {
    int least = 0;
    std::optional<int> most;

    static CountRange exactly(int count) { return {count, count}; }
};

Condition is_element(const Element& element);
Condition is_aromatic(bool aromatic);
Condition has_isotope(int mass);  // 0 for none. It is never unknown, so it can be negated.
Condition within(const pattern::Term& term, CountRange range);
// The atom's connections, less `part`, are in the range.
Condition other_connections_within(const pattern::Term& part, CountRange range);
// So many of its bonds, with the atoms at their ends, meet the conditions.
Condition neighbours_within(const Condition& bond, const Condition& atom, CountRange range);

// Whether the condition can hold only of an atom that is not aromatic.
bool implies_aliphatic(const Condition& atom);

// Takes out the atoms that are `merged`, each a hydrogen with one bond. The atom at its other end must then
// have at least that many hydrogens.
Pattern with_hydrogens_merged(const Pattern& drawn, const std::vector<bool>& merged);

// A pattern that tests labels alone would half work on molecules without chemistry. This makes it test a
// property too, so that it matches none of them, and a search can tell why.
void require_chemistry(Pattern& pattern);

// Whether some node tests a property that only chemistry gives.
bool needs_chemistry(const Pattern& pattern);

// Whether the property is one that only chemistry gives.
bool is_chemistry_key(std::string_view name);

}  // namespace gm::chemistry
