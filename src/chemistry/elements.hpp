// The periodic table, as far as valence and aromaticity need it.
#pragma once

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>

namespace gm::chemistry {

enum AtomicNumber : int {
    kAnyAtom = 0,
    kHydrogen = 1,
    kBoron = 5,
    kCarbon = 6,
    kNitrogen = 7,
    kOxygen = 8,
    kNeon = 10,
    kSilicon = 14,
    kPhosphorus = 15,
    kSulfur = 16,
    kChlorine = 17,
    kArgon = 18,
    kArsenic = 33,
    kSelenium = 34,
    kBromine = 35,
    kTellurium = 52,
    kIodine = 53,
};

class Element {
public:
    static constexpr unsigned kMetallic = 1;   // a positive charge costs it a bond
    static constexpr unsigned kUnlimited = 2;  // it may have more bonds than its valences say

    constexpr Element(std::string_view symbol, int mass, int outer_electrons,
                      std::initializer_list<int> valences, unsigned traits = 0)
        : symbol(symbol),
          mass(mass),
          outer_electrons(outer_electrons),
          traits(traits),
          valence_count_(valences.size()) {
        std::copy(valences.begin(), valences.end(), valences_.begin());
    }

    int number() const;
    // Of the neutral atom, ascending. None for a transition metal, which takes any number of bonds.
    std::span<const int> valences() const { return {valences_.data(), valence_count_}; }
    // What a charge adds to each of them.
    int valence_shift(int charge) const;

    std::string_view symbol;
    int mass;  // of the commonest isotope
    int outer_electrons;
    unsigned traits;

private:
    std::array<int, 4> valences_{};
    size_t valence_count_;
};

// A light element with two bonds or more, or selenium or tellurium.
bool may_ever_be_aromatic(const Element& element);

// Null if there is none. Number 0 is the atom "*", and a symbol must be spelled exactly.
const Element* element_numbered(int number);
const Element* find_element(std::string_view symbol);

}  // namespace gm::chemistry
