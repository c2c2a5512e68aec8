// *Namesakes* are nodes of the two graphs that have the same id. Two versions of one graph share most of
// their ids, so namesakes are a good start, and the partners that a user expects where no others are better.
#pragma once

#include "alignment/objective.hpp"

namespace gm::alignment {

class Namesakes {
public:
    explicit Namesakes(const Objective& objective);

    // The seeds, and the namesakes that are neither barred nor in a seed's way. It has no bound.
    Solution start() const;

    // Goes back to the namesakes wherever that gains no less.
    void restore(Solution& solution) const;

private:
    const Objective& objective_;
    Mapping namesakes_;  // those of start()
};

}  // namespace gm::alignment
