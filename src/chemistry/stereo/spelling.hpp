// How SMILES and SMARTS spell a tetrahedral centre: by the order in which its bonds are written.
#pragma once

#include <map>
#include <vector>

#include "chemistry/molecule.hpp"

namespace gm::chemistry {

struct SpelledCentre {
    bool has_hydrogen = false;           // in its bracket
    bool starts_chain = true;            // it is the first atom, or follows a dot
    int ring_digits = 0;                 // the ring bonds that are written after it
    std::vector<uint32_t> neighbours{};  // in the order of writing
    bool saturated = true;

    // Whether "@@" then means anticlockwise in the standard order. There must be four neighbours at most.
    bool reverses() const;
};

// A parser tells it of each marked atom and of each bond, as it meets them.
class SpelledCentres {
public:
    void mark(uint32_t atom, bool has_hydrogen) { centres_[atom].has_hydrogen = has_hydrogen; }
    void add_chain_bond(uint32_t earlier, uint32_t later);
    void open_ring(uint32_t atom, int digit);
    void close_ring(uint32_t opener, uint32_t closer, int digit);

    // Each marked atom's `clockwise` says whether its mark is "@@". This restates it in the standard order.
    void restate(Molecule& molecule);

private:
    // Null unless the atom is marked.
    SpelledCentre* find(uint32_t atom);

    std::map<uint32_t, SpelledCentre> centres_;
    std::map<int, size_t> places_;  // by the digit of an open ring, its place among its opener's neighbours
};

}  // namespace gm::chemistry
