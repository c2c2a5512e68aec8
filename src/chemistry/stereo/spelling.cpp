#include "chemistry/stereo/spelling.hpp"

#include "base/cancel.hpp"
#include "chemistry/stereo/ligands.hpp"

namespace gm::chemistry {

// The hydrogen in a bracket stands second, or first where no atom comes before. From there it passes two
// neighbours on its way to the end, or three. Programs differ on where a lone pair stands. RDKit puts it
// last, but on a saturated atom with one ring digit, as in C[P@]1CCO1, just after that digit.
bool SpelledCentre::reverses() const {
    const bool implicit_is_odd = has_hydrogen ? starts_chain : ring_digits == 1 && saturated;
    return is_odd_order(neighbours) != (neighbours.size() == 3 && implicit_is_odd);
}

SpelledCentre* SpelledCentres::find(uint32_t atom) {
    const auto found = centres_.find(atom);
    return found != centres_.end() ? &found->second : nullptr;
}

void SpelledCentres::add_chain_bond(uint32_t earlier, uint32_t later) {
    if (SpelledCentre* centre = find(earlier)) centre->neighbours.push_back(later);
    if (SpelledCentre* centre = find(later)) {
        centre->neighbours.push_back(earlier);
        centre->starts_chain = false;
    }
}

void SpelledCentres::open_ring(uint32_t atom, int digit) {
    if (SpelledCentre* centre = find(atom)) {
        places_[digit] = centre->neighbours.size();
        centre->neighbours.emplace_back();
        ++centre->ring_digits;
    }
}

void SpelledCentres::close_ring(uint32_t opener, uint32_t closer, int digit) {
    if (SpelledCentre* centre = find(opener)) centre->neighbours[places_[digit]] = closer;
    if (SpelledCentre* centre = find(closer)) {
        centre->neighbours.push_back(opener);
        ++centre->ring_digits;
    }
}

void SpelledCentres::restate(Molecule& molecule) {
    for (const Bond& bond : molecule.bonds) {
        for (const uint32_t end : {bond.from, bond.to}) {
            if (SpelledCentre* centre = bond.order_at(end) > 1 ? find(end) : nullptr)
                centre->saturated = false;
        }
    }
    for (const auto& [number, centre] : centres_) {
        poll_cancel();
        std::optional<bool>& clockwise = molecule.atoms[number].clockwise;
        if (centre.neighbours.size() <= 4) clockwise = clockwise != centre.reverses();
    }
}

}  // namespace gm::chemistry
